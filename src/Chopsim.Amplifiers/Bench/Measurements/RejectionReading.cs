using System.Numerics;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>CMRR and PSRR of one circuit, input-referred, told apart from the simulation's own asymmetry.</summary>
/// <remarks>
/// In a symmetric chopper the two half periods cancel, and unequal time steps leave a trace of what cancelled. That is the
/// gain from the clock's sideband, so a gain far below it is believed only once a finer simulation repeats it.
/// Transistor switches have left up to 1 % of it, and ideal ones far less.
/// </remarks>
internal sealed class RejectionReading
{
    public const string SingleEnded = "the input is single-ended";

    private const double IdealTrace = 2e-3, TransistorTrace = 5e-2, Agreement = 0.1;

    private readonly Measurement measurement;
    private readonly Lazy<AnalysisResult> finer, finest;
    private readonly AnalysisResult transfer;

    public RejectionReading(Measurement measurement, Deck driven, SteadyState orbit)
    {
        this.measurement = measurement;
        Frequency = Setup.RejectionFrequency ?? Setup.InBand(50);
        transfer = orbit.Transfer(Bench.Output(), [Frequency], [0, measurement.ChoppingHarmonic]);
        Lazy<AnalysisResult> Within(string reltol) =>
            new(() => Bench.Solve(driven.WithLines($".options reltol={reltol}"), orbit).Transfer(Bench.Output(), [Frequency]));
        (finer, finest) = (Within("1e-5"), Within("1e-6"));
    }

    public double Frequency { get; }

    private Testbench Bench => measurement.Bench;

    private AmplifierSetup Setup => measurement.Setup;

    /// <summary>Whether a doubtful figure may cost another steady state. If not, it is absent, with a bound.</summary>
    private bool MayRefine { get; init; } = true;

    public static void MeasureAsDrawn(Measurement measurement, bool mayRefine, bool isSample)
    {
        string? symmetric = isSample ? null : "not finite, since the circuit is symmetric to within the simulation's error";
        measurement.Report("rejection");
        var reading = new RejectionReading(measurement, measurement.Driven, measurement.Orbit) { MayRefine = mayRefine };
        reading.RecordCommonMode("cmrr_db", "", symmetric);
        reading.RecordSupplies("psrr_db", "", symmetric);
    }

    public void RecordCommonMode(string name, string condition, string? ifUnresolved = null)
    {
        if (Setup.Channels[0].Input.Count == 1)
            measurement.Figures.Absent(SingleEnded, name);
        else if (!RecordBound(name, [Bench.CommonModeSource]))
            Record(name, Resolved(Bench.CommonModeSource), condition, ifUnresolved, Largest([Bench.CommonModeSource]));
    }

    public void RecordSupplies(string name, string condition, string? ifUnresolved = null)
    {
        if (Setup.Supplies.Count == 0)
            measurement.Figures.Absent(OrbitFigures.NoSupply, name);
        else if (Largest(Setup.Supplies) == 0)
            measurement.Figures.Bound(name, Bounds.Infinite, "not finite, since nothing couples the supply to the output");
        else if (!RecordBound(name, Setup.Supplies))
        {
            string worst = Setup.Supplies.MaxBy(Resolved)!;
            string where = Setup.Supplies.Count > 1 && Resolved(worst) > 0 ? $", from {worst}{condition}" : condition;
            Record(name, Resolved(worst), where, ifUnresolved, Largest(Setup.Supplies));
        }
    }

    /// <summary>Sets the ratio of the differential gain to an unwanted one, unless that is too small to tell from none.</summary>
    /// <param name="name">The figure.</param>
    /// <param name="unwanted">The gain, or zero where it is not resolved.</param>
    /// <param name="condition">What follows the frequency in the figure's note.</param>
    /// <param name="ifUnresolved">Why the figure is then infinite; null gives a bound.</param>
    /// <param name="error">What the simulation gave for a gain that is not resolved.</param>
    public void Record(string name, double unwanted, string condition, string? ifUnresolved = null, double error = 0)
    {
        double bound = Math.Min(Resolutions.RejectionDb, Math.Floor(RatioDb(2 * error)));
        if (RatioDb(unwanted) < Resolutions.RejectionDb)
            measurement.Figures.Set(name, RatioDb(unwanted), $"at {Brief(Frequency, "Hz")}{condition}");
        else if (ifUnresolved is null)
            measurement.Figures.Bound(name, Bounds.Above(bound), $"over {bound} dB{condition}");
        else
            measurement.Figures.Bound(name, Bounds.Infinite, ifUnresolved);
    }

    // In any of the simulations so far, so that a bound holds for all of them.
    private double Largest(IReadOnlyList<string> sources) => new[] { finer, finest }
        .Where(simulation => simulation.IsValueCreated).Select(simulation => simulation.Value).Append(transfer)
        .Max(gains => sources.Max(source => gains[source][0].Magnitude));

    private double RatioDb(double unwanted) => Resolutions.Decibels(transfer[Bench.DifferentialSource()][0].Magnitude / unwanted);

    private double Trace(string source) => measurement.ChoppingHarmonic is > 0 and var harmonic
        ? (Bench.Wiring.HasTransistors ? TransistorTrace : IdealTrace) * transfer[$"{source}@{harmonic}"][0].Magnitude
        : 0;

    private bool IsDoubtful(string source) =>
        transfer[source][0].Magnitude is var gain && gain < Trace(source) && RatioDb(gain) < Resolutions.RejectionDb;

    private bool RecordBound(string name, IReadOnlyList<string> sources)
    {
        string worst = sources.MaxBy(source => transfer[source][0].Magnitude)!;
        if (MayRefine || !IsDoubtful(worst))
            return false;
        double least = Math.Floor(RatioDb(Trace(worst)));
        measurement.Figures.Bound(name, Bounds.Above(least),
            $"over {least} dB, and not finite if the circuit is symmetric; --figures rejection,mismatch tells which");
        return true;
    }

    /// <summary>The gain from a source, or zero where it is the simulation's error.</summary>
    private double Resolved(string source)
    {
        Complex gain = transfer[source][0];
        if (!MayRefine || !IsDoubtful(source))
            return gain.Magnitude;
        foreach (Lazy<AnalysisResult> simulation in (Lazy<AnalysisResult>[])[finer, finest])
        {
            Complex again = simulation.Value[source][0];
            if ((again - gain).Magnitude < Agreement * gain.Magnitude)
                return again.Magnitude;
            if (RatioDb(again.Magnitude) >= Resolutions.RejectionDb)
                break;
            gain = again;
        }
        return 0;
    }
}
