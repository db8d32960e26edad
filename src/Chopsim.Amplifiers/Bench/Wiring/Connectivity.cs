using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Bench.Wiring;

/// <summary>Which elements of a flat deck meet at each node, and checks of the names that a user gives.</summary>
internal sealed class Connectivity(IReadOnlyList<DeckElement> elements)
{
    public const string Ground = "0";

    private readonly Dictionary<string, DeckElement> byName = elements.ToDictionary(element => element.Name);

    private readonly ILookup<string, DeckElement> byNode = elements
        .SelectMany(element => element.Nodes.Concat(element.SensedNodes).Distinct(), (element, name) => (element, name))
        .ToLookup(pair => pair.name, pair => pair.element);

    public bool HasTransistors => elements.Any(IsTransistor);

    public DeckElement this[string name] => byName[name];

    /// <summary>The elements that connect to a node or read it.</summary>
    public IEnumerable<DeckElement> At(string node) => byNode[node];

    /// <summary>The elements that read an element's current.</summary>
    public IEnumerable<DeckElement> Readers(DeckElement read) =>
        elements.Where(element => element.SensedElements.Contains(read.Name));

    /// <summary>The ideal voltage sources, independent or controlled, that have an output terminal on a node.</summary>
    public IEnumerable<DeckElement> SourcesAt(string node) =>
        At(node).Where(element => element.SetsVoltage && Spans(element, node));

    /// <summary>Whether the node is one of the element's first two terminals.</summary>
    public static bool Spans(DeckElement element, string node) =>
        element.Nodes.Count >= 2 && (element.Nodes[0] == node || element.Nodes[1] == node);

    public static string FarEnd(DeckElement element, string node) => element.Nodes[element.Nodes[0] == node ? 1 : 0];

    public static bool IsTransistor(DeckElement element) => element.Kind is 'm' or 'q' or 'j';

    public static bool IsPassive(DeckElement element) => element.Kind is 'r' or 'c' or 'l';

    public bool HasNameStarting(string prefix) =>
        byName.Keys.Any(name => name.AsSpan(1).StartsWith(prefix))
        || byNode.Any(node => node.Key.StartsWith(prefix, StringComparison.Ordinal));

    /// <summary>The ideal voltage sources that lead from one node to another, in order; null where none do.</summary>
    public List<DeckElement>? SourcePath(string from, string to)
    {
        var paths = new Dictionary<string, List<DeckElement>> { [from] = [] };
        var waiting = new Queue<string>([from]);
        while (waiting.TryDequeue(out string? node))
        {
            if (node == to)
                return paths[node];
            foreach (DeckElement source in SourcesAt(node))
            {
                if (paths.TryAdd(FarEnd(source, node), [.. paths[node], source]))
                    waiting.Enqueue(FarEnd(source, node));
            }
        }
        return null;
    }

    /// <summary>One or two nodes in their flat spelling. A second node that is ground is dropped.</summary>
    public IReadOnlyList<string> Port(IReadOnlyList<string> names)
    {
        string[] nodes = [.. names.Select(name => name.ToLowerInvariant() is var node && node != "gnd" ? node : Ground)];
        if (nodes.Length is not (1 or 2) || nodes.Contains(""))
            throw new InputException("Give two nodes, PLUS,MINUS, or one for a single-ended signal.");
        if (nodes[0] == Ground)
            throw new InputException("The first node cannot be ground.");
        if (nodes is [string plus, string minus] && plus == minus)
            throw new InputException($"Both nodes are '{plus}'.");
        nodes = [.. nodes.Where(node => node != Ground)];
        if (nodes.FirstOrDefault(node => !At(node).Any(element => element.Nodes.Contains(node))) is { } missing)
        {
            throw new InputException(byName.TryGetValue(missing, out DeckElement? element)
                ? $"'{missing}' is an element, not a node. Its nodes are {string.Join(", ", element.Nodes)}."
                : $"The deck has no node '{missing}'.{Spelling.Suggest(missing, elements.SelectMany(e => e.Nodes).Distinct())}");
        }
        return nodes;
    }

    public IReadOnlyList<string> VoltageSources(IReadOnlyList<string> names) =>
        Named(names, element => element.Kind == 'v', "voltage source", name =>
            SourcesAt(name).FirstOrDefault(source => source.Kind == 'v') is { } source
                ? $" That is a node; the source on it is '{source.Name}'."
                : null);

    public IReadOnlyList<string> ValuedElements(IReadOnlyList<string> names) =>
        Named(names, element => element.Value is not null, "element with a constant value", _ => null);

    private string[] Named(IReadOnlyList<string> names, Func<DeckElement, bool> fits, string what, Func<string, string?> hint)
    {
        string[] flat = [.. names.Select(name => name.ToLowerInvariant()).Distinct()];
        if (flat.FirstOrDefault(name => !byName.TryGetValue(name, out DeckElement? element) || !fits(element)) is { } missing)
        {
            throw new InputException($"The deck has no {what} named '{missing}'."
                + (hint(missing) ?? Spelling.Suggest(missing, elements.Where(fits).Select(element => element.Name))));
        }
        return flat;
    }
}
