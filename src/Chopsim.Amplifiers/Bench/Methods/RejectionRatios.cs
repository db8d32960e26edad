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

    /// <summary>
    /// The peak of the tone on the inputs or the supply, V. A transistor's kinks are averaged over the swing that it causes.
    /// </summary>
    private const double Tone = 0.02;

    /// <summary>That averaging has agreed with steady states under the real tone to within this fraction, 2.2 dB.</summary>
    private const double AveragingError = 0.29;

    private static readonly double[] FinerBy = [0.1, 0.01];

    private readonly Session session;
    private readonly Precision precision;
    private readonly Gains first;
    private readonly Lazy<Gains>[] finer;
    private readonly string condition;

    /// <param name="session">The channel.</param>
    /// <param name="circuit">The amplifier or a variant of it, and its steady state.</param>
    /// <param name="condition">What sets that circuit apart, to follow the frequency in a note.</param>
    public RejectionRatios(Session session, (Deck Driven, SteadyState Orbit) circuit, string condition)
    {
        (this.session, this.condition, precision) = (session, condition, session.PrecisionOf(circuit.Orbit));
        Frequency = session.Setup.RejectionFrequency ?? session.Setup.InBand(50);
        first = new Gains(this, circuit.Orbit, [0, session.ChoppingHarmonic]);
        double own = circuit.Orbit.RelativeTolerance;
        // Where the engine has no finer tolerance, a coarser one still gives other time steps to compare with.
        finer = [.. FinerBy.Select(factor => own * factor > Precision.FinestTolerance / 2 ? own * factor : own / factor)
            .Select(Specimen.Options).Select(options => new Lazy<Gains>(() => new(this, Solve(options), [0])))];

        SteadyState Solve(string options) =>
            session.Specimen.Variant(condition + options, () => circuit.Driven.WithLines(options), circuit.Orbit).Orbit;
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
        : session.Setup.Supplies.All(supply => first.Slope(supply) == 0)
            ? Reading.Exactly(double.PositiveInfinity, "not finite, since nothing couples the supply to the output")
        : Worst(session.Setup.Supplies);

    /// <summary>The differential gain over an unwanted gain that symmetry in time does not cancel.</summary>
    public Reading Over(double unwanted) => Ratio(unwanted, 0, "") ?? Bound(unwanted, 0);

    private Reading Worst(IReadOnlyList<string> sources)
    {
        string loudest = sources.MaxBy(source => first.Of(source).Magnitude)!;
        if (!MayRefine && IsDoubtful(loudest))
        {
            double least = Math.Floor(RatioDb(Trace(loudest)));
            string note =
                $"over {least} dB, and not finite if the circuit is symmetric; --figures rejection,mismatch tells which";
            return Reading.Above(least, note) with { Unresolved = RatioDb(Largest(sources)) };
        }
        var (worst, (gain, error)) = sources.Select(source => (source, Gain: Resolved(source))).MaxBy(each => each.Gain.Value);
        // The averaging cannot be further out than the change that it made, which is none away from a kink.
        double averaging = Math.Min(AveragingError * gain, (first.Of(worst) - first.Slope(worst)).Magnitude);
        string tone = (HasTransistors ? $", {Brief(Tone, "V")} peak" : "") + (sources.Count > 1 ? $", from {worst}" : "");
        return Ratio(gain, error + averaging, tone) ?? Bound(Largest(sources), sources.Max(Trace));
    }

    /// <summary>Null where the unwanted gain is too small to tell from none.</summary>
    private Reading? Ratio(double unwanted, double error, string tone) => RatioDb(unwanted) < precision.RejectionDb
        ? Reading.Of(RatioDb(unwanted), Precision.ErrorDb(error / unwanted + precision.Gain + precision.Waveform),
            $"at {Brief(Frequency, "Hz")}{tone}{condition}")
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
        .Where(simulation => simulation.IsValueCreated).Select(simulation => simulation.Value).Append(first)
        .Max(gains => sources.Max(source => gains.Of(source).Magnitude));

    private double RatioDb(double unwanted) => Precision.Decibels(first.Slope(session.Input).Magnitude / unwanted);

    private double Trace(string source) => session.ChoppingHarmonic is > 0 and var harmonic
        ? (HasTransistors ? TransistorTrace : IdealTrace) * first.Slope($"{source}@{harmonic}").Magnitude
        : 0;

    private bool IsDoubtful(string source) =>
        first.Of(source).Magnitude is var gain && gain < Trace(source) && RatioDb(gain) < precision.RejectionDb;

    /// <summary>The gain from a source and its error, or zero where it is all the simulation's error.</summary>
    private (double Value, double Error) Resolved(string source)
    {
        Complex gain = first.Of(source);
        if (!MayRefine || !IsDoubtful(source))
            return (gain.Magnitude, session.Specimen.Fineness * Trace(source) * (HasTransistors ? TransistorSeen : IdealSeen));
        foreach (Lazy<Gains> simulation in finer)
        {
            Complex again = simulation.Value.Of(source);
            if ((again - gain).Magnitude < Agreement * gain.Magnitude)
                return (again.Magnitude, (again - gain).Magnitude);
            if (RatioDb(again.Magnitude) >= precision.RejectionDb)
                break;
            gain = again;
        }
        return (0, 0);
    }

    /// <summary>The gains to the output in one simulation.</summary>
    private sealed class Gains(RejectionRatios ratios, SteadyState orbit, int[] sidebands)
    {
        private readonly AnalysisResult transfer = orbit.Transfer(ratios.session.Output, [ratios.Frequency], sidebands);
        private readonly Dictionary<string, Complex> toneGains = [];

        /// <summary>For a vanishing signal.</summary>
        public Complex Slope(string source) => transfer[source][0];

        /// <summary>
        /// For the tone. That costs more than the slope, and is not worth it for a figure that will only be bounded.
        /// </summary>
        public Complex Of(string source) =>
            !ratios.HasTransistors || (!ratios.MayRefine && Slope(source).Magnitude < ratios.Trace(source)) ? Slope(source)
            : toneGains.TryGetValue(source, out Complex gain) ? gain
            : toneGains[source] = orbit.ToneGain(ratios.session.Output, source, ratios.Frequency, Tone);
    }
}
