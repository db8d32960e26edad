using Chopsim.Netlists;
using Chopsim.Netlists.Syntax;
using Chopsim.Results;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Readings;

/// <summary>
/// <c>.probe alli</c>, <c>i()</c>, <c>vd()</c> and <c>p()</c> on the top level's elements and instances. As in ngspice, a
/// current is read by a 0 V source in series with the pin, so it is known in an AC analysis too.
/// </summary>
internal sealed class Probes
{
    private readonly Deck deck;
    private readonly Dictionary<string, Part> parts;
    private readonly OrderedDictionary<(Part Part, int Pin), string> ammeters = [];
    private readonly OrderedDictionary<string, Func<AnalysisResult, Vector?>> signals = [];

    public Probes(Workspace workspace, Deck deck)
    {
        this.deck = deck;
        parts = deck.Flat.Elements.Where(element => element.Kind != 'k' && !element.Name.Contains('.', StringComparison.Ordinal))
            .Select(Part.Of).Concat(deck.Calls.Select(call => new Part(call.Name, call.Ports, call.Nodes, HasBranch: false)))
            .DistinctBy(part => part.Name).ToDictionary(part => part.Name);
        foreach (DeckCard card in deck.Cards("probe").Where(card => card.Scope.Caller is null))
        {
            foreach (string name in LoadedCircuit.SavedNames(card.Statement.Rest, card.Location).DefaultIfEmpty("alli"))
            {
                if (Handles(card, name, deck))
                    workspace.Attempt(card.Location, () => Add(name), $"{name} is not probed.");
            }
        }
    }

    /// <summary>The elements of two pins that <c>i(name)</c> names.</summary>
    public List<string> NamedElements { get; } = [];

    /// <summary>Whether a word of a card is a probe's, and not just the name of a signal to save.</summary>
    public static bool Handles(DeckCard card, string name, Deck deck) =>
        card is { Name: "probe", Scope.Caller: null } && name switch
        {
            "alli" or "<alli>" or "all" or ['v', 'd', '(', .., ')'] or ['p', '(', .., ')'] => true,
            ['i', '(', .. var inside, ')'] => !deck.Flat.Elements.Any(element => element.Name == ElementName.FromNgspice(inside)
                && (Part.Of(element).HasBranch || inside.Contains('.', StringComparison.Ordinal))),
            _ => false,
        };

    /// <summary>The deck with the ammeters in it.</summary>
    public Deck Wire() => ammeters.Count == 0 ? deck : deck
        .WithLines(string.Concat(ammeters.Select(each => $"v{each.Value} {each.Key.Part.Nodes[each.Key.Pin]} {each.Value} 0\n")))
        .WithAlterations(ammeters.Select(each => (each.Key.Part.Name, Moved(each.Key.Pin, each.Value))));

    /// <summary>A result of the wired deck, with the probes' signals in place of the ammeters' own.</summary>
    public AnalysisResult Read(AnalysisResult wired)
    {
        HashSet<string> hidden = [.. ammeters.Values.SelectMany(name => (string[])[$"v({name})", $"i(v{name})"])];
        return new AnalysisResult(wired.Type, [.. wired.Vectors.Where(vector => !hidden.Contains(vector.Name)),
            .. signals.Select(signal => signal.Value(wired)?.ToResult(signal.Key)).OfType<ResultVector>()]);
    }

    private static Func<Field[], Field[]> Moved(int pin, string node) => fields =>
        [.. fields[..(pin + 1)], new Field(null, node, fields[0].Location), .. fields[(pin + 2)..]];

    private void Add(string probe)
    {
        string[] inside = probe.EndsWith(')') ? probe[(probe.IndexOf('(', StringComparison.Ordinal) + 1)..^1].Split(',') : [];
        switch (probe[0], inside)
        {
            case (_, []):
                foreach (Part part in parts.Values)
                    AddCurrents(part);
                break;
            case ('i', [var name]):
                AddCurrents(Find(name));
                if (parts[name].Pins.Count == 2 && name[0] != 'x')
                    NamedElements.Add(name);
                break;
            case ('i', [var name, var pin]):
                AddCurrent(Find(name), parts[name].Pin(pin));
                break;
            case ('p', [var name]):
                AddPower(Find(name));
                break;
            case ('v', [_] or [_, _]):
                var (label, plus, minus) = Difference(inside);
                signals[$"v(vd_{label})"] = result => Vector.Of(result[$"v({plus},{minus})"]);
                break;
            default:
                throw new CommandException("Write i(device), i(device,pin), p(device), vd(device) or vd(device:pin:pin).");
        }
    }

    private (string Label, string Plus, string Minus) Difference(string[] inside)
    {
        switch (inside.Select(half => half.Split(':')).ToArray())
        {
            case [[var name]] when Find(name).Nodes is [var plus, var minus]:
                return (name, plus, minus);
            case [[var name, var first, var second]]:
                var (from, to) = (End(name, first), End(name, second));
                return ($"{name}:{from.Pin}:{to.Pin}", from.Node, to.Node);
            case [[var one, var first], [var other, var second]]:
                (from, to) = (End(one, first), End(other, second));
                return ($"{one}:{from.Pin}_{other}:{to.Pin}", from.Node, to.Node);
            case [[var plus], [var minus]]:
                return ($"{plus}:{minus}", Node(plus), Node(minus));
            default:
                throw new CommandException("Write vd(device) for two pins, vd(device:pin:pin) or vd(device:pin,device:pin).");
        }

        (string Pin, string Node) End(string name, string pin) => pin == "0" ? (pin, pin)
            : (Find(name).Pins[parts[name].Pin(pin)], parts[name].Nodes[parts[name].Pin(pin)]);

        string Node(string name) => name == "gnd" || deck.Flat.Elements.Any(element => element.Nodes.Contains(name))
            ? name : throw new CommandException($"There is no node '{name}'.");
    }

    private void AddCurrents(Part part)
    {
        if (part.Pins.Count != 2)
        {
            for (int pin = 0; pin < part.Pins.Count; pin++)
                AddCurrent(part, pin);
        }
        else if (!part.HasBranch)
        {
            signals[$"i({part.Name})"] = Ammeter(part, 0);
        }
    }

    private void AddCurrent(Part part, int pin) => signals[$"i({part.Name}:{part.Pins[pin]})"] = Ammeter(part, pin);

    // The sum over the pins of voltage times inward current. A small-signal analysis has no such product.
    private void AddPower(Part part)
    {
        var currents = part.Pins.Select((_, pin) => Ammeter(part, pin)).ToList();
        signals[$"{part.Name}:power"] = result =>
        {
            var pins = currents
                .Select((current, pin) => (Amps: current(result).Real, Volts: result[$"v({part.Nodes[pin]})"].Real)).ToList();
            return result.Type == "ac" ? null
                : Vector.Reals(result.Vectors[0].Count, point => pins.Sum(pin => pin.Volts[point] * pin.Amps[point]));
        };
    }

    private Func<AnalysisResult, Vector> Ammeter(Part part, int pin)
    {
        ammeters.TryAdd((part, pin), $"probe#{ammeters.Count}");
        return result => Vector.Of(result[$"i(v{ammeters[(part, pin)]})"]);
    }

    private Part Find(string name) => parts.GetValueOrDefault(name)
        ?? throw new CommandException($"The top level has no element or instance '{name}'.{Spelling.Suggest(name, parts.Keys)}");

    private sealed record Part(string Name, IReadOnlyList<string> Pins, IReadOnlyList<string> Nodes, bool HasBranch)
    {
        public static Part Of(FlatElement element)
        {
            string[] pins = element.Kind switch
            {
                'm' => ["d", "g", "s", "b"],
                'q' => ((string[])["c", "b", "e", "s"])[..element.Nodes.Count],
                'd' => ["a", "c"],
                _ => ["n1", "n2"],
            };
            return new Part(element.Name, pins, [.. element.Nodes.Take(pins.Length)],
                element.Kind == 'l' || new DeckElement(element).SetsVoltage);
        }

        /// <summary>A pin's place, from its number or its name.</summary>
        public int Pin(string name) =>
            (int.TryParse(name, out int number) && number <= Pins.Count ? number - 1 : Pins.ToList().IndexOf(name))
            is >= 0 and int place ? place
            : throw new CommandException($"'{Name}' has no pin '{name}'; its pins are {string.Join(", ", Pins)}.");
    }
}
