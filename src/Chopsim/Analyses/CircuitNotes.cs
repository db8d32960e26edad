using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Results;

namespace Chopsim.Analyses;

/// <summary>Warnings about what, other than the drawn circuit, sets a node.</summary>
internal static class CircuitNotes
{
    public static void Islands(SimulationContext context, IEnumerable<Island> islands)
    {
        var firstNodes = islands.Select(island => island.Nodes[0]).ToHashSet();
        if (firstNodes.Count > 0)
        {
            context.Warn($"Only capacitors join {context.Signals.Worst(i => firstNodes.Contains(i) ? 1 : 0)} "
                + $"to the rest of the circuit ({firstNodes.Count} such in all); each is taken to hold no net charge. "
                + "An .ic value sets another in .tran and .pss.");
        }
    }

    /// <summary>Warns where the deck's gmin is more than a tenth of a node's conductance in every one of the states.</summary>
    public static void Gmin(Equations equations, IEnumerable<(CircuitState State, double Time)> states)
    {
        if (equations.Gmin == 0 || equations.Context.IsLinear)
            return;
        Circuit circuit = equations.Circuit;
        double[] share = [.. circuit.Unknowns.Select(unknown => unknown.Kind == UnknownKind.Branch ? 0 : 1.0)];
        int[] owner = Owners(circuit, equations.Evaluate(states.First().State, states.First().Time).G);
        foreach (var (state, time) in states)
        {
            double[] with = Leakage(circuit, owner, equations.Evaluate(state, time).G);
            double[] without = Leakage(circuit, owner, (equations with { Gmin = 0 }).Evaluate(state, time).G);
            for (int i = 1; i < share.Length; i++)
                share[i] = Math.Min(share[i], with[i] == 0 ? 0 : Math.Abs(1 - without[i] / with[i]));
        }
        foreach (IndependentSource source in circuit.Sources.Where(source => !circuit.Unknowns[source.Minus].IsVoltage))
        {
            for (int slot = 1; slot < circuit.Pattern.SlotCount; slot++)
            {
                if (circuit.Pattern.Rows[slot] == source.Minus)
                    share[circuit.Pattern.Columns[slot]] = 0;
            }
        }
        if (share.Skip(1).Any(each => each > 0.1))
        {
            equations.Context.Warn($"gmin = {Engineering.Format(equations.Gmin, "S")} carries "
                + $"{equations.Context.Signals.Worst(i => share[i] > 0.1 ? share[i] : 0)}: "
                + "it is over a tenth of the conductance there. Lower it, or leave it out.");
        }
    }

    // A node inside a device counts with the terminal behind its series resistance, which is its strongest neighbour.
    private static int[] Owners(Circuit circuit, double[] g)
    {
        int[] owner = [.. Enumerable.Range(0, circuit.Size)];
        double[] strongest = new double[circuit.Size];
        for (int slot = 1; slot < g.Length; slot++)
        {
            int row = circuit.Pattern.Rows[slot], column = circuit.Pattern.Columns[slot];
            if (circuit.Unknowns[row].Kind == UnknownKind.InternalNode && column != row
                && -g[slot] > Math.Max(strongest[row], g[circuit.DiagonalSlots[row]] / 2))
            {
                (owner[row], strongest[row]) = (column, -g[slot]);
            }
        }
        return owner;
    }

    private static double[] Leakage(Circuit circuit, int[] owner, double[] g)
    {
        double[] total = new double[circuit.Size];
        for (int slot = 1; slot < g.Length; slot++)
        {
            if (owner[circuit.Pattern.Rows[slot]] == owner[circuit.Pattern.Columns[slot]])
                total[owner[circuit.Pattern.Rows[slot]]] += g[slot];
        }
        return total;
    }
}
