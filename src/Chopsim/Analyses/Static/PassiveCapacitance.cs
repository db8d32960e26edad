using Chopsim.Circuits;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Static;

/// <summary>
/// A circuit's capacitances as plain two-terminal capacitors, for settling it in pseudo-time. Miller capacitors keep its
/// loops stable on the way, which shunts to ground do not; a transistor's one-way capacitances would add growing modes.
/// </summary>
internal sealed class PassiveCapacitance
{
    // To ground at every node, so that none can jump.
    private const double Least = 30e-15;

    private readonly int[] diagonalSlots;
    private readonly (int Row, int Slot, int Mirror)[] couplings;
    private readonly double[] coupled;

    public PassiveCapacitance(Circuit circuit)
    {
        SparsePattern pattern = circuit.Pattern;
        (diagonalSlots, coupled) = (circuit.DiagonalSlots, new double[circuit.Size]);
        var slotAt = Enumerable.Range(1, pattern.SlotCount - 1)
            .Where(slot => diagonalSlots[pattern.Rows[slot]] != 0 && pattern.Rows[slot] != pattern.Columns[slot])
            .ToDictionary(slot => (Row: pattern.Rows[slot], Column: pattern.Columns[slot]));
        couplings =
            [.. slotAt.Select(each => (each.Key.Row, each.Value, slotAt.GetValueOrDefault((each.Key.Column, each.Key.Row))))];
    }

    /// <summary>Adds the capacitances, times a rate in 1/s, to the conductances.</summary>
    public void AddTo(Evaluation evaluation, double rate)
    {
        Array.Clear(coupled);
        foreach (var (row, slot, mirror) in couplings)
        {
            double between = Math.Max(0, -Math.Max(evaluation.C[slot], evaluation.C[mirror]));
            evaluation.G[slot] -= rate * between;
            coupled[row] += between;
        }
        for (int node = 1; node < coupled.Length; node++)
        {
            if (diagonalSlots[node] is > 0 and var slot)
                evaluation.G[slot] += rate * (Least + Math.Max(coupled[node], Math.Abs(evaluation.C[slot])));
        }
    }
}
