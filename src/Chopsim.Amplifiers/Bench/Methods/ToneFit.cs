using System.Numerics;
using Chopsim.Amplifiers.Figures;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Chopsim.Amplifiers.Bench.Methods;

/// <summary>What a fit found in the output.</summary>
/// <param name="Harmonics">Complex peak amplitudes, V, the tone itself first.</param>
/// <param name="Residual">The rms of what the fit leaves unexplained, V.</param>
/// <param name="Drift">The slope of the output's level, V/s.</param>
internal sealed record FittedTone(Complex[] Harmonics, double Residual, double Drift);

/// <summary>The output's harmonics under a sine input, from a transient that starts on the steady state.</summary>
/// <remarks>
/// The output is averaged over each clock period, which removes ripple and spikes whole. The harmonics are fitted to these
/// means together with a slow trend and the circuit's own modes, known from its multipliers, so that the test need not wait
/// for filters and servos to settle.
/// </remarks>
internal sealed class ToneFit
{
    public const int HarmonicCount = 5;

    /// <summary>Clock periods in a cycle of the tone, below which its harmonics cannot be told from their images.</summary>
    public const int FewestPeriods = 16;

    /// <summary>Clock periods in a cycle of the tone, above which the transient would run for many minutes.</summary>
    public const int MostPeriods = 20_000;

    private const int TrendDegree = 2, LongestStretch = 8, MostWaits = 4;

    // How much more a harmonic may be disturbed than if it were fitted alone. The tone itself is large, and can bear more.
    private const double HarmonicErrorGain = 5, ToneErrorGain = 200;

    private readonly Session session;
    private readonly double period;
    private readonly int skipped;
    private readonly Matrix<double> basis;

    private ToneFit(Session session, double period, int skipped, Matrix<double> basis) =>
        (this.session, this.period, this.skipped, this.basis) = (session, period, skipped, basis);

    /// <summary>What a figure reads as when <see cref="Plan"/> finds no record.</summary>
    public static Reading Unsettled { get; } =
        Reading.Absent(Absence.NotSettled, "the fit does not settle: the circuit rings too long near the tone's harmonics");

    /// <summary>The length of the fitted record, s.</summary>
    public double Duration => basis.RowCount * period;

    public static string Sine(double amplitude, double frequency) => Invariant($"sin(0 {amplitude:R} {frequency:R})");

    /// <summary>Why a tone cannot be used, or null.</summary>
    public static Reading? Objection(Session session, double frequency) =>
        (session.ChoppingFrequency is null ? FewestPeriods : session.Orbit.Fundamental / frequency) switch
        {
            < FewestPeriods - 1e-9 =>
                Reading.NotApplicable($"the tone must be at most 1/{FewestPeriods} of the clocks' common frequency"),
            > MostPeriods => Reading.NotApplicable($"the tone must be at least 1/{MostPeriods} of the clocks' common frequency"),
            _ => null,
        };

    /// <summary>
    /// A record that lets at least <paramref name="settling"/> cycles pass and fits at least <paramref name="cycles"/> more.
    /// Null where no record of a bearable length tells the harmonics from the circuit's own modes.
    /// </summary>
    public static ToneFit? Plan(Session session, double frequency, double settling, double cycles)
    {
        double period = session.ChoppingFrequency is null ? 1 / (64 * frequency) : 1 / session.Orbit.Fundamental;
        double periodsPerCycle = 1 / (frequency * period);
        for (int wait = 0; wait < MostWaits; wait++, settling = Math.Max(1, 4 * settling))
        {
            int skipped = (int)Math.Ceiling(settling * periodsPerCycle);
            List<Func<int, double>> modes = Modes(session.Orbit, period, skipped, periodsPerCycle);
            int count = Math.Max((int)Math.Ceiling(cycles * periodsPerCycle), 2 * HarmonicCount + TrendDegree + modes.Count + 6);
            // Over a short record the modes and the trend can mimic the harmonics.
            for (int most = LongestStretch * count; count <= most; count += Math.Max(2, count / 10))
            {
                if (Basis(count, periodsPerCycle, modes) is var basis && TellsApart(basis))
                    return new ToneFit(session, period, skipped, basis);
            }
        }
        return null;
    }

    public FittedTone Measure(Stimulus stimulus)
    {
        Testbench bench = session.Bench;
        int count = basis.RowCount;

        // The engine integrates the output onto a capacitor far more exactly than its samples could be summed.
        IReadOnlyList<string> output = session.Terminals.Output;
        string sum = bench.OwnName("sum"), tick = bench.OwnName("tick");
        string lines = Invariant($"""
            g{sum} 0 {sum} {output[0]} {output.ElementAtOrDefault(1) ?? "0"} 1e-6
            c{sum} {sum} 0 {1e-6 * period:R}

            """);
        // The sum is read at a clock's corner, where a step is sure to end.
        DeckElement? clock = session.Specimen.Clocks.Select(c => bench.Wiring[c.Source])
            .FirstOrDefault(source => source.Shape == "pulse");
        if (clock is null)
            lines += Invariant($"v{tick} {tick} 0 pulse(0 1 0 {period / 4:R} {period / 4:R} {period / 4:R} {period:R})");
        double corner = ((clock?.ShapeArguments[2] ?? 0) % period + period) % period;

        var simulator = new Simulator(session.Specimen.Drive(stimulus).WithLines(lines), bench.Simulation);
        AnalysisResult run = simulator.Transient(new TransientOptions
        {
            Step = period,
            Stop = corner + (skipped + count) * period,
            From = session.Orbit,
            Signals = [$"v({sum})"],
        });
        var integral = Interpolate.Linear(run["time"].Real, run[$"v({sum})"].Real);
        double[] means = [.. Enumerable.Range(skipped, count)
            .Select(n => integral.Interpolate(corner + (n + 1) * period) - integral.Interpolate(corner + n * period))];
        return Fit(means);
    }

    /// <summary>
    /// The modes that outlast the settling but are too quick for the trend, as functions of the sample's number.
    /// </summary>
    private static List<Func<int, double>> Modes(SteadyState orbit, double period, int skipped, double periodsPerCycle)
    {
        var rates = new List<Complex>();
        foreach (Complex multiplier in orbit.Multipliers.Where(multiplier => multiplier.Imaginary >= 0))
        {
            Complex rate = Complex.Log(multiplier) * orbit.Fundamental * period;
            if (rate.Magnitude * periodsPerCycle > 0.1 && rate.Real * skipped > -14
                && rates.TrueForAll(other => (other - rate).Magnitude > 0.01 * rate.Magnitude))
            {
                rates.Add(rate);
            }
        }
        return
        [
            .. rates.Select(rate => (Func<int, double>)(n => Complex.Exp(rate * n).Real)),
            .. rates.Where(rate => rate.Imaginary != 0).Select(rate => (Func<int, double>)(n => Complex.Exp(rate * n).Imaginary)),
        ];
    }

    private static bool TellsApart(Matrix<double> basis) =>
        basis.QR().R.PseudoInverse().RowNorms(2).Take(2 * HarmonicCount).Index().All(row =>
            row.Item <= (row.Index < 2 ? ToneErrorGain : HarmonicErrorGain) * Math.Sqrt(2.0 / basis.RowCount));

    private static Matrix<double> Basis(int count, double periodsPerCycle, List<Func<int, double>> modes)
    {
        List<Func<int, double>> shapes = [];
        foreach (double turn in Enumerable.Range(1, HarmonicCount).Select(k => Math.PI * k / periodsPerCycle))
        {
            double averaging = Math.Sin(turn) / turn;
            shapes.AddRange(n => averaging * Math.Cos(2 * turn * n), n => -averaging * Math.Sin(2 * turn * n));
        }
        for (int degree = 0; degree <= TrendDegree; degree++)
            shapes.Add(Power(degree));
        shapes.AddRange(modes);
        return Matrix<double>.Build.Dense(count, shapes.Count, (n, column) => shapes[column](n));

        Func<int, double> Power(int degree) => n => Math.Pow(2.0 * n / count - 1, degree);
    }

    private FittedTone Fit(double[] means)
    {
        // Modes may all but repeat each other; the pseudo-inverse shares such a part out instead of failing.
        var factors = basis.QR();
        var samples = CreateVector.Dense(means);
        var fitted = factors.R.PseudoInverse() * factors.Q.TransposeThisAndMultiply(samples);
        // The trend and the slower modes may stand in for each other, so only their sum means anything.
        double rise = Enumerable.Range(2 * HarmonicCount, basis.ColumnCount - 2 * HarmonicCount)
            .Sum(column => fitted[column] * (basis[basis.RowCount - 1, column] - basis[0, column]));
        return new([.. Enumerable.Range(0, HarmonicCount).Select(k => new Complex(fitted[2 * k], fitted[2 * k + 1]))],
            (basis * fitted - samples).L2Norm() / Math.Sqrt(means.Length - basis.ColumnCount),
            rise / Duration);
    }
}
