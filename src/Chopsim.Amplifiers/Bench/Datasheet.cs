using Chopsim.Amplifiers.Bench.Measurements;
using Chopsim.Amplifiers.Bench.Wiring;
using Chopsim.Amplifiers.Figures;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Bench;

/// <summary>An amplifier's measured figures, and the curves behind them.</summary>
public sealed class Datasheet
{
    private readonly Deck driven;

    internal Datasheet(Measurement measurement) => (Testbench, SteadyState, driven) = (measurement.Bench, measurement.Orbit, measurement.Driven);

    /// <summary>The bench on which it was measured, with its setup.</summary>
    public Testbench Testbench { get; }

    /// <summary>The steady state with the inputs at rest.</summary>
    public SteadyState SteadyState { get; }

    /// <summary>The circuit's temperature, °C.</summary>
    public double Temperature => driven.Temperature;

    /// <summary>The frequency at which ripple is read, Hz; null for a circuit with no clock.</summary>
    public double? ChoppingFrequency { get; internal init; }

    /// <summary>
    /// Whether every disturbance dies away, both with ideal sources and behind the setup's electrode if it has one.
    /// </summary>
    public bool IsStable { get; internal init; }

    /// <summary>Every figure in reading order, those without a value too.</summary>
    public IReadOnlyList<Figure> Figures { get; internal init; } = [];

    /// <summary>What each supply delivers.</summary>
    public IReadOnlyList<SupplyDraw> Supplies { get; internal init; } = [];

    /// <summary>The differential gain, V/V; null where it was not measured.</summary>
    public FrequencyResponse? Gain { get; internal init; }

    /// <summary>The differential input impedance, Ω; null where it was not measured.</summary>
    public FrequencyResponse? InputImpedance { get; internal init; }

    /// <summary>The input-referred noise; null where it was not measured.</summary>
    public NoiseBudget? Noise { get; internal init; }

    /// <summary>The gain round each marked loop, by the loop's name; only with <see cref="DatasheetOptions.Curves"/>.</summary>
    public IReadOnlyDictionary<string, FrequencyResponse> LoopGains { get; internal init; } =
        new Dictionary<string, FrequencyResponse>();

    /// <summary>Each MOS transistor's operating point, averaged over the period.</summary>
    public IReadOnlyList<TransistorBias> Transistors => field ??= BiasTable.Of(driven, SteadyState);

    /// <summary>The area of the transistors and capacitors.</summary>
    public AreaEstimate Area => field ??= BiasTable.Area(driven, SteadyState, Transistors);

    /// <summary>What the user should know about the deck and the measurement.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>A figure's value by its name, such as <c>gain_db</c>; null where it has none.</summary>
    /// <exception cref="InputException">No figure has that name.</exception>
    public double? this[string name] => (Figures.FirstOrDefault(figure => figure.Name == name) ?? throw new InputException(
        $"A datasheet has no figure '{name}'.{Spelling.Suggest(name, Figures.Select(figure => figure.Name))}")).Value;

    /// <summary>What is known of a figure, such as <see cref="FigureTable.Gain"/>.</summary>
    public Reading this[FigureDefinition figure] => Figures.FirstOrDefault(each => each.Name == figure.Key)?.Reading
        ?? Reading.Absent(Absence.NotRequested, Figure.NotRequested);

    /// <summary>Characterises an amplifier.</summary>
    /// <exception cref="InputException">The deck or its setup is wrong.</exception>
    /// <exception cref="ConvergenceException">The amplifier's steady state was not found.</exception>
    public static Datasheet Measure(Deck deck, DatasheetOptions? options = null)
    {
        options ??= new DatasheetOptions();
        var bench = new Testbench(deck, options.Setup, options.Simulation);
        return Procedure.Run(
            new Measurement(bench, options.Guess), options.Groups ?? DefaultGroups(deck), options.Curves, options.IsSample);
    }

    /// <summary>
    /// <see cref="FigureGroups.All"/>, or <see cref="FigureGroups.Basic"/> for a deck on which the further simulations would
    /// take minutes: one with transistors, or with a pulse source over eight times as fast as another.
    /// </summary>
    public static FigureGroups DefaultGroups(Deck deck)
    {
        double[] periods = [.. deck.Elements.Where(element => element.Shape == "pulse")
            .Select(clock => clock.ShapeArguments.ElementAtOrDefault(6)).Where(period => period > 0).DefaultIfEmpty(1)];
        bool slow = deck.Elements.Any(Connectivity.IsTransistor) || periods.Max() > 8.5 * periods.Min();
        return slow ? FigureGroups.Basic : FigureGroups.All;
    }
}
