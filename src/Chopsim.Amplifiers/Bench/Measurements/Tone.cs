using System.Numerics;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The output's harmonics under a sine input, from a transient that starts on the steady state.</summary>
/// <remarks>
/// The output is averaged over each clock period, which removes ripple and spikes whole. The harmonics are fitted to these
/// means together with a slow trend, so the test need not wait out a servo that settles in seconds.
/// </remarks>
/// <param name="Harmonics">Complex peak amplitudes, V, the tone itself first.</param>
/// <param name="Residual">The rms of what the fit leaves unexplained, V.</param>
internal sealed record Tone(Complex[] Harmonics, double Residual)
{
    public const int HarmonicCount = 5;

    /// <summary>Clock periods in a cycle of the tone, below which its harmonics cannot be told from their images.</summary>
    public const int FewestPeriods = 16;

    /// <summary>Clock periods in a cycle of the tone, above which the transient would run for many minutes.</summary>
    public const int MostPeriods = 20_000;

    private const int TrendDegree = 2;

    public static string Sine(double amplitude, double frequency) => Invariant($"sin(0 {amplitude:R} {frequency:R})");

    /// <summary>Why a tone cannot be used, or null.</summary>
    public static string? Objection(Measurement measurement, double frequency) =>
        (measurement.ChoppingFrequency is null ? FewestPeriods : measurement.Orbit.Fundamental / frequency) switch
        {
            < FewestPeriods - 1e-9 => $"the tone must be at most 1/{FewestPeriods} of the clocks' common frequency",
            > MostPeriods => $"the tone must be at least 1/{MostPeriods} of the clocks' common frequency",
            _ => null,
        };

    /// <summary>Lets <paramref name="settling"/> cycles pass, then fits <paramref name="cycles"/> more.</summary>
    public static Tone Measure(Measurement measurement, Stimulus stimulus, double frequency, double settling, double cycles)
    {
        Testbench bench = measurement.Bench;
        double period = measurement.ChoppingFrequency is null ? 1 / (64 * frequency) : 1 / measurement.Orbit.Fundamental;
        int skipped = (int)Math.Ceiling(settling / (frequency * period)), count = (int)Math.Ceiling(cycles / (frequency * period));

        // The engine integrates the output onto a capacitor far more exactly than its samples could be summed.
        IReadOnlyList<string> output = bench.Setup.Channels[0].Output;
        string sum = bench.OwnName("sum"), tick = bench.OwnName("tick");
        string lines = Invariant($"""
            g{sum} 0 {sum} {output[0]} {output.ElementAtOrDefault(1) ?? "0"} 1e-6
            c{sum} {sum} 0 {1e-6 * period:R}

            """);
        // The sum is read at a clock's corner, where a step is sure to end.
        DeckElement? clock = measurement.Clocks.Select(c => bench.Wiring[c.Source]).FirstOrDefault(source => source.Shape == "pulse");
        if (clock is null)
            lines += Invariant($"v{tick} {tick} 0 pulse(0 1 0 {period / 4:R} {period / 4:R} {period / 4:R} {period:R})");
        double corner = ((clock?.ShapeArguments[2] ?? 0) % period + period) % period;

        AnalysisResult run = new Simulator(bench.Drive(stimulus).WithLines(lines), bench.Simulation).Transient(new TransientOptions
        {
            Step = period,
            Stop = corner + (skipped + count) * period,
            From = measurement.Orbit,
            Signals = [$"v({sum})"],
        });
        var integral = Interpolate.Linear(run["time"].Real, run[$"v({sum})"].Real);
        double[] means = [.. Enumerable.Range(skipped, count)
            .Select(n => integral.Interpolate(corner + (n + 1) * period) - integral.Interpolate(corner + n * period))];
        return Fit(means, frequency * period);
    }

    /// <param name="means">The output's mean over successive periods.</param>
    /// <param name="cyclesPerPeriod">The tone's frequency times the period.</param>
    public static Tone Fit(double[] means, double cyclesPerPeriod)
    {
        var basis = Matrix<double>.Build.Dense(means.Length, 2 * HarmonicCount + TrendDegree + 1, (n, column) =>
        {
            if (column >= 2 * HarmonicCount)
                return Math.Pow(2.0 * n / means.Length - 1, column - 2 * HarmonicCount);
            double turn = Math.PI * (column / 2 + 1) * cyclesPerPeriod, averaging = Math.Sin(turn) / turn;
            return averaging * (column % 2 == 0 ? Math.Cos(2 * turn * n) : -Math.Sin(2 * turn * n));
        });
        var samples = CreateVector.Dense(means);
        var fitted = basis.QR().Solve(samples);
        return new Tone([.. Enumerable.Range(0, HarmonicCount).Select(k => new Complex(fitted[2 * k], fitted[2 * k + 1]))],
            (basis * fitted - samples).L2Norm() / Math.Sqrt(means.Length));
    }
}
