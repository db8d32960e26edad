using System.Numerics;
using Chopsim.Analyses.Periodic;
using Chopsim.Analyses.Periodic.Noise;
using Chopsim.Analyses.Periodic.Shooting;
using Chopsim.Analyses.Periodic.SmallSignals;
using Chopsim.Analyses.Periodic.Stability;
using Chopsim.Analyses.Sensitivity;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Devices;
using Chopsim.Netlists;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses;

/// <summary>
/// A periodic steady state: its waveforms over one period, its stability, and the small-signal analyses about it.
/// Use it from one thread at a time.
/// </summary>
public sealed class SteadyState : AnalysisResult
{
    // A mode that takes a billion periods to grow cannot be told from one that holds.
    private const double Marginal = 1 + 1e-9;

    private readonly Orbit orbit;
    private readonly OrbitUpdate lastUpdate;
    private readonly SmallSignalGrid grid;
    private readonly Factoriser factoriser;

    private SteadyState(
        IReadOnlyList<ResultVector> vectors, ShootingSolution found, AuditedOrbit audited, ClockPlan clocks,
        Factoriser factoriser)
        : base("pss", vectors)
    {
        (orbit, lastUpdate) = found;
        (grid, Clocks, this.factoriser) = (new SmallSignalGrid(audited.Orbit, factoriser), clocks, factoriser);
        Fundamental = ClockPlan.Tidy(1 / orbit.Period);
        Multipliers = audited.Explosion is { } growth
            ? [growth, .. orbit.Monodromy.Multipliers]
            : audited.Orbit.Monodromy.Multipliers;
        if (!IsStable)
        {
            Context.Warn($"The steady state is unstable: {MonodromyMatrix.Growth(LargestMultiplier, orbit.Period)}, "
                + "so the real circuit would leave this orbit.");
        }
    }

    /// <summary>The frequency with which everything repeats, Hz.</summary>
    public double Fundamental { get; }

    /// <summary>
    /// The Floquet multipliers that are not negligibly small, largest first: what each mode is multiplied by in one period.
    /// </summary>
    public IReadOnlyList<Complex> Multipliers { get; }

    /// <summary>The magnitude of the largest multiplier.</summary>
    public double LargestMultiplier => Multipliers.Count > 0 ? Multipliers[0].Magnitude : 0;

    /// <summary>False if some disturbance grows. The orbit exists all the same, but the circuit would not stay on it.</summary>
    public bool IsStable => LargestMultiplier < Marginal;

    /// <summary>The error allowed in a time step, over a node's swing: ten times <c>reltol</c>, and at most 0.001.</summary>
    public double RelativeTolerance => Context.RelativeTolerance;

    internal Orbit Orbit => orbit;

    internal ClockPlan Clocks { get; }

    /// <summary>Set by the simulator that found it.</summary>
    internal Deck? Deck { get; set; }

    private SimulationContext Context => orbit.Context;

    /// <summary>A signal's Fourier coefficient: its mean for k = 0; otherwise twice its magnitude is a peak amplitude.</summary>
    public Complex Harmonic(string signal, int k)
    {
        var (_, plus, minus) = Context.Signals.Find(signal);
        Complex[] weights = orbit.Sidebands[-k];
        Complex sum = 0;
        foreach (var (index, step) in orbit.Steps.Index())
        {
            for (int stage = 0; stage < Radau.Stages; stage++)
                sum += weights[Radau.Stages * index + stage] * (step.Values[plus][stage] - step.Values[minus][stage]);
        }
        return sum;
    }

    /// <summary>
    /// How far a signal may lie from the true steady state because the search stopped: the size of its last correction.
    /// That is under 10 µV, or up to 1 mV, with a warning, where rounding stalls the search. The time steps' error is apart.
    /// </summary>
    public double ConvergenceError(string signal) => lastUpdate.LargestChange(Context.Signals.Find(signal));

    /// <summary>An element's operating point through the period, leaving out the edges; empty if it reports none.</summary>
    public IReadOnlyList<ElementReading> Readings(string element) => [.. orbit.Samples
        .Select(sample =>
            (sample.Weight, Values: Context.Observe(element.ToLowerInvariant(), orbit.Equations, sample.State, sample.Time)))
        .Where(reading => reading.Values is not null).Select(reading => new ElementReading(reading.Weight, reading.Values!))];

    /// <summary>Periodic AC: every signal's response to a small input at each frequency.</summary>
    /// <param name="frequencies">The input's frequencies, Hz.</param>
    /// <param name="source">The one source to drive, with 1; null drives each source with its <c>ac</c> value.</param>
    /// <param name="sidebands">
    /// Sideband k is the response at f + k × fundamental, named like <c>v(out)@-1</c>. The default is 0 alone.
    /// </param>
    public AnalysisResult Ac(IReadOnlyList<double> frequencies, string? source = null, IReadOnlyList<int>? sidebands = null) =>
        Response(
            "pac", new Forcing(Context.Signals.Drive(source), IsAdjoint: false), frequencies,
            Context.Signals.Reported, _ => 1, sidebands);

    /// <summary>The transfer from every independent source to one output, in a vector named after the source.</summary>
    /// <param name="output">A signal such as <c>v(op,om)</c>.</param>
    /// <param name="frequencies">The output's frequencies, Hz.</param>
    /// <param name="sidebands">
    /// Sideband k is the transfer from f + k × fundamental, named like <c>vdd@1</c>. The default is 0 alone.
    /// </param>
    public AnalysisResult Transfer(string output, IReadOnlyList<double> frequencies, IReadOnlyList<int>? sidebands = null)
    {
        IReadOnlyList<IndependentSource> sources = Context.Circuit.Sources;
        Signal[] rows = [.. sources.Select(source => new Signal(source.Name, source.Plus, source.Minus))];
        var adjoint = new Forcing(Context.Signals.Find(output).Terms, IsAdjoint: true);
        return Response("pxf", adjoint, frequencies, rows, i => sources[i].Scale, sidebands);
    }

    /// <summary>
    /// The gain from one source for a tone of a given size. It differs from <see cref="Transfer"/> where a MOSFET rests near
    /// Vds = 0, as a pseudo-resistor does: its model has a kink there, which is averaged over the swing that this tone gives it.
    /// The circuit is otherwise taken as linear.
    /// </summary>
    /// <param name="output">A signal such as <c>v(op,om)</c>.</param>
    /// <param name="source">An independent source.</param>
    /// <param name="frequency">Hz.</param>
    /// <param name="amplitude">The tone's peak, V or A.</param>
    public Complex ToneGain(string output, string source, double frequency, double amplitude)
    {
        Frequencies.Check([frequency], allowZero: true);
        if (!(amplitude >= 0 && double.IsFinite(amplitude)))
            throw new InputException("A tone's amplitude cannot be negative or infinite.");
        Signal signal = Context.Signals.Find(output);
        var input = new Forcing(Context.Signals.Drive(source), IsAdjoint: false);
        // The grid that resolves the output's adjoint serves every source.
        Orbit fine = grid.For(new Forcing(signal.Terms, IsAdjoint: true), [frequency], withNoise: false);
        KinkSurvey.WarnOfCorners(fine, input, frequency);
        return ToneResponse.Gain(fine, factoriser, input, frequency, amplitude, signal);
    }

    /// <summary>Periodic noise: the output's time-averaged density, from every sideband of every source.</summary>
    /// <param name="output">A signal such as <c>v(op,om)</c>.</param>
    /// <param name="input">The independent source to which the noise is referred.</param>
    /// <param name="frequencies">The output's frequencies, Hz.</param>
    public NoiseResult Noise(string output, string input, IReadOnlyList<double> frequencies) =>
        Noise(new Forcing(Context.Signals.Find(output).Terms, IsAdjoint: true), input, frequencies);

    /// <summary>
    /// The noise of the output read once a period. Its density, integrated up to half the fundamental, is the variance
    /// at that instant.
    /// </summary>
    /// <param name="output">A signal such as <c>v(out)</c>.</param>
    /// <param name="input">The independent source to which the noise is referred.</param>
    /// <param name="phase">The instant, as a fraction of the period after time zero.</param>
    /// <param name="frequencies">Up to half the fundamental, Hz.</param>
    public NoiseResult SampledNoise(string output, string input, double phase, IReadOnlyList<double> frequencies)
    {
        if (!(phase is >= 0 and <= 1))
            throw new InputException("The sampling phase is a fraction of the period, from 0 to 1.");
        if (frequencies.Any(frequency => frequency > 0.5 * Fundamental * (1 + 1e-9)))
            throw new InputException(
                $"Samples taken once a period have a spectrum only up to {Engineering.Format(Fundamental / 2, "Hz")}.");
        return Noise(new Forcing(Context.Signals.Find(output).Terms, IsAdjoint: true, phase * orbit.Period), input, frequencies);
    }

    /// <summary>The periodic gain round a feedback loop, and its margins.</summary>
    /// <param name="probes">A zero-volt source in series with the loop, or one in each half of a differential loop.</param>
    /// <param name="commonMode">With two probes, measure the loop that moves both halves together.</param>
    /// <param name="frequencies">Where to report the gain, Hz. The margins are found wherever they lie.</param>
    public LoopGainResult LoopGain(IReadOnlyList<string> probes, bool commonMode, IReadOnlyList<double> frequencies)
    {
        Frequencies.Check(frequencies, allowZero: true);
        var probe = new LoopGainProbe(Context, grid, probes, commonMode);
        double lowest = frequencies.Where(frequency => frequency > 0).Append(Fundamental).Min();
        var margins = new LoopMargins(probe.Measure, Fundamental, lowest);
        if (margins.IsStable != IsStable)
        {
            Context.Warn($"The margins at {string.Join(", ", probes)} do not tell the circuit's stability: " + (IsStable
                ? "it is stable, though this loop would not be if opened."
                : "it is unstable through a loop that does not pass there."));
        }
        return new LoopGainResult([Frequencies.Vector(frequencies), new ResultVector("loop_gain", probe.Measure(frequencies))])
        {
            PhaseMargin = margins.PhaseMargin,
            UnityGainFrequency = margins.UnityGainFrequency,
            GainMargin = margins.GainMargin,
            IsStable = IsStable,
        };
    }

    /// <summary>The values of some quantities. Gains to one output share their work.</summary>
    public IReadOnlyList<Complex> Measure(IReadOnlyList<PeriodicQuantity> quantities)
    {
        var gains = quantities.Where(quantity => quantity.Source is not null).GroupBy(quantity => quantity.Signal)
            .Select(alike => (Output: alike.Key, Frequencies: alike.Select(each => each.Frequency!.Value).Distinct().ToArray()))
            .ToDictionary(each => each.Output, each => (each.Frequencies, Transfers: Transfer(each.Output, each.Frequencies)));
        return [.. quantities.Select(quantity => quantity switch
        {
            { Frequency: { } frequency, Source: { } source } when gains[quantity.Signal] is var (frequencies, transfers) =>
                transfers[Context.Signals.Source(source).Name][Array.IndexOf(frequencies, frequency)],
            { Frequency: { } frequency } => OutputNoise(quantity.Signal, frequency),
            _ => Harmonic(quantity.Signal, quantity.HarmonicNumber),
        })];
    }

    /// <summary>The derivatives of some quantities by many parameters at once, by the adjoint method.</summary>
    /// <param name="quantities">Each vector of the result has one value for each of these.</param>
    /// <param name="parameters">
    /// Names or patterns, such as <c>cin</c>, <c>r*</c>, <c>xa.m1_w</c> or <c>draw:*</c>. The default is the deck's own
    /// <c>.param</c>s, its elements' values, its transistors' sizes and its random draws.
    /// </param>
    public SensitivityResult Sensitivities(
        IReadOnlyList<PeriodicQuantity> quantities, IReadOnlyList<string>? parameters = null) =>
        Sensitivities(quantities, parameters, sweep: null);

    internal SensitivityResult Sensitivities(
        IReadOnlyList<PeriodicQuantity> quantities, IReadOnlyList<string>? parameters, ResultVector? sweep)
    {
        if (quantities.Count == 0)
            throw new InputException("Sensitivities need at least one quantity.");
        var list = new ParameterList(Deck!);
        Parameter[] chosen = [.. parameters is null ? list.OfDesign() : list.Named(parameters)];
        return new SensitivitySolver(Deck!, new PeriodicProblem(this, grid, quantities))
            .Solve("psens", chosen, parameters, sweep);
    }

    /// <summary>An output's noise density, V/√Hz.</summary>
    internal double OutputNoise(string output, double frequency)
    {
        var forcing = new Forcing(Context.Signals.Find(output).Terms, IsAdjoint: true);
        Orbit fine = grid.For(forcing, [frequency], withNoise: true);
        return PeriodicNoise.Sweep(fine, forcing, PeriodicNoise.NoInput, [frequency])["onoise_spectrum"].Real[0];
    }

    internal static SteadyState From(ShootingSolution found, AuditedOrbit audited, ClockPlan clocks, Factoriser factoriser)
    {
        Orbit orbit = found.Orbit;
        // Trapezoids over uneven points leak a signal's mean into its harmonics, as the square of the widest gap.
        double spacing = Math.Min(clocks.ShortestCycle / 128, orbit.Period / 2048);
        var recorder = new WaveformRecorder(
            orbit.Context.Signals.Reported, orbit.Context.Signals.IsVoltage, spacing, straightness: 2e-4);
        double period = orbit.Period;
        // The orbit starts at a quiet time; the waveforms start at time zero.
        foreach (Step step in orbit.Steps)
            recorder.Add(step, period, 2 * period, shift: -period);
        foreach (Step step in orbit.Steps)
            recorder.Add(step, 0, period);
        return new SteadyState(recorder.Finish(period), found, audited, clocks, factoriser);
    }

    /// <summary>Warns where the response to the sources' <c>ac</c> values depends much on the size of the tone.</summary>
    internal void WarnOfModelKinks(IReadOnlyList<double> frequencies) => KinkSurvey.WarnOfAveraging(
        orbit, factoriser, new Forcing(Context.Signals.Drive(null), IsAdjoint: false), frequencies[frequencies.Count / 2]);

    /// <summary>The state at a time, for a circuit that may differ from this one: what it shares by name.</summary>
    internal CircuitState StateFor(SimulationContext other, double time)
    {
        double wrapped = orbit.Wrap(time);
        CircuitState own = orbit.Steps[orbit.IndexAt(wrapped)].StateAt(wrapped), state = CircuitState.AtRest(other.Circuit);
        foreach (var (i, same) in UnknownsFor(other).Index())
            state.X[i] = own.X[same];
        var ownDiscrete = Context.Circuit.DiscreteStates.Index()
            .ToLookup(each => each.Item.Element, each => own.Discrete[each.Index]);
        foreach (var element in other.Circuit.DiscreteStates.Index().GroupBy(each => each.Item.Element, each => each.Index))
        {
            foreach (var (index, value) in element.Zip(ownDiscrete[element.Key]))
                state.Discrete[index] = value;
        }
        return state;
    }

    /// <summary>For each unknown of another circuit, the one here with its name, or ground.</summary>
    internal int[] UnknownsFor(SimulationContext other) => [.. Enumerable.Range(0, other.Circuit.Size)
        .Select(i => i > 0 && Context.Signals.TryIndex(other.Signals.Label(i), out int same) ? same : 0)];

    private NoiseResult Noise(Forcing output, string input, IReadOnlyList<double> frequencies)
    {
        Frequencies.Check(frequencies, allowZero: false);
        IndependentSource source = Context.Signals.Source(input);
        return PeriodicNoise.Sweep(grid.For(output, frequencies, withNoise: true), output, source, frequencies);
    }

    private AnalysisResult Response(
        string type, Forcing forcing, IReadOnlyList<double> frequencies,
        Signal[] signals, Func<int, double> scale, IReadOnlyList<int>? sidebands)
    {
        Frequencies.Check(frequencies, allowZero: true);
        int[] bands = [.. sidebands?.Distinct() ?? [0]];
        int farthestBand = bands.Select(band => (int)Math.Min(int.MaxValue, Math.Abs((long)band))).Append(0).Max();
        Orbit fine = grid.For(forcing, frequencies, withNoise: false, farthestBand);
        if (!forcing.IsAdjoint)
            KinkSurvey.WarnOfCorners(fine, forcing, frequencies[frequencies.Count / 2]);
        Complex[][][] values = PeriodicResponse.Sweep(fine, forcing, frequencies, signals, bands);
        var responses = bands.SelectMany((band, k) => signals.Select((signal, i) => new ResultVector(
            band == 0 ? signal.Name : $"{signal.Name}@{band}", values[k][i].Select(value => scale(i) * value).ToArray())));
        return new AnalysisResult(type, [Frequencies.Vector(frequencies), .. responses]);
    }
}
