using Chopsim.Circuits;

namespace Chopsim.Analyses;

/// <summary>
/// A billionth of a node's capacitance, up to 10 aF, to ground where it has none there. Without it the common-mode voltage
/// of a flying capacitor between open switches is lost to rounding in a short step.
/// </summary>
internal sealed class StrayCapacitance((int Node, int Slot, double Farads)[] strays, bool[] storesEnergy)
{
    private const double Fraction = 1e-9;

    // A testbench's coupling capacitor of a farad must not load its nodes.
    private const double MostFarads = 1e-17;

    /// <summary>Whether some charge or flux depends on each unknown.</summary>
    public bool[] StoresEnergy => storesEnergy;

    public static StrayCapacitance Of(Circuit circuit)
    {
        double[] rest = circuit.Jacobians(new double[circuit.Size]).C;
        double[] grounded = Grounded(circuit, rest);
        bool[] stores = new bool[circuit.Size];
        for (int slot = 1; slot < rest.Length; slot++)
            stores[circuit.Pattern.Columns[slot]] |= rest[slot] != 0;
        return new StrayCapacitance(
            [.. circuit.DiagonalSlots
                .Select((slot, node) => (node, slot, farads: Math.Min(Fraction * rest[slot], MostFarads)))
                .Where(stray => double.IsFinite(stray.farads) && Math.Abs(grounded[stray.node]) < stray.farads)],
            stores);
    }

    /// <summary>Each node's capacitance to ground: its row's sum.</summary>
    public static double[] Grounded(Circuit circuit, double[] capacitance)
    {
        double[] sums = new double[circuit.Size];
        int[] rows = circuit.Pattern.Rows;
        for (int slot = 1; slot < rows.Length; slot++)
            sums[rows[slot]] += capacitance[slot];
        return sums;
    }

    public void Load(ReadOnlySpan<double> x, Evaluation into)
    {
        foreach (var (node, slot, farads) in strays)
        {
            into.Q[node] += farads * x[node];
            into.C[slot] += farads;
        }
    }
}
