using System.CommandLine;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Netlists;

namespace Chopsim.Cli.Commands;

/// <summary>The options that put a subcircuit with no testbench, such as an extracted layout, on the bench.</summary>
internal sealed class SubcircuitOptions
{
    private const string ClockForm =
        "PIN=HZ, then any of phase=DEGREES, duty=SHARE, inverted, high=VOLTS, low=VOLTS, edge=SECONDS";

    private readonly Option<string> subcircuit =
        new("--subckt") { HelpName = "NAME", Description = "Measure this subcircuit of the file, such as an extracted layout." };
    private readonly Option<string[]> voltage =
        Repeated("--voltage", "PIN=VOLTS,...", "With --subckt: hold pins at voltages, or give one a waveform such as pwl(...).");
    private readonly Option<string[]> current = Repeated("--current", "PIN=AMPS,...", "With --subckt: currents into pins.");
    private readonly Option<string[]> clock = Repeated("--clock", "PIN=HZ,...", $"With --subckt: a clock. {ClockForm}.");
    private readonly Option<string[]> load =
        Repeated("--load", "PIN=FARADS,...", "With --subckt: capacitors from pins to ground.");
    private readonly Option<string[]> open = Repeated("--open", "PIN,...", "With --subckt: pins to leave unconnected.");
    private readonly Option<string[]> models =
        Repeated("--models", "FILE[,SECTION]", "With --subckt: a model file to load, or one .lib section of it.");
    private readonly Option<string>? corner;

    /// <param name="command">The command that gets the options.</param>
    /// <param name="withCorner">False for a command that has a --corner of its own.</param>
    public SubcircuitOptions(Command command, bool withCorner = true)
    {
        Array.ForEach<Option>([subcircuit, voltage, current, clock, load, open, models], command.Add);
        if (withCorner)
            command.Add(corner = new("--corner")
            {
                HelpName = "NAME",
                Description = "With --subckt: the process corner, such as ss."
            });
    }

    /// <summary>The amplifier that the command's argument names: with --subckt, that subcircuit of the file.</summary>
    public AmplifierSource Load(Invocation call, string amplifier, AmplifierOptions terminals)
    {
        if (call.Value(subcircuit) is not { } name)
        {
            Option?[] own = [voltage, current, clock, load, open, models, corner];
            return own.FirstOrDefault(option => call.GivenOptions.Any(given => given.Name == option?.Name)) is { } stray
                ? throw new InputException($"{stray.Name} needs --subckt NAME.")
                : AmplifierSource.Load(amplifier, call.DeckOptions(), call.Process);
        }
        Dictionary<string, string> given = terminals.Overrides(call);
        var setup = new SubcircuitSetup(name)
        {
            Input = given.GetValueOrDefault("input")?.Split(',') ?? [],
            Output = given.GetValueOrDefault("output")?.Split(',') ?? [],
            Pins = Pins(call),
            Process = call.Process is null ? null : OpenProcess.Get(call.Process),
            Models = [.. Texts(call, models).Select(text => File.Exists(text) || text.LastIndexOf(',') is not (> 0 and var comma)
                ? (text, null) : (text[..comma], (string?)text[(comma + 1)..]))],
            Corner = corner is null ? null : call.Value(corner),
        };
        Deck deck = AmplifierSource.NamingTheSetting(call.DeckOptions(), options => setup.Load(amplifier, options));
        if (!given.ContainsKey("common_mode"))
            call.Warn("The inputs rest halfway between the supplies. Give another level with --common-mode.");
        return new AmplifierSource(deck, null);
    }

    private static Option<string[]> Repeated(string name, string value, string description) =>
        new(name) { HelpName = value, Description = $"{description} May be repeated." };

    private static string[] Texts(Invocation call, Option<string[]> option) => call.Value(option) ?? [];

    private static (string Pin, string Value) Pair(Option option, string item) =>
        item.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } pin, { Length: > 0 } value]
            ? (pin, value)
            : throw new InputException($"{option.Name} needs {option.HelpName}, not '{item}'.");

    private static double Number(Option option, string pin, string text) =>
        SpiceNumber.TryParse(text.TrimEnd('%'), out double value)
            ? value / (text.EndsWith('%') ? 100 : 1)
            : throw new InputException($"{option.Name} {pin}: '{text}' is not a number.");

    private Dictionary<string, PinConnection> Pins(Invocation call)
    {
        var pins = new Dictionary<string, PinConnection>(StringComparer.OrdinalIgnoreCase);
        foreach (var (pin, text) in Pairs(voltage))
            Add(pin, text.EndsWith(')') ? new PinConnection.Waveform(text)
                : new PinConnection.Voltage(Number(voltage, pin, text)));
        foreach (var (pin, text) in Pairs(current))
            Add(pin, new PinConnection.Current(Number(current, pin, text)));
        foreach (var (pin, text) in Pairs(load))
            Add(pin, new PinConnection.Load(Number(load, pin, text)));
        foreach (string pin in Texts(call, open).SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries)))
            Add(pin, new PinConnection.Open());
        foreach (string[] items in Texts(call, clock).Select(text => text.Split(',', StringSplitOptions.TrimEntries)))
        {
            var (pin, rate) = Pair(clock, items[0]);
            if (rate.EndsWith("MHz", StringComparison.Ordinal) || rate.EndsWith('M'))
                throw new InputException(
                    $"--clock {pin}: in SPICE M means milli. For megahertz write {rate[..rate.IndexOf('M')]}meg.");
            Add(pin, items.Skip(1)
                .Aggregate(new PinConnection.Clock(Number(clock, pin, rate)), (sofar, item) => With(sofar, pin, item)));
        }
        return pins;

        IEnumerable<(string, string)> Pairs(Option<string[]> option) =>
            Texts(call, option).SelectMany(DeckCard.Split).Select(item => Pair(option, item));

        void Add(string pin, PinConnection connection)
        {
            if (!pins.TryAdd(pin, connection))
                throw new InputException($"Pin '{pin}' is connected twice.");
        }
    }

    private PinConnection.Clock With(PinConnection.Clock wave, string pin, string item) =>
        item.ToLowerInvariant().Split('=', 2, StringSplitOptions.TrimEntries) switch
        {
            ["inverted"] => wave with { Inverted = true },
            ["phase", var text] => wave with { Phase = Number(clock, pin, text) },
            ["duty", var text] => wave with { Duty = Number(clock, pin, text) },
            ["high", var text] => wave with { High = Number(clock, pin, text) },
            ["low", var text] => wave with { Low = Number(clock, pin, text) },
            ["edge", var text] => wave with { Edge = Number(clock, pin, text) },
            _ => throw new InputException(
                $"--clock {pin}: '{item}' is not understood. Give one --clock for each pin: {ClockForm}."),
        };
}
