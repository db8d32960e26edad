using Chopsim.Analyses.TimeDomain;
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

    /// <summary>Warns, and returns true, where negative capacitors give the circuit a growing mode at this bias.</summary>
    public static bool NegativeCapacitance(Equations equations, CircuitState state, double time)
    {
        if (!equations.Circuit.Capacitors.Any(each => each.Farads < 0))
            return false;
        // Another bias would only name much the same capacitors again.
        SimulationContext context = equations.Context;
        context.NegativeCapacitors ??= NegativeCapacitors.At(equations.Circuit, equations.Evaluate(state, time).C);
        if (context.NegativeCapacitors.Length > 0)
            context.Warn(Describe(context.NegativeCapacitors));
        return context.NegativeCapacitors.Length > 0;
    }

    public static string Describe(Capacitor[] negative) => $"{negative[0].Element.Location}: "
        + $"{Topology.Names(negative.Select(each => each.Element.Name))} {(negative.Length == 1 ? "leaves" : "leave")} a net "
        + $"negative capacitance ({Engineering.Format(negative[0].Farads, "F", 3)}{(negative.Length == 1 ? "" : " at worst")}), "
        + "which makes a circuit unstable. If an extractor wrote that, "
        + $"'.options {NegativeCapacitors.Option}' raises it to zero.";

    /// <summary>Warns where the deck's gmin is more than a tenth of a node's conductance in every one of the states.</summary>
    public static void Gmin(Equations equations, IEnumerable<(CircuitState State, double Time)> states)
    {
        if (equations.Gmin == 0 || equations.Context.IsLinear)
            return;
        double[] share = GminShares(equations, [.. states]);
        if (share.Any(each => each > 0))
        {
            equations.Context.Warn($"gmin = {Engineering.Format(equations.Gmin, "S")} carries "
                + $"{equations.Context.Signals.Worst(i => share[i])}: "
                + "it is over a tenth of the conductance there. Lower it, or leave it out.");
        }
    }

    /// <summary>
    /// Warns of what gmin does to a steady state, or of what ngspice's would: to a node that leakage alone holds, or within
    /// one period to a charge that is held.
    /// </summary>
    public static void Gmin(Equations equations, IReadOnlyList<Step> period)
    {
        (CircuitState State, double Time)[] states = [.. period
            .Where(step => step.Length > (period[^1].End - period[0].Start) / 30)
            .DefaultIfEmpty(period[0]).Select(step => (step.EndState, step.End))];
        Gmin(equations, states);
        if (GminDrift.For(equations) is not { } drift)
            return;
        // Inside a cell, such a node matters if it stores a signal, as the gate behind a pseudo-resistor does.
        const double StoringFarads = 50e-15;
        Circuit circuit = equations.Circuit;
        double[] share = GminShares(equations with { Gmin = DefaultGmin.Siemens }, states);
        double[] c = equations.Evaluate(states[0].State, states[0].Time).C;
        double Score(int i) =>
            DefaultGmin.IsJudged(circuit.Unknowns[i]) || c[circuit.DiagonalSlots[i]] > StoringFarads ? share[i] : 0;
        if (Enumerable.Range(1, circuit.Size - 1).Any(i => Score(i) > 0))
        {
            DefaultGmin.Warn(equations.Context, $"the leakage that holds {equations.Context.Signals.Worst(Score)}");
            return;
        }
        foreach (Step step in period)
            drift.Add(step);
        drift.Finish();
    }

    // Each node's least share of gmin in its conductance, where that is over a tenth. Nodes that a series resistance or a
    // closed switch ever joins count as one.
    private static double[] GminShares(Equations equations, (CircuitState State, double Time)[] states)
    {
        const double JoiningSiemens = 1e-6;
        Circuit circuit = equations.Circuit;
        var (rows, columns) = (circuit.Pattern.Rows, circuit.Pattern.Columns);
        int[] slots = [.. Enumerable.Range(1, rows.Length - 1)
            .Where(slot => circuit.Unknowns[rows[slot]].IsVoltage && circuit.Unknowns[columns[slot]].IsVoltage)];
        var slotAt = slots.ToDictionary(slot => (rows[slot], columns[slot]));
        double[][] conductances = [.. states.Select(each => equations.Evaluate(each.State, each.Time).G)];
        var joined = new DisjointSets(circuit.Size);
        foreach (int slot in slots)
        {
            if (slotAt.TryGetValue((columns[slot], rows[slot]), out int mirror)
                && conductances.Any(g => Math.Max(g[slot], g[mirror]) < -JoiningSiemens))
            {
                joined.Join(rows[slot], columns[slot]);
            }
        }
        // A source or an inductor lies between the nodes that its current enters and that its equation reads.
        var entries = Enumerable.Range(1, rows.Length - 1).Select(slot => (Row: rows[slot], Column: columns[slot])).ToHashSet();
        foreach (var ends in entries.Where(entry => circuit.Unknowns[entry.Row].IsVoltage
            && !circuit.Unknowns[entry.Column].IsVoltage && entries.Contains((entry.Column, entry.Row)))
            .GroupBy(entry => entry.Column))
        {
            joined.Join(ends.First().Row, ends.Count() > 1 ? ends.Last().Row : 0);
        }
        slots = [.. slots.Where(slot => joined.Find(rows[slot]) is > 0 and var group && group == joined.Find(columns[slot]))];
        double[] Totals(double[] g)
        {
            double[] total = new double[circuit.Size];
            foreach (int slot in slots)
                total[joined.Find(rows[slot])] += g[slot];
            return total;
        }

        double[] junctions = Totals(circuit.Junctions());
        double[][] totals = [.. conductances.Select(Totals)];
        double Share(int group) =>
            junctions[group] < 1e-3 ? 0 : equations.Gmin * junctions[group] / totals.Max(each => Math.Abs(each[group]));
        return [.. Enumerable.Range(0, circuit.Size).Select(i => Share(joined.Find(i)) is > 0.1 and var share ? share : 0)];
    }
}
