using System.Text;
using Chopsim.Amplifiers.Bench.Wiring;
using Chopsim.Netlists;
using static Chopsim.Amplifiers.Bench.PinConnection;

namespace Chopsim.Amplifiers.Bench.Subcircuits;

/// <summary>Writes the lines that call a subcircuit and connect its pins. Each pin's node has the pin's name.</summary>
internal sealed class Harness
{
    private const int MostListed = 12;
    private const double LongestDefaultEdge = 1e-9, DefaultEdgeShare = 0.01;

    private readonly string name, path;
    private readonly IReadOnlyList<string> pins;
    private readonly string[] input, output;
    private readonly Dictionary<string, PinConnection> connections = [];
    private readonly Dictionary<string, string> words = [];
    private readonly HashSet<string> sources = [];
    private readonly StringBuilder lines = new();

    public Harness(SubcircuitSetup setup, SubcircuitFile file, string path)
    {
        (name, this.path) = (setup.Name.ToLowerInvariant(), path);
        pins = file.Pins.GetValueOrDefault(name) ?? throw NoSuchSubcircuit(file);
        (input, output) = (Lower(setup.Input), Lower(setup.Output));
        foreach (var (pin, connection) in setup.Pins)
        {
            if (!connections.TryAdd(pin.ToLowerInvariant(), connection))
                throw new InputException($"Pin '{pin}' is connected twice.");
        }
        string[] known = [.. pins.Union(file.GlobalNodes)];
        if (input.Concat(output).Concat(connections.Keys).FirstOrDefault(pin => !known.Contains(pin)) is { } unknown)
            throw new InputException(
                $"'{name}' has no pin '{unknown}'.{Spelling.Suggest(unknown, known)} Its pins are {Listed(known)}.");
        foreach (var (pin, connection) in connections)
            Check(pin, connection);
        CheckAllConnected();
    }

    /// <summary>The pins that are held at a voltage, and the supplies that ramp up to one.</summary>
    private (string Pin, double Volts)[] Voltages => field ??= [.. connections.Where(pair => !IsGroundNode(pair.Key))
        .Select(pair => (pair.Key, pair.Value switch
        {
            Voltage(var volts) => volts,
            Waveform(var text) when LikelyTerminals.IsSupply(pair.Key) => Level(pair.Key, text),
            _ => 0,
        }))];

    /// <summary>The highest pin voltage, as its parameter, so that clocks and inputs follow a supply that is swept.</summary>
    private string? HighRail => Rail(Voltages.Where(pin => pin.Volts > 0).OrderByDescending(pin => pin.Volts));

    private string LowRail => Rail(Voltages.Where(pin => pin.Volts < 0).OrderBy(pin => pin.Volts)) ?? "0";

    public string Text()
    {
        Add($".title {name} in {Path.GetFileName(path).ReplaceLineEndings(" ")}");
        // An extractor's negative capacitor is an error of its subtraction, never a part of the design.
        Add($".options passivecaps");
        Add($"xdut {string.Join(' ', pins)} {name}");
        var supplies = new List<(string Pin, double Volts, string Source)>();
        foreach (var (pin, connection) in connections.Where(pair => !IsGroundNode(pair.Key))
            .OrderByDescending(pair => pair.Value is Voltage && LikelyTerminals.IsSupply(pair.Key)))
        {
            switch (connection)
            {
                case Voltage(var volts):
                    supplies.Add((pin, Math.Abs(volts), Connect('v', pin, volts)));
                    break;
                case Current(var amperes):
                    Connect('i', pin, amperes);
                    break;
                case Load(var farads):
                    Connect('c', pin, farads);
                    break;
                case Waveform(var text):
                    string source = Element('v', pin);
                    Add($"{source} {pin} 0 {text}");
                    if (LikelyTerminals.IsSupply(pin))
                        supplies.Add((pin, Math.Abs(Level(pin, text)), source));
                    break;
                case Clock clock:
                    Add($"{Element('v', pin)} {pin} 0 {Pulse(pin, clock)}");
                    break;
            }
        }
        foreach (string pin in input)
            Add($"{Element('v', pin)} {pin} 0 dc {{({HighRail ?? "0"} + {LowRail})/2}}");

        // Where no pin is named like a supply, the one furthest from ground is it.
        supplies.RemoveAll(supply => supply.Volts == 0);
        string[] named = [.. supplies.Where(supply => LikelyTerminals.IsSupply(supply.Pin)).Select(supply => supply.Source)
            .Concat(supplies.Exists(supply => LikelyTerminals.IsSupply(supply.Pin)) ? []
                : supplies.OrderByDescending(supply => supply.Volts).Take(1).Select(supply => supply.Source))];
        Add($".amplifier input={string.Join(',', input)} output={string.Join(',', output)}");
        if (named.Length > 0)
            Add($"+ supply={string.Join(',', named)}");
        return lines.ToString();
    }

    private static string[] Lower(IEnumerable<string> names) =>
        [.. names.Select(pin => pin.Trim().ToLowerInvariant()).Where(pin => !IsGroundNode(pin))];

    private static bool IsGroundNode(string pin) => pin is "gnd" or Connectivity.Ground;

    private static string Listed(string[] names, int most = 64) =>
        string.Join(", ", names.Take(most)) + (names.Length > most ? $" and {names.Length - most} more" : "");

    private void Add(FormattableString line) => lines.Append(FormattableString.Invariant(line)).Append('\n');

    private string? Rail(IOrderedEnumerable<(string Pin, double Volts)> furthestFirst) => furthestFirst
        .ThenByDescending(pin => LikelyTerminals.IsSupply(pin.Pin))
        .Select(pin => connections[pin.Pin] is Voltage ? Parameter(pin.Pin) : FormattableString.Invariant($"({pin.Volts:R})"))
        .FirstOrDefault();

    private static double Level(string pin, string waveform)
    {
        Deck alone = Deck.Parse($"waveform\nvsupply pin 0 {waveform}\n", name: $"the waveform of '{pin}'");
        return SourceWaveform.In(alone) is [var found] ? found.StartUp[^1].Value : alone.Elements[0].Value ?? 0;
    }

    private string Connect(char kind, string pin, double value)
    {
        string element = Element(kind, pin);
        Add($".param {Parameter(pin)}={value:R}");
        Add($"{element} {(kind == 'i' ? $"0 {pin}" : $"{pin} 0")} {{{Parameter(pin)}}}");
        return element;
    }

    private string Parameter(string pin) => $"pin_{Word(pin)}";

    /// <summary>The pin's name with its element's letter in front, unless it starts with that: vdd's source is vdd.</summary>
    private string Element(char kind, string pin)
    {
        string element = Word(pin)[0] == kind ? Word(pin) : kind + Word(pin);
        while (!sources.Add(element))
            element += "_";
        return element;
    }

    /// <summary>A pin's name, such as <c>trim[0]</c>, in letters that a parameter may have.</summary>
    private string Word(string pin)
    {
        if (words.TryGetValue(pin, out string? word))
            return word;
        word = string.Concat(pin.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
        while (words.ContainsValue(word))
            word += "_";
        return words[pin] = word;
    }

    private string Pulse(string pin, Clock clock)
    {
        double period = 1 / clock.Frequency, edge = clock.Edge ?? Math.Min(LongestDefaultEdge, DefaultEdgeShare * period);
        if (!(edge > 0 && edge < period * Math.Min(clock.Duty, 1 - clock.Duty)))
            throw new InputException(
                $"The edges of the clock on '{pin}' must be above zero, and shorter than its high and low times.");
        string high = clock.High is { } top ? FormattableString.Invariant($"{top:R}")
            : HighRail ?? throw new InputException(
                $"The clock on '{pin}' needs high=VOLTS, since no pin has a positive voltage.");
        string low = clock.Low is { } bottom ? FormattableString.Invariant($"{bottom:R}") : LowRail;
        var (idle, active) = clock.Inverted ? (high, low) : (low, high);
        double delay = period * (clock.Phase / 360 - Math.Floor(clock.Phase / 360));
        return FormattableString.Invariant(
            $"pulse({{{idle}}} {{{active}}} {delay:R} {edge:R} {edge:R} {clock.Duty * period - edge:R} {period:R})");
    }

    private void Check(string pin, PinConnection connection)
    {
        string? fault = connection switch
        {
            _ when input.Contains(pin) => "is an input, which the bench drives; --common-mode sets its level",
            not (Load or Current or Open) when output.Contains(pin) => "is an output, so it takes only a load or a current",
            not (Voltage(0) or Open) when IsGroundNode(pin) => "is ground, as in SPICE, so it can only be at 0 V",
            Voltage(var volts) when !double.IsFinite(volts) => "needs a finite voltage",
            Current(var amperes) when !double.IsFinite(amperes) => "needs a finite current",
            Load(not (>= 0 and <= 1)) => "needs a load from 0 to 1 F",
            Waveform(var text) when text.Any(char.IsControl) => "needs its waveform on one line",
            Clock { Frequency: not (> 0 and <= 1e12) } => "needs a clock frequency above zero and up to 1 THz",
            Clock { Duty: not (> 0 and < 1) } => "needs a duty cycle between 0 and 1, such as 0.47 or 47%",
            Clock clock when !double.IsFinite(clock.Phase + (clock.High ?? 0) + (clock.Low ?? 0)) =>
                "needs a finite phase and levels",
            _ => null,
        };
        if (fault is not null)
            throw new InputException($"Pin '{pin}' {fault}.");
    }

    private void CheckAllConnected()
    {
        string[] free = [.. pins.Where(pin => !IsGroundNode(pin) && connections.GetValueOrDefault(pin) is null or Load)
            .Except([.. input, .. output])];
        string[] likelyInput = input.Length == 0 ? LikelyTerminals.Inputs(free) : [];
        string[] likelyOutput = output.Length == 0 ? LikelyTerminals.Outputs([.. free.Except(likelyInput)]) : [];
        string[] loose = [.. free.Except([.. likelyInput, .. likelyOutput, .. connections.Keys])];
        if (loose.Length == 0 && input.Length > 0 && output.Length > 0)
            return;
        string[] unnamed =
            [.. new[] { ("input", input), ("output", output) }.Where(port => port.Item2.Length == 0).Select(port => port.Item1)];
        string terminals = unnamed.Length == 0 ? "" : $"Nothing names the {string.Join(" or the ", unnamed)} of '{name}'. ";
        string unconnected = loose.Length == 0 ? ""
            : $"Nothing is connected to {(loose.Length > 1 ? "pins" : "pin")} {Listed(loose)}. "
            + "Give each a --voltage, a --current or a --clock, or leave it --open.";
        throw new InputException((terminals + unconnected).TrimEnd()).Suggesting(
        [
            .. Option(input, "--input", likelyInput), .. Option(output, "--output", likelyOutput),
            .. loose.Take(64).SelectMany(LikelyConnection),
        ]);

        static string[] Option(string[] given, string option, string[] likely) =>
            given.Length > 0 ? [] : [option, likely.Length > 0 ? string.Join(',', likely) : "PLUS,MINUS"];
    }

    private static string[] LikelyConnection(string pin) =>
        LikelyTerminals.IsGround(pin) ? ["--voltage", $"{pin}=0"]
        : LikelyTerminals.IsClock(pin) ? ["--clock", $"{pin}=HZ"]
        : pin.StartsWith('i') ? ["--current", $"{pin}=AMPS"]
        : ["--voltage", $"{pin}=VOLTS"];

    // An extractor writes the top cell last.
    private InputException NoSuchSubcircuit(SubcircuitFile file) => new(file.Pins.Count == 0
        ? $"'{path}' defines no subcircuit."
        : $"'{path}' has no subcircuit '{name}'.{Spelling.Suggest(name, file.Pins.Keys)} "
            + $"It has {Listed([.. file.Pins.Keys.Reverse()], MostListed)}.");
}
