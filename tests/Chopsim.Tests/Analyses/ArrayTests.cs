using System.Numerics;
using Chopsim.Analyses;
using Chopsim.Analyses.Periodic;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Tests.Analyses;

/// <summary>Circuits with so many slow modes that periods are closed by the Krylov method.</summary>
public class ArrayTests
{
    private const int Channels = 160;
    private const double Closed = 50e-6, Period = 200e-6, Capacitance = 1e-12;

    // Time constants from 0.1 ms to 10 s.
    private static double Resistance(int channel) => 1e8 * Math.Pow(1e5, channel / (Channels - 1.0));

    private static string Array(Func<int, string> load) => "Vin in 0 dc 0.7 ac 1\nVck ck 0 pulse(0 1 0 1n 1n 49.999u 200u)\n"
        + string.Concat(Enumerable.Range(0, Channels).Select(k => $"""
            S{k} in o{k} ck 0 sw{k}
            C{k} o{k} 0 {Capacitance}
            .model sw{k} sw vt=0.5 ron={Resistance(k):R} roff=1e24
            {load(k)}

            """));

    [Fact]
    public void Each_channel_has_its_own_multiplier_gain_and_noise()
    {
        SteadyState orbit = Bench.Of(Array(_ => "")).SteadyState();
        Assert.Equal(Channels, orbit.Multipliers.Count);
        foreach (var (k, multiplier) in orbit.Multipliers.Reverse().Index())
            Near.Equal(-Closed / (Resistance(k) * Capacitance), Complex.Log(multiplier), 1e-4);

        // Far below the clock a switch is a resistor of ron over its duty.
        const int Slow = 120;
        double resistance = Resistance(Slow) * Period / Closed, corner = 1 / (2 * Math.PI * resistance * Capacitance);
        double[] frequencies = [corner / 10, corner, 10 * corner];
        NoiseResult noise = orbit.Noise($"v(o{Slow})", "vin", frequencies);
        AnalysisResult gain = orbit.Ac(frequencies);
        foreach (var (i, frequency) in frequencies.Index())
        {
            Complex lowPass = 1 / new Complex(1, frequency / corner);
            Near.Equal(lowPass, gain[$"v(o{Slow})"][i], 1e-4);
            Near.Equal(Math.Sqrt(4 * Bench.KT * resistance) * lowPass.Magnitude, noise["onoise_spectrum"][i], 1e-3);
        }
    }

    [Fact]
    public void Nonlinear_channels_settle_where_their_mean_currents_balance_on_any_number_of_threads()
    {
        // Switched in for a quarter of the time against v²/R: (0.7 - v)/4 = v².
        string deck = Array(k => $"B{k} o{k} 0 i=v(o{k})*abs(v(o{k}))/{Resistance(k):R}");
        double[] Means(int threads)
        {
            SteadyState orbit = Bench.Of(deck, threads).SteadyState();
            return [.. Enumerable.Range(100, Channels - 100).Select(k => orbit.Harmonic($"v(o{k})", 0).Real)];
        }

        double[] means = Means(threads: 1);
        Assert.All(means, mean => Near.Equal((Math.Sqrt(1 / 16.0 + 0.7) - 0.25) / 2, mean, 1e-5));
        Assert.Equal(means, Means(threads: 3));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_krylov_solution_is_the_direct_one_and_needs_no_matrix_of_its_own(bool adjoint)
    {
        Orbit Of(double scale) => Bench.Of(Array(k => $"R{k} o{k} o{(k + 1) % Channels} {scale * Resistance(k):R}"))
            .SteadyState().Orbit;
        Orbit exact = Of(10), similar = Of(11), copy = new(exact.Equations, exact.Period, exact.Steps, similar.Monodromy);
        var random = new Random(1);
        Lanes[] p = [.. Enumerable.Range(0, exact.Size).Select(i => Lanes.All(random.NextDouble()))];
        var z = Lanes.Of(1, Complex.Exp(new(0, 1e-4)), Complex.ImaginaryOne, -1);

        var (iterated, direct) =
            (new PeriodicBoundary(copy).Solve(p, z, adjoint), new PeriodicBoundary(exact).Solve(p, z, adjoint));

        Assert.False(copy.HasMonodromy);
        for (int lane = 0; lane < 4; lane++)
        {
            double largest = direct.Max(value => value[lane].Magnitude);
            Assert.All(direct.Zip(iterated), pair => Near.Equal(pair.First[lane], pair.Second[lane], 0, 1e-7 * largest));
        }
    }
}
