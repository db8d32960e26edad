namespace Chopsim.Circuits;

/// <summary>
/// Finds the groups of nodes that neither a DC path nor a chain of capacitances ties to ground, so that nothing fixes
/// their common voltage.
/// </summary>
internal sealed class FloatingGroups
{
    private readonly Circuit circuit;
    private readonly DisjointSets groups;
    private readonly HashSet<int> needed = [];

    public FloatingGroups(Circuit circuit)
    {
        (this.circuit, groups) = (circuit, new DisjointSets(circuit.Size));
        // Taken at small, unequal voltages, since a nonlinear capacitance may vanish at exactly zero.
        var (g, c) = circuit.Jacobians([.. Enumerable.Range(0, circuit.Size).Select(i => 0.01 * Math.Sin(i))]);
        All = Find(c);
        FindNeeded(g);
    }

    /// <summary>Each group's nodes, lowest first.</summary>
    public int[][] All { get; }

    /// <summary>Whether the common voltage matters: something reads it, or a current source drives it.</summary>
    public bool IsNeeded(int[] group) => needed.Contains(groups.Find(group[0]));

    private int[][] Find(double[] capacitances)
    {
        var (rows, columns) = (circuit.Pattern.Rows, circuit.Pattern.Columns);
        bool[] onIsland = new bool[circuit.Size];
        foreach (Island island in circuit.Islands)
        {
            foreach (int node in island.Nodes)
            {
                onIsland[node] = true;
                groups.Join(node, island.Nodes[0]);
            }
        }
        int[] slots = [.. Enumerable.Range(0, rows.Length)
            .Where(s => onIsland[rows[s]] && onIsland[columns[s]] && capacitances[s] != 0)];
        foreach (int slot in slots)
            groups.Join(rows[slot], columns[slot]);

        // Raising a whole group by a volt changes its total charge only through capacitance that leaves it.
        double[] outward = new double[circuit.Size], total = new double[circuit.Size];
        foreach (int slot in slots)
        {
            outward[groups.Find(rows[slot])] += capacitances[slot];
            total[groups.Find(rows[slot])] += Math.Abs(capacitances[slot]);
        }
        return [.. circuit.Islands.SelectMany(island => island.Nodes).Order().GroupBy(groups.Find)
            .Where(group => !(Math.Abs(outward[group.Key]) > 1e-14 * total[group.Key])).Select(group => group.ToArray())];
    }

    private void FindNeeded(double[] conductances)
    {
        var floating = All.Select(group => groups.Find(group[0])).ToHashSet();
        needed.UnionWith(Enumerable.Range(1, conductances.Length - 1)
            .Where(slot => floating.Contains(groups.Find(circuit.Pattern.Columns[slot])))
            .GroupBy(slot => (circuit.Pattern.Rows[slot], Group: groups.Find(circuit.Pattern.Columns[slot])))
            .Where(row => Math.Abs(row.Sum(slot => conductances[slot])) > 1e-9 * row.Sum(slot => Math.Abs(conductances[slot])))
            .Select(row => row.Key.Group));
        var straddlers = circuit.DiscreteStates.Select(state => state.Controls).Concat(circuit.Islands
            .SelectMany(island => island.Feeds).Select(IReadOnlyList<int> (feed) => [feed.Plus, feed.Minus]));
        foreach (int[] touched in straddlers.Select(nodes => nodes.Select(groups.Find).Distinct().ToArray()))
        {
            if (touched.Length > 1)
                needed.UnionWith(touched);
        }
    }
}
