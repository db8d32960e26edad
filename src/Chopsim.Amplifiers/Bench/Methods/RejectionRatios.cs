using System.Numerics;
using Chopsim.Amplifiers.Figures;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Methods;

/// <summary>CMRR and PSRR of one circuit, input-referred, told apart from the simulation's own asymmetry.</summary>
/// <remarks>
/// In a symmetric chopper the two half periods cancel, and unequal time steps leave a trace of what cancelled. That is the
/// gain from the clock's sideband, so a gain far below it is believed only once a finer simulation repeats it.
/// Transistor switches have left up to 1 % of it, and ideal ones far less.
/// </remarks>
internal sealed class RejectionRatios
{
    private const double IdealTrace = 2e-3, TransistorTrace = 5e-2, Agreement = 0.1;

    /// <summary>The traces above decide what is doubted. This share of them has been seen, and counts as the error.</summary>
    private const double IdealSeen = 0.01, TransistorSeen = 0.2;

    private static readonly double[] FinerBy = [0.1, 0.01];

    private readonly Session session;
    private readonly Precision precision;
    private readonly Lazy<AnalysisResult>[] finer;
    private readonly AnalysisResult transfer;
    private readonly string condition;

    /// <param name="session">The channel.</param>
    /// <param name="circuit">The amplifier or a variant of it, and its steady state.</param>
    /// <param name="condition">What sets that circuit apart, to follow the frequency in a note.</param>
    public RejectionRatios(Session session, (Deck Driven, SteadyState Orbit) circuit, string condition)
    {
        (this.session, this.condition, precision) = (session, condition, session.PrecisionOf(circuit.Orbit));
        Frequency = session.Setup.RejectionFrequency ?? session.Setup.InBand(50);
        transfer = circuit.Orbit.Transfer(session.Output, [Frequency], [0, session.ChoppingHarmonic]);
        double own = circuit.Orbit.RelativeTolerance;
        // Where the engine has no finer tolerance, a coarser one still gives other time steps to compare with.
        finer = [.. FinerBy.Select(factor => own * factor > Precision.FinestTolerance / 2 ? own * factor : own / factor)
            .Select(Specimen.Options).Select(options => new Lazy<AnalysisResult>(() => session.Specimen
                .Variant(condition + options, () => circuit.Driven.WithLines(options), circuit.Orbit)
                .Orbit.Transfer(session.Output, [Frequency])))];
    }

    public static Reading SingleEnded { get; } = Reading.NotApplicable("the input is single-ended");

    public double Frequency { get; }

    /// <summary>Whether a doubtful figure may cost another steady state. If not, it is only bounded.</summary>
    public bool MayRefine { get; init; } = true;

    /// <summary>Whether symmetry is the likely reason for a gain too small to resolve.</summary>
    public bool MayBeSymmetric { get; init; }

    private bool HasTransistors => session.Bench.Wiring.HasTransistors;

    public Reading CommonMode() => session.IsDifferential ? Worst([session.Bench.CommonModeSource]) : SingleEnded;

    public Reading Supplies() => session.Setup.Supplies.Count == 0 ? Reading.NotApplicable(Session.NoSupply)
        : Largest(session.Setup.Supplies) == 0
            ? Reading.Exactly(double.PositiveInfinity, "not finite, since nothing couples the supply to the output")
        : Worst(session.Setup.Supplies);

    /// <summary>The differential gain over an unwanted gain that symmetry in time does not cancel.</summary>
    public Reading Over(double unwanted) => Ratio(unwanted, 0, "") ?? Bound(unwanted, 0);

    private Reading Worst(IReadOnlyList<string> sources)
    {
        string loudest = sources.MaxBy(source => transfer[source][0].Magnitude)!;
        if (!MayRefine && IsDoubtful(loudest))
        {
            double least = Math.Floor(RatioDb(Trace(loudest)));
            string note =
                $"over {least} dB, and not finite if the circuit is symmetric; --figures rejection,mismatch tells which";
            return Reading.Above(least, note) with { Unresolved = RatioDb(Largest(sources)) };
        }
        var (worst, (gain, error)) = sources.Select(source => (source, Gain: Resolved(source))).MaxBy(each => each.Gain.Value);
        return Ratio(gain, error, sources.Count > 1 ? $", from {worst}" : "") ?? Bound(Largest(sources), sources.Max(Trace));
    }

    /// <summary>Null where the unwanted gain is too small to tell from none.</summary>
    private Reading? Ratio(double unwanted, double error, string source) => RatioDb(unwanted) < precision.RejectionDb
        ? Reading.Of(RatioDb(unwanted), Precision.ErrorDb(error / unwanted + precision.Gain + precision.Waveform),
            $"at {Brief(Frequency, "Hz")}{source}{condition}")
        : null;

    /// <summary>For a gain that was not resolved. It may be out by the time steps' trace, or by as much again.</summary>
    private Reading Bound(double seen, double trace)
    {
        double least = Math.Min(precision.RejectionDb, Math.Floor(RatioDb(seen + Math.Min(seen, trace))));
        string note = $"over {least} dB{condition}{(MayBeSymmetric ? ", as in a symmetric circuit" : "")}";
        return Reading.Above(double.IsNaN(least) ? double.NegativeInfinity : least, note) with { Unresolved = RatioDb(seen) };
    }

    // In any of the simulations so far, so that a bound holds for all of them.
    private double Largest(IReadOnlyList<string> sources) => finer
        .Where(simulation => simulation.IsValueCreated).Select(simulation => simulation.Value).Append(transfer)
        .Max(gains => sources.Max(source => gains[source][0].Magnitude));

    private double RatioDb(double unwanted) => Precision.Decibels(transfer[session.Input][0].Magnitude / unwanted);

    private double Trace(string source) => session.ChoppingHarmonic is > 0 and var harmonic
        ? (HasTransistors ? TransistorTrace : IdealTrace) * transfer[$"{source}@{harmonic}"][0].Magnitude
        : 0;

    private bool IsDoubtful(string source) =>
        transfer[source][0].Magnitude is var gain && gain < Trace(source) && RatioDb(gain) < precision.RejectionDb;

    /// <summary>The gain from a source and its error, or zero where it is all the simulation's error.</summary>
    private (double Value, double Error) Resolved(string source)
    {
        Complex gain = transfer[source][0];
        if (!MayRefine || !IsDoubtful(source))
            return (gain.Magnitude, session.Specimen.Fineness * Trace(source) * (HasTransistors ? TransistorSeen : IdealSeen));
        foreach (Lazy<AnalysisResult> simulation in finer)
        {
            Complex again = simulation.Value[source][0];
            if ((again - gain).Magnitude < Agreement * gain.Magnitude)
                return (again.Magnitude, (again - gain).Magnitude);
            if (RatioDb(again.Magnitude) >= precision.RejectionDb)
                break;
            gain = again;
        }
        return (0, 0);
    }
}
