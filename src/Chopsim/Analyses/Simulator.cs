using Chopsim.Analyses.Periodic;
using Chopsim.Analyses.Periodic.Shooting;
using Chopsim.Analyses.Sensitivity;
using Chopsim.Analyses.Static;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Circuits;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Analyses;

/// <summary>
/// Runs analyses on one deck. Each throws <see cref="InputException"/> for a circuit or request that cannot be solved as
/// given, and <see cref="ConvergenceException"/> where no solution is found. Use it from one thread at a time.
/// </summary>
public sealed class Simulator
{
    private readonly Deck deck;
    private SimulationContext context;
    private OperatingPoint? bias;
    private SteadyState? latestSteadyState;

    /// <summary>Builds the deck's equations.</summary>
    public Simulator(Deck deck, SimulationOptions? options = null)
    {
        this.deck = deck;
        context = new SimulationContext(CircuitCompiler.Compile(deck.Flat), options ?? new SimulationOptions(), deck.Warnings);
    }

    /// <summary>The deck's warnings, and those of the analyses so far.</summary>
    public IReadOnlyList<string> Warnings => context.Warnings;

    /// <summary>The deck's periodic sources.</summary>
    public IReadOnlyList<Clock> Clocks => ClockPlan.Clocks(context.Circuit);

    private OperatingPoint Bias => bias = bias?.Equations.Context == context
        ? bias : Remedies.Run(ref context, on => new OperatingPointSolver(on).Bias());

    /// <summary>The DC solution, with one value in each vector.</summary>
    public AnalysisResult OperatingPoint()
    {
        double[] x = Bias.State.X;
        DefaultGmin.CheckLevels(Bias);
        return new("op", [.. context.Signals.Reported.Select(signal => new ResultVector(signal.Name, [x[signal.Plus]]))]);
    }

    /// <summary>The DC solution at each value of a source, of a resistor, or of <c>temp</c> in °C.</summary>
    public AnalysisResult Dc(string source, IReadOnlyList<double> values) =>
        Remedies.Run(ref context, on => new DcSweeper(deck, on).Run(new DcSweep(source, values), null));

    /// <summary>The small-signal response to the sources' <c>ac</c> values, with the clocks stopped at their DC values.</summary>
    public AnalysisResult Ac(IReadOnlyList<double> frequencies)
    {
        Frequencies.Check(frequencies, allowZero: true);
        return new SmallSignal(Bias).Ac(frequencies, context.Signals.Drive(null));
    }

    /// <summary>
    /// The noise at <paramref name="output"/>, such as <c>v(op,om)</c>, with the clocks stopped; referred to the source
    /// <paramref name="input"/>.
    /// </summary>
    public NoiseResult Noise(string output, string input, IReadOnlyList<double> frequencies)
    {
        Frequencies.Check(frequencies, allowZero: false);
        var about = new SmallSignal(Bias);
        var (signal, source) = (context.Signals.Find(output), context.Signals.Source(input));
        NoiseResult noise = about.Noise(signal, source, frequencies);
        NullGain.Check(context, noise, signal.Terms, source.Name);
        return noise;
    }

    /// <summary>The derivatives of an output's operating point, or of its AC response, by many parameters at once.</summary>
    /// <param name="output">A signal such as <c>v(out)</c>.</param>
    /// <param name="frequencies">Hz; null for the operating point.</param>
    /// <param name="parameters">
    /// Names or patterns, as for <see cref="SteadyState.Sensitivities(IReadOnlyList{PeriodicQuantity}, IReadOnlyList{string})"/>.
    /// The default is the elements' own numbers, as in ngspice.
    /// </param>
    public SensitivityResult Sensitivities(
        string output, IReadOnlyList<double>? frequencies = null, IReadOnlyList<string>? parameters = null)
    {
        if (frequencies is not null)
            Frequencies.Check(frequencies, allowZero: true);
        var list = new ParameterList(deck);
        Parameter[] chosen = [.. parameters is null ? list.OfElements() : list.Named(parameters)];
        return new SensitivitySolver(deck, new StaticProblem(Bias, context.Signals.Find(output), frequencies))
            .Solve("sens", chosen, parameters, frequencies is null ? null : Frequencies.Vector(frequencies));
    }

    /// <summary>The circuit's course in time.</summary>
    public AnalysisResult Transient(TransientOptions options) =>
        Remedies.Run(ref context, on => new TransientAnalysis(on, options).Run());

    /// <summary>The periodic steady state, about which periodic AC and noise are taken.</summary>
    /// <param name="fundamental">Hz; by default the clocks' common frequency.</param>
    /// <param name="guess">A steady state of this or a similar deck to start from.</param>
    public SteadyState SteadyState(double? fundamental = null, SteadyState? guess = null) =>
        Keep(Remedies.Run(ref context, on => new SteadyStateSolver(on, fundamental).Solve(guess)));

    /// <summary>
    /// The steady state that continues a similar deck's, as when following a parameter in steps. It never starts afresh, so
    /// it fails quickly where the step is too long or that steady state has ceased to exist.
    /// </summary>
    /// <param name="guess">A steady state of a similar deck.</param>
    /// <param name="fundamental">Hz; by default the clocks' common frequency.</param>
    /// <exception cref="ConvergenceException">None was found near the guess.</exception>
    public SteadyState SteadyStateNear(SteadyState guess, double? fundamental = null) =>
        Keep(Remedies.Run(ref context, on => new SteadyStateSolver(on, fundamental).SolveNear(guess)));

    /// <summary>Runs a card. Periodic cards use the latest steady state, or find one.</summary>
    internal AnalysisResult Run(AnalysisCard card)
    {
        SteadyState Orbit() => latestSteadyState ?? SteadyState(deck.Analyses.OfType<PssCard>().FirstOrDefault()?.Fundamental);
        try
        {
            if (card is AcCard or PacCard or SensCard { Frequencies: not null } && context.Signals.Drive(null).Length == 0)
                context.Warn($"{card.Location}: no source has an ac value, so every response is zero.");
            return card switch
            {
                OpCard => OperatingPoint(),
                DcCard dc => Remedies.Run(ref context, on => new DcSweeper(deck, on).Run(dc.Inner, dc.Outer)),
                AcCard ac => Ac(ac.Frequencies),
                NoiseCard noise => Noise(noise.Output, noise.Input, noise.Frequencies),
                TranCard tran => Transient(new TransientOptions
                {
                    Step = tran.Step,
                    Stop = tran.Stop,
                    Start = tran.Start,
                    MaxStep = tran.MaxStep,
                    UseInitialConditions = tran.Uic,
                    Noise = tran.Noise,
                }),
                PssCard pss => SteadyState(pss.Fundamental),
                PacCard pac => PeriodicAc(Orbit(), pac),
                PnoiseCard { Phase: { } phase } sampled =>
                    Orbit().SampledNoise(sampled.Output, sampled.Input, phase, sampled.Frequencies),
                PnoiseCard pnoise => Orbit().Noise(pnoise.Output, pnoise.Input, pnoise.Frequencies),
                PxfCard pxf => Orbit().Transfer(pxf.Output, pxf.Frequencies, pxf.Sidebands),
                PstbCard pstb => Orbit().LoopGain(pstb.Probes, pstb.CommonMode, pstb.Frequencies),
                SensCard sens => Sensitivities(sens.Output, sens.Frequencies, sens.Parameters),
                PsensCard psens => Orbit().Sensitivities(
                    Quantities(psens), psens.Parameters, psens.Frequencies is { } swept ? Frequencies.Vector(swept) : null),
                _ => throw new System.Diagnostics.UnreachableException(),
            };
        }
        catch (InputException fault) when (fault.Location is null)
        {
            throw new InputException(card.Location, fault.Message);
        }
    }

    /// <summary>An element's operating-point quantities, such as gm; null if it reports none.</summary>
    internal IReadOnlyDictionary<string, double>? Observe(string element) =>
        Bias.Equations.Context.Observe(element, Bias.Equations, Bias.State, 0);

    private static PeriodicQuantity[] Quantities(PsensCard card) => card.Frequencies is not { } frequencies
        ? [PeriodicQuantity.Harmonic(card.Output, card.Harmonic)]
        : [.. frequencies.Select(frequency => card.Input is { } input
            ? PeriodicQuantity.Gain(card.Output, input, frequency)
            : PeriodicQuantity.Noise(card.Output, frequency))];

    private SteadyState Keep(SteadyState found)
    {
        found.Deck = deck;
        return latestSteadyState = found;
    }

    private static AnalysisResult PeriodicAc(SteadyState orbit, PacCard card)
    {
        AnalysisResult response = orbit.Ac(card.Frequencies, null, card.Sidebands);
        orbit.WarnOfModelKinks(card.Frequencies);
        return response;
    }
}
