using System.Numerics;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;
using MathNet.Numerics.Distributions;

namespace Chopsim.Tests.Analyses;

/// <summary>Forward draws of noise against the adjoint's spectrum: two routes that share only the devices.</summary>
public class TransientNoiseTests
{
    [Theory]
    [InlineData("sample-hold.cir", "v(out)", 4096)]
    [InlineData("ccia-boosted.cir", "v(op,om)", 1024)]
    [InlineData("gf180/ccia.cir", "v(op,om)", 256)]
    public void The_spectrum_of_a_noisy_transient_matches_pnoise(string name, string output, int periods)
    {
        var simulator = new Simulator(Bench.Reference(name), new SimulationOptions { Seed = 1 });
        SteadyState orbit = simulator.SteadyState();
        double stop = periods / orbit.Fundamental;
        AnalysisResult run = simulator.Transient(
            new TransientOptions { Step = 2e-5, Stop = stop, From = orbit, Noise = true, Signals = [output] });
        foreach (var (first, last) in new[] { (2, periods / 8), (periods / 8, periods / 2) })
            AssertSpectrum(run, output, first, last, frequencies => orbit.Noise(output, "vin", frequencies));
    }

    [Fact]
    public void Flicker_noise_follows_one_over_f_across_decades()
    {
        Simulator simulator = Bench.Of(
            "Iin 0 n dc 1u\nRn n 0 100k flicker\nC1 n 0 1n\n.model flicker r kf=1e-8 af=2 ef=1.1", seed: 3);
        AnalysisResult run = simulator.Transient(new TransientOptions { Step = 1e-4, Stop = 1, Noise = true });
        foreach (var (first, last) in new[] { (3, 60), (60, 1000) })
            AssertSpectrum(run, "v(n)", first, last, frequencies => simulator.Noise("v(n)", "iin", frequencies));
    }

    // Equipartition holds whatever lies between the resistor and the capacitor. 4,000 samples scatter by 2.2 % in variance.
    [Theory]
    [InlineData("R1 a 0 10k", 3e-8)]
    [InlineData("R1 a 0 1k", 1e-3)]
    [InlineData("R1 b 0 100\nCb b 0 10f\nR2 a b 1k", 1e-6)]
    [InlineData("R1 a b 1k\nL1 b 0 1u", 1e-5)]
    [InlineData("R1 a 0 5k\nL1 a 0 1u", 2e-8)]
    public void Every_printed_point_holds_kT_over_C(string lines, double step)
    {
        AnalysisResult run = Bench.Of($"C1 a 0 1p\n{lines}").Transient(new() { Step = step, Stop = 4000 * step, Noise = true });
        double[] squares = [.. run["v(a)"].Real.Select(volts => volts * volts)];
        Near.Equal(Bench.KT / 1e-12, Bench.Trapezoid(run["time"].Real, squares) / (4000 * step), 0.08);
    }

    [Fact]
    public void The_seed_alone_decides_the_noise()
    {
        static IReadOnlyList<double> Run(int seed) =>
            new Simulator(Deck.Parse("t\nR1 a 0 1meg\nC1 a 0 1p\n.tran 1u 50u noise\n"), new() { Seed = seed })
                .Run(Deck.Parse("t\nR1 a 0 1\n.tran 1u 50u noise\n").Analyses[0])["v(a)"].Real;
        Assert.Equal(Run(7), Run(7));
        Assert.NotEqual(Run(7), Run(8));
    }

    // The periodogram over the expected density is χ² with two degrees of freedom a bin; the interval is 99.9 %.
    private static void AssertSpectrum(
        AnalysisResult run, string output, int firstBin, int lastBin, Func<double[], NoiseResult> expected)
    {
        var (time, volts) = (run["time"].Real, run[output].Real);
        double span = time[^1], mean = Bench.Trapezoid(time, volts) / span;
        int[] bins = [.. Enumerable.Range(firstBin, lastBin - firstBin)];
        var sums = new Complex[bins.Length];
        for (int i = 1; i < time.Count; i++)
        {
            double area = (time[i] - time[i - 1]) * ((volts[i] + volts[i - 1]) / 2 - mean);
            var turn = Complex.FromPolarCoordinates(1, -Math.PI * (time[i] + time[i - 1]) / span);
            Complex term = area * Complex.Pow(turn, firstBin);
            for (int k = 0; k < sums.Length; k++, term *= turn)
                sums[k] += term;
        }
        var density = expected([.. bins.Select(bin => bin / span)])["onoise_spectrum"].Real;
        double ratio = sums.Select((sum, k) => 2 * Math.Pow(sum.Magnitude / density[k], 2) / span).Average();
        TestContext.Current.TestOutputHelper.WriteLine($"bins {firstBin}-{lastBin}: power ratio {ratio:F3}");
        double Quantile(double probability) => ChiSquared.InvCDF(2 * bins.Length, probability) / (2 * bins.Length);
        Assert.InRange(ratio, Quantile(5e-4), Quantile(1 - 5e-4));
    }
}
