using Chopsim.Amplifiers.Bench.Measurements;
using Chopsim.Amplifiers.Bench.Wiring;
using Chopsim.Amplifiers.Figures;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Bench;

/// <summary>An amplifier's measured figures, and the curves behind them.</summary>
public sealed class Datasheet
{
    private readonly Specimen specimen;
    private readonly Procedure[] channels;
    private readonly Resolver resolver;
    private readonly Curves curves;
    private readonly Lock gate = new();

    private Datasheet(Specimen specimen, FigureGroups groups, DatasheetOptions options)
    {
        (this.specimen, resolver) = (specimen, new Resolver(specimen));
        channels = [.. Enumerable.Range(0, options.FirstChannelOnly ? 1 : Testbench.Setup.Channels.Count)
            .Select(channel => new Procedure(new Session(specimen, channel, groups, options.IsSample)))];
        FigureDefinition[] wanted = [.. FigureTable.Of(groups)];
        foreach (var (index, channel) in channels.Index())
            channel.Run(wanted.Where(figure => index == 0 || !figure.IsShared));
        Figures = [.. FigureTable.All.Where(figure => !figure.OnlyIfLimited).Concat(channels[0].Details).Select(figure =>
            figure.Line().With([.. Measuring(figure).Select(channel => channel[figure])]))];
        curves = channels[0].Draw(options.Curves);
        Channels = [.. channels.Select((channel, index) =>
            new MeasuredChannel(channel.Session, index == 0 ? curves : channel.Draw(options.Curves)))];
        Faults = ByChannel(session => session.Faults);
        Warnings = [.. Faults.Concat(specimen.Warnings).Concat(ByChannel(session => session.Warnings)).Distinct()];
        IsStable = Stability.Worst(specimen).Orbit.IsStable;
    }

    /// <summary>The bench on which it was measured, with its setup.</summary>
    public Testbench Testbench => specimen.Bench;

    /// <summary>The steady state with the inputs at rest.</summary>
    public SteadyState SteadyState => specimen.Orbit;

    /// <summary>The circuit's temperature, °C.</summary>
    public double Temperature => specimen.Driven.Temperature;

    /// <summary>The frequency at which the first channel's ripple is read, Hz; null for a circuit with no clock.</summary>
    public double? ChoppingFrequency => Channels[0].ChoppingFrequency;

    /// <summary>
    /// Whether every disturbance dies away, both with ideal sources and behind the setup's electrode if it has one.
    /// </summary>
    public bool IsStable { get; }

    /// <summary>Every figure in reading order, those without a value too.</summary>
    public IReadOnlyList<Figure> Figures { get; }

    /// <summary>Every channel, in the setup's order.</summary>
    public IReadOnlyList<MeasuredChannel> Channels { get; }

    /// <summary>What each supply delivers.</summary>
    public IReadOnlyList<SupplyDraw> Supplies => curves.Supplies;

    /// <summary>The first channel's differential gain, V/V; null where it was not measured.</summary>
    public FrequencyResponse? Gain => curves.Gain;

    /// <summary>The first channel's differential input impedance, Ω; null where it was not measured.</summary>
    public FrequencyResponse? InputImpedance => curves.InputImpedance;

    /// <summary>The first channel's input-referred noise; null where it was not measured.</summary>
    public NoiseBudget? Noise => curves.Noise;

    /// <summary>The gain round each marked loop, by the loop's name; only with <see cref="DatasheetOptions.Curves"/>.</summary>
    public IReadOnlyDictionary<string, FrequencyResponse> LoopGains => curves.LoopGains;

    /// <summary>Each MOS transistor's operating point, averaged over the period.</summary>
    public IReadOnlyList<TransistorBias> Transistors => field ??= BiasTable.Of(specimen.Driven, SteadyState);

    /// <summary>The area of the transistors and capacitors.</summary>
    public AreaEstimate Area => field ??= Parts.Estimate();

    /// <summary>Why the circuit is plainly not working, as when its input devices are off; otherwise empty.</summary>
    public IReadOnlyList<string> Faults { get; }

    /// <summary>What the user should know about the deck and the measurement, starting with the <see cref="Faults"/>.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal ChipArea Parts => field ??= new ChipArea(specimen);

    /// <summary>
    /// A figure's value in the first channel, by its <see cref="FigureDefinition.Key"/>; null where it has none.
    /// </summary>
    /// <exception cref="InputException">No figure has that name.</exception>
    public double? this[string name] => (Figures.FirstOrDefault(figure => figure.Name == name) ?? throw new InputException(
        $"A datasheet has no figure '{name}'.{Spelling.Suggest(name, Figures.Select(figure => figure.Name))}")).Value;

    /// <summary>What is known of a figure, such as <see cref="FigureTable.Gain"/>.</summary>
    /// <param name="figure">Its row of the table.</param>
    /// <param name="channel">Counted from 0. A figure of the whole amplifier is the same for every channel.</param>
    public Reading this[FigureDefinition figure, int channel = 0]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(channel);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(channel, channels.Length);
            return Read(figure, _ => true)[figure.IsShared ? 0 : channel];
        }
    }

    /// <summary>Characterises an amplifier.</summary>
    /// <exception cref="InputException">The deck or its setup is wrong.</exception>
    /// <exception cref="ConvergenceException">The amplifier's steady state was not found.</exception>
    public static Datasheet Measure(Deck deck, DatasheetOptions? options = null)
    {
        options ??= new DatasheetOptions();
        var bench = new Testbench(deck, options.Setup, options.Simulation);
        return new Datasheet(new Specimen(bench, options.Guess), options.Groups ?? DefaultGroups(deck), options);
    }

    /// <summary>
    /// <see cref="FigureGroups.All"/>, or <see cref="FigureGroups.Basic"/> for a deck on which the further simulations would
    /// take minutes: one with transistors, or with a pulse source over eight times as fast as another.
    /// </summary>
    public static FigureGroups DefaultGroups(Deck deck)
    {
        // A pulse that is very slow is an enable or a reset, which the bench holds.
        double[] periods = [.. SourceWaveform.In(deck).Where(clock => clock is { Source.Shape: "pulse", IsVerySlow: false })
            .Select(clock => clock.Period).OfType<double>().DefaultIfEmpty(1)];
        bool slow = deck.Elements.Any(Connectivity.IsTransistor) || periods.Max() > 8.5 * periods.Min();
        return slow ? FigureGroups.Basic : FigureGroups.All;
    }

    /// <summary>
    /// A figure in each channel that has one of its own, measured more finely where a reading does not suffice.
    /// </summary>
    internal Reading[] Read(FigureDefinition figure, Func<Reading, bool> suffices)
    {
        lock (gate)
        {
            return [.. Measuring(figure).Select(channel =>
            {
                if (figure.OnlyIfLimited)
                    channel.Run([figure]);
                return resolver.Resolve(channel.Session, figure, channel[figure], suffices);
            })];
        }
    }

    private IEnumerable<Procedure> Measuring(FigureDefinition figure) => channels.Take(figure.IsShared ? 1 : channels.Length);

    /// <summary>Each message once, naming its channel unless every channel has it.</summary>
    private string[] ByChannel(Func<Session, IEnumerable<string>> messages) =>
    [
        .. from channel in channels
           from message in messages(channel.Session)
           group channel.Session.Channel + 1 by message into same
           select same.Count() == channels.Length
               ? same.Key
               : $"Channel{(same.Count() > 1 ? "s" : "")} {string.Join(", ", same)}: {same.Key}",
    ];
}
