using Chopsim.Devices;
using Chopsim.Netlists;

namespace Chopsim.Circuits;

/// <summary>Finds the faults of connection that would leave the equations singular, and names them.</summary>
internal static class Topology
{
    private const int MostNamesShown = 8;

    public static void RefuseVoltageLoops(CircuitBuilder builder)
    {
        var joined = new DisjointSets(builder.Unknowns.Count);
        var tree = new List<FlatElement>();
        foreach (FlatElement element in builder.Netlist.Elements.Where(FixesVoltage))
        {
            if (!joined.Join(builder.Terminal(element, 0), builder.Terminal(element, 1)))
            {
                if (element.Nodes[0] == element.Nodes[1])
                    throw element.Fault($"is shorted: both of its ends are on node '{element.Nodes[0]}'.");
                throw element.Fault($"closes a loop of voltage sources and inductors with {Names(PathAcross(element, tree))}, "
                    + "so the current around it is undefined. Remove one, or add a series resistance.");
            }
            tree.Add(element);
        }
    }

    public static List<Island> FindIslands(CircuitBuilder builder)
    {
        var joined = new DisjointSets(builder.Unknowns.Count);
        foreach (var (a, b) in builder.DcPaths)
            joined.Join(a, b);
        var islands = Enumerable.Range(0, builder.Unknowns.Count)
            .Where(node => builder.Unknowns[node].IsVoltage && joined.Find(node) != 0)
            .GroupBy(joined.Find);
        return [.. islands.Select(nodes =>
            new Island([.. nodes], [.. builder.Sources.Where(source => Crosses(source, nodes.Key))]))];

        bool Crosses(IndependentSource source, int island) =>
            (joined.Find(source.Plus) == island) != (joined.Find(source.Minus) == island);
    }

    /// <summary>Refuses a current or voltage that is read, or given a starting value, but that no element defines.</summary>
    public static void RefuseUndefinedUnknowns(Circuit circuit)
    {
        var nodes = circuit.Netlist.Elements.SelectMany(element => element.Nodes).Append("0").ToHashSet();
        bool[] hasEquation = new bool[circuit.Size];
        foreach (int row in circuit.Pattern.Rows)
            hasEquation[row] = true;
        foreach (var (index, unknown) in circuit.Unknowns.Index())
        {
            if (unknown.Kind == UnknownKind.Node)
                RequireNode(unknown.Name, unknown.Location);
            else if (unknown.Kind == UnknownKind.Branch && !hasEquation[index])
                throw UndefinedCurrent(circuit.Netlist, unknown);
        }
        foreach (NodeSetting setting in circuit.Netlist.InitialConditions.Concat(circuit.Netlist.NodeSets))
            RequireNode(setting.Node, setting.Location);

        void RequireNode(string name, SourceLocation location)
        {
            if (!nodes.Contains(name))
                throw new InputException(location, $"There is no node '{name}'.{Spelling.Suggest(name, nodes)}");
        }
    }

    /// <summary>
    /// The floating groups whose common voltage does not matter, such as a layout's dummies; refuses those where it does.
    /// </summary>
    public static int[][] Dummies(Circuit circuit)
    {
        if (circuit.Islands.Count == 0)
            return [];
        var floating = new FloatingGroups(circuit);
        bool hasGround = circuit.Netlist.Elements.Any(element => element.Nodes.Contains("0"));
        if (floating.All.FirstOrDefault(group => !hasGround || floating.IsNeeded(group)) is { } needed)
            throw Floating(circuit, Drawn(circuit, needed), hasGround);
        return floating.All;
    }

    public static string DescribeDummies(Circuit circuit, int[][] groups)
    {
        Unknown[] nodes = Drawn(circuit, groups.SelectMany(group => group));
        return $"{Floats(nodes)} Nothing else depends on that, so " + (groups.Length == 1
            ? $"'{nodes[0].Name}' is put at 0 V." : $"one node in each of the {groups.Length} groups is put at 0 V.");
    }

    /// <summary>Warns of nodes with one connection, which is how a misspelt node name shows.</summary>
    public static IEnumerable<string> LooseEnds(Circuit circuit, IEnumerable<int> dummies)
    {
        var connections = circuit.Netlist.Elements.SelectMany(element => element.Nodes.Select(node => (node, element)))
            .ToLookup(terminal => terminal.node, terminal => terminal.element);
        var loose = connections.Where(node => node.Key != "0" && node.Count() == 1 && !IsProbe(node.First(), node.Key))
            .ToDictionary(node => node.Key, node => node.First());
        foreach (int control in circuit.DiscreteStates.SelectMany(each => each.Controls).Concat(dummies))
            loose.Remove(circuit.Unknowns[control].Name);

        // An expression that reads a node connects to it too, and shows as an entry in another element's row.
        for (int slot = 1; slot < circuit.Pattern.SlotCount && loose.Count > 0; slot++)
        {
            Unknown row = circuit.Unknowns[circuit.Pattern.Rows[slot]], column = circuit.Unknowns[circuit.Pattern.Columns[slot]];
            if (column.Kind == UnknownKind.Node && loose.TryGetValue(column.Name, out var owner) && !BelongsTo(row, owner))
                loose.Remove(column.Name);
        }
        foreach (var (node, element) in loose.Take(MostNamesShown))
        {
            string suggestion = SuggestNode(node, connections.Select(other => other.Key));
            yield return $"{element.Location}: Node '{node}' is connected only to '{element.Name}'.{suggestion}";
        }
        if (loose.Count > MostNamesShown)
            yield return $"{loose.Count - MostNamesShown} more nodes have only one connection.";
    }

    public static bool FixesVoltage(FlatElement element) =>
        element.Behaviour is { } behaviour ? behaviour.Quantity == 'v' : element.Kind is 'v' or 'e' or 'h' or 'l';

    // The unloaded output of a controlled voltage source is there to be looked at.
    private static bool IsProbe(FlatElement element, string node) =>
        FixesVoltage(element) && element.Kind is not ('v' or 'l') && (element.Nodes[0] == node || element.Nodes[1] == node);

    private static bool BelongsTo(Unknown unknown, FlatElement element) =>
        unknown.Kind == UnknownKind.Node ? element.Nodes.Contains(unknown.Name) : unknown.Name.Split('#')[0] == element.Name;

    // The elements of a forest that lead from one end of the closing element to the other.
    private static IEnumerable<string> PathAcross(FlatElement closing, List<FlatElement> forest)
    {
        var edges = forest.SelectMany(element => new[] { (element, from: 0, to: 1), (element, from: 1, to: 0) })
            .ToLookup(edge => edge.element.Nodes[edge.from], edge => (edge.element, to: edge.element.Nodes[edge.to]));
        var reachedBy = new Dictionary<string, (string Element, string From)> { [closing.Nodes[0]] = default };
        var pending = new Queue<string>([closing.Nodes[0]]);
        while (pending.TryDequeue(out string? node))
        {
            foreach (var (element, to) in edges[node])
            {
                if (reachedBy.TryAdd(to, (element.Name, node)))
                    pending.Enqueue(to);
            }
        }
        for (string node = closing.Nodes[1]; node != closing.Nodes[0]; node = reachedBy[node].From)
            yield return reachedBy[node].Element;
    }

    private static InputException UndefinedCurrent(FlatNetlist netlist, Unknown branch) => new(branch.Location,
        netlist.Elements.Any(element => element.Name == branch.Name)
            ? $"The current of '{branch.Name}' cannot be sensed. Put a 0 V source in series, and sense that."
            : $"There is no voltage source '{branch.Name}' to sense."
                + Spelling.Suggest(branch.Name, netlist.Elements.Where(FixesVoltage).Select(element => element.Name)));

    private static Unknown[] Drawn(Circuit circuit, IEnumerable<int> nodes) =>
        [.. nodes.Select(node => circuit.Unknowns[node]).Where(node => node.Kind == UnknownKind.Node)];

    private static string Floats(Unknown[] nodes) =>
        (nodes.Length == 1 ? $"Node '{nodes[0].Name}' floats" : $"Nodes {Names(nodes.Select(node => node.Name))} float")
        + ": no DC path and no capacitance leads to ground.";

    private static InputException Floating(Circuit circuit, Unknown[] nodes, bool hasGround)
    {
        if (!hasGround)
            return new(nodes[0].Location, $"Nothing is connected to ground, so node '{nodes[0].Name}' floats. Name one node 0.");
        var others = circuit.Unknowns.Skip(1).Where(other => other.Kind == UnknownKind.Node).Except(nodes)
            .Select(other => other.Name);
        return new InputException(nodes[0].Location, Floats(nodes) + SuggestNode(nodes[0].Name, others));
    }

    // Very short names, and numbered ones such as net7, are close to their neighbours without being misspelt.
    private static string SuggestNode(string node, IEnumerable<string> others) =>
        node.Length <= 2 ? "" : Spelling.Suggest(node, others.Where(other => Stem(other) != Stem(node)));

    private static string Stem(string node) => string.Concat(node.Where(letter => !char.IsAsciiDigit(letter)));

    public static string Names(IEnumerable<string> names)
    {
        string[] all = [.. names];
        string shown = string.Join(", ", all.Take(MostNamesShown).Select(name => $"'{name}'"));
        return all.Length > MostNamesShown ? $"{shown} and {all.Length - MostNamesShown} more" : shown;
    }
}
