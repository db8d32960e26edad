using System.Numerics;
using System.Text;
using Chopsim.Amplifiers.Bench.Wiring;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Bench;

/// <summary>
/// An amplifier's deck with its own input sources taken out, ready to be driven at the same common-mode level.
/// </summary>
public sealed class Testbench
{
    internal const double LowestFrequency = 1e-6, HighestFrequency = 1e12;

    private readonly Deck undriven;
    private readonly Connectivity wiring;
    private readonly double[] levels;
    private readonly string prefix = "bench_";
    private readonly List<string> warnings = [];

    /// <summary>Prepares a deck.</summary>
    /// <param name="deck">The amplifier, with or without sources on its inputs.</param>
    /// <param name="setup">Null reads the deck's <c>.amplifier</c> cards.</param>
    /// <param name="simulation">Threads, progress and cancellation for every analysis.</param>
    /// <exception cref="InputException">The setup does not fit the deck, or its input sources cannot be replaced.</exception>
    public Testbench(Deck deck, AmplifierSetup? setup = null, SimulationOptions? simulation = null)
    {
        wiring = new Connectivity(deck.Elements);
        Setup = Checked(setup ?? AmplifierSetup.Read(deck));
        Simulation = simulation ?? new SimulationOptions();
        while (wiring.HasNameStarting(prefix))
            prefix += "_";

        var drivers = new InputDrivers(wiring, Setup);
        ReplacedElements = [.. drivers.Removed.Select(element => element.Name)];
        if (drivers.Removed.All(element => element.Shape is null) && deck.Cards("pss") is [DeckCard card, ..])
        {
            string? text = card.Values.GetValueOrDefault("fund") ?? (card.Words is [string word] ? word : null);
            StatedFundamental = text is null ? null : card.Evaluate(text);
        }
        var startUp = new StartUpSources(deck, Setup, ReplacedElements, StatedFundamental);
        if (startUp.Deck != deck)
            (deck, wiring) = (startUp.Deck, new Connectivity(startUp.Deck.Elements));
        warnings.AddRange(startUp.Warnings);

        var original = new InputLevels(deck, wiring, Simulation);
        // An input that has neither a source nor a bias resistor has no level of its own.
        levels = [.. Setup.Channels.Select(channel => Setup.CommonModeLevel ?? channel.Input
            .Where(node => drivers.DrivenNode(node) is not null || wiring.At(node).Any(element => element.Kind == 'r'))
            .Select(original.At).DefaultIfEmpty(0).Average())];
        undriven = deck.Without(ReplacedElements);

        if (drivers.Indirect.Any())
        {
            warnings.Add($"The deck drives {string.Join(" and ", drivers.Indirect)} through series elements. The bench drives "
                + $"the named nodes directly and leaves out {string.Join(", ", ReplacedElements)}; to measure with the series "
                + $"elements, name {string.Join(",", drivers.Indirect.Select(drivers.DrivenNode))} as the input.");
        }
        if (Setup.CommonModeLevel is null && Setup.Channels[0].Input.All(node => drivers.DrivenNode(node) is null))
        {
            warnings.Add($"No ideal source drives {string.Join(" or ", Setup.Channels[0].Input)}, so the bench holds the input "
                + $"at {Engineering.Brief(levels[0], "V")}. Give another level with --common-mode, or common_mode= on the card.");
        }
    }

    /// <summary>The setup, with its names in their flat spelling.</summary>
    public AmplifierSetup Setup { get; }

    /// <summary>The deck's elements that the bench leaves out: the input sources and what served only them.</summary>
    public IReadOnlyList<string> ReplacedElements { get; }

    /// <summary>What the user should know about the replacement.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The source that moves all inputs together.</summary>
    public string CommonModeSource => $"v{prefix}cm";

    internal SimulationOptions Simulation { get; }

    internal Connectivity Wiring => wiring;

    /// <summary>From the deck's <c>.pss</c> card, unless it may have been meant for a signal that the bench took out.</summary>
    internal double? StatedFundamental { get; }

    /// <summary>The source that sets a channel's differential input.</summary>
    public string DifferentialSource(int channel = 0) => $"v{prefix}in{channel}";

    /// <summary>A channel's output as a signal name, such as <c>v(op,om)</c>.</summary>
    public string Output(int channel = 0) => $"v({string.Join(',', Setup.Channels[channel].Output)})";

    /// <summary>The DC level of a channel's inputs, V.</summary>
    public double CommonModeLevel(int channel = 0) => levels[channel];

    /// <summary>The deck with the bench's sources attached.</summary>
    /// <param name="stimulus">Null holds the inputs at their common-mode level.</param>
    public Deck Drive(Stimulus? stimulus = null)
    {
        stimulus ??= new Stimulus();
        var lines = new StringBuilder($"{CommonModeSource} {prefix}cm 0 {stimulus.CommonMode}\n");
        foreach (var (index, channel) in Setup.Channels.Index())
        {
            string signal = index == 0 ? stimulus.Differential : stimulus.FurtherChannels.ElementAtOrDefault(index - 1) ?? "dc 0";
            Add($"{DifferentialSource(index)} {prefix}in{index} 0 {signal}");
            Add($"v{prefix}level{index} {prefix}level{index} {prefix}cm dc {levels[index]:R}");
            foreach (var (side, input) in channel.Input.Index())
            {
                string name = Side(index, side);
                Electrode? electrode = side == 0 ? stimulus.Electrodes.Plus : stimulus.Electrodes.Minus;
                double share = channel.Input.Count == 1 ? 1 : side == 0 ? 0.5 : -0.5;
                Add($"e{name} {(electrode is null ? input : name)} {prefix}level{index} {prefix}in{index} 0 {share}");
                if (electrode is null)
                    continue;
                string contact = electrode.SeriesResistance > 0 ? $"{name}_skin" : name;
                if (electrode.SeriesResistance > 0)
                    Add($"r{contact} {name} {contact} {electrode.SeriesResistance:R}");
                Add($"r{name} {contact} {input} {electrode.Resistance:R}");
                if (electrode.Capacitance > 0)
                    Add($"c{name} {contact} {input} {electrode.Capacitance:R}");
            }
        }
        return undriven.WithLines(lines.ToString());

        void Add(FormattableString line) => lines.Append(FormattableString.Invariant(line)).Append('\n');
    }

    /// <summary>
    /// The periodic steady state of a driven deck. With no periodic source, the chopping frequency or any period serves.
    /// </summary>
    /// <param name="driven">From <see cref="Drive"/>, perhaps edited further.</param>
    /// <param name="guess">The steady state of a similar deck, to start from.</param>
    /// <exception cref="ConvergenceException">No steady state was found.</exception>
    public SteadyState Solve(Deck driven, SteadyState? guess = null) => Solve(new Simulator(driven, Simulation), guess);

    internal SteadyState Solve(Simulator simulator, SteadyState? guess)
    {
        if (simulator.Clocks.Count == 0)
        {
            return simulator.SteadyState(
                StatedFundamental ?? Setup.Channels[0].ChoppingFrequency ?? 100 * Setup.Band.High, guess);
        }
        // A parameter may have moved the clocks away from a fundamental that the deck gives as a number.
        bool fits = simulator.Clocks.All(clock =>
            clock.Frequency / StatedFundamental is > 0.5 and double cycles && Math.Abs(cycles / Math.Round(cycles) - 1) < 1e-5);
        return simulator.SteadyState(fits ? StatedFundamental : null, guess);
    }

    /// <summary>A channel's differential gain, V/V.</summary>
    /// <param name="orbit">The steady state of a deck from <see cref="Drive"/>.</param>
    /// <param name="frequencies">Hz.</param>
    /// <param name="channel">The channel's index.</param>
    public FrequencyResponse Gain(SteadyState orbit, IReadOnlyList<double> frequencies, int channel = 0)
    {
        ResultVector gain = orbit.Transfer(Output(channel), frequencies)[DifferentialSource(channel)];
        return new FrequencyResponse(frequencies, [.. frequencies.Select((_, i) => gain[i])]);
    }

    /// <summary>
    /// A channel's differential input impedance, Ω, with the electrodes where the deck was driven through them.
    /// </summary>
    /// <param name="orbit">The steady state of a deck from <see cref="Drive"/>.</param>
    /// <param name="frequencies">Hz.</param>
    /// <param name="channel">The channel's index.</param>
    public FrequencyResponse InputImpedance(SteadyState orbit, IReadOnlyList<double> frequencies, int channel = 0)
    {
        AnalysisResult response = orbit.Ac(frequencies, DifferentialSource(channel));
        // A source's current flows into its positive terminal, so the amplifier draws its negative.
        ResultVector plus = response[$"i(e{Side(channel, 0)})"];
        ResultVector? minus = Setup.Channels[channel].Input.Count > 1 ? response[$"i(e{Side(channel, 1)})"] : null;
        return new FrequencyResponse(frequencies,
            [.. frequencies.Select((_, i) => minus is null ? -Complex.One / plus[i] : 2 / (minus[i] - plus[i]))]);
    }

    internal string OwnName(string name) => prefix + name;

    internal static (double Low, double High) Checked((double Low, double High) band) =>
        band.Low >= LowestFrequency && band.High > band.Low && band.High <= HighestFrequency
            ? band
            : throw new InputException("The band must rise from a low to a high frequency, between 1 µHz and 1 THz. "
                + "It cannot start at 0, where flicker noise has no limit.");

    private string Side(int channel, int side) => $"{prefix}{(side == 0 ? 'p' : 'm')}{channel}";

    private AmplifierSetup Checked(AmplifierSetup setup)
    {
        if (setup.Channels.Count == 0)
            throw new InputException("An amplifier needs at least one channel.");
        return setup with
        {
            Channels = [.. setup.Channels.Select(c => c with { Input = wiring.Port(c.Input), Output = wiring.Port(c.Output) })],
            Supplies = wiring.VoltageSources(setup.Supplies),
            Band = Checked(setup.Band),
            MismatchedElements = wiring.ValuedElements(setup.MismatchedElements),
            Loops = [.. setup.Loops.Select(loop => loop with { Probes = wiring.VoltageSources(loop.Probes) })],
        };
    }
}
