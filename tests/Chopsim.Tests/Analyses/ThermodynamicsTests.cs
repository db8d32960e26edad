using Chopsim.Analyses;

namespace Chopsim.Tests.Analyses;

/// <summary>Whatever its switches do, a passive network at one temperature holds kT/2 in each capacitor.</summary>
public class ThermodynamicsTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void Any_passive_switched_network_holds_kT_over_C_at_every_instant(int seed)
    {
        var random = new Random(seed);
        var (lines, capacitance) = RandomNetwork(random);
        SteadyState orbit = Bench.Of(lines).SteadyState();

        // Gauss-Legendre in log frequency follows the slow modes' peak at zero; below the first point the density is flat.
        const double Lowest = 1e-3;
        var rule = new MathNet.Numerics.Integration.GaussLegendreRule(Math.Log(Lowest), Math.Log(orbit.Fundamental / 2), 64);
        double[] frequencies = [Lowest, .. rule.Abscissas.Select(Math.Exp)];
        var density = orbit.SampledNoise("v(n0)", "vin", random.NextDouble(), frequencies)["onoise_spectrum"].Real;
        double variance = Lowest * density[0] * density[0]
            + rule.Weights.Select((weight, i) => weight * frequencies[i + 1] * Math.Pow(density[i + 1], 2)).Sum();

        Near.Equal(Bench.KT / capacitance, variance, 3e-3, what: "variance");
    }

    [Theory]
    [InlineData(0, 0.1)]
    [InlineData(0, 0.7)]
    [InlineData(37e-6, 0)]
    [InlineData(170e-6, 0.5)]
    [InlineData(199.9995e-6, 1)]
    public void A_sample_and_hold_gives_kT_over_C_whatever_the_phase(double delay, double phase)
    {
        var noise = Bench.Of(Bench.TrackAndHold(1e3, 1e-12, delay)).SteadyState()
            .SampledNoise("v(out)", "vin", phase, [1, 700, 2500]);
        foreach (double density in noise["onoise_spectrum"].Real)
            Near.Equal(Bench.KT / 1e-12, density * density * 2500, 2e-3, what: "variance");
    }

    [Theory]
    [InlineData(1, 1e-14)]
    [InlineData(1e3, 1e-12)]
    [InlineData(1e5, 1e-11)]
    public void The_continuous_spectrum_of_a_track_and_hold_integrates_to_kT_over_C(double resistance, double capacitance)
    {
        // Even points follow the lobes of the held noise; above them the spectrum is smooth.
        double pole = 1 / (2 * Math.PI * resistance * capacitance);
        double[] frequencies =
            [1e-2, .. Enumerable.Range(1, 400).Select(i => 500.0 * i), .. Bench.Decades(2.013e5, 3000 * pole, 40)];
        var density = Bench.Of(Bench.TrackAndHold(resistance, capacitance)).SteadyState()
            .Noise("v(out)", "vin", frequencies)["onoise_spectrum"].Real;
        double integral = Bench.Trapezoid(frequencies, [.. density.Select(each => each * each)]);
        Near.Equal(Bench.KT / capacitance, integral, 3e-3, what: "variance");
    }

    private static (string Lines, double Capacitance) RandomNetwork(Random random)
    {
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        int count = random.Next(2, 6);
        double[] capacitances = [.. Enumerable.Range(0, count).Select(_ => Between(1e-14, 1e-11))];
        var lines = new List<string> { "Vin in 0 dc 0 ac 1" };
        for (int i = 0; i < count; i++)
        {
            lines.Add($"C{i} n{i} 0 {capacitances[i]}");
            lines.Add($"V{i} ck{i} 0 pulse(0 1 {random.NextDouble() * 1e-4} 2n 3n {Between(1e-6, 9e-5)} 100u)");
            lines.Add($"S{i} n{i} {(i == count - 1 ? "in" : $"n{random.Next(i + 1, count)}")} ck{i} 0 sw{i}");
            lines.Add($".model sw{i} sw vt=0.5 ron={Between(10, 1e6)} roff=1e14");
            lines.Add($"R{i} n{i} n{(i + 1) % count} {Between(1e5, 1e10)}");
        }
        return (string.Join('\n', lines), capacitances[0]);
    }
}
