using Chopsim.Devices;
using Chopsim.Numerics;

namespace Chopsim.Circuits;

/// <summary>
/// Finds the negative capacitors, as layout extractors write, that leave the capacitance matrix with a negative
/// eigenvalue and so give the circuit a growing mode. With P the rest of the matrix, and column k of B the nodes of
/// negative capacitor k times the root of its size, the whole is passive where I - Bᵀ P⁻¹ B is positive definite.
/// A Cholesky factorisation takes the capacitors from the weakest up, and blames each that fails as a pivot.
/// </summary>
internal sealed class NegativeCapacitors
{
    public const string Option = "passivecaps";

    // The factorisation is dense, so beyond this many only the strongest are examined.
    private const int MostExamined = 1500;
    private const double LeastFarads = 1e-24;

    private readonly Circuit circuit;
    private readonly DisjointSets tied;
    private readonly Capacitor[] capacitors, negative;

    private NegativeCapacitors(Circuit circuit)
    {
        // Nodes that a voltage source joins move as one.
        (this.circuit, tied) = (circuit, circuit.TiedNodes());
        // An extractor takes back with one line what it overcounted in another, so parallel capacitors count together.
        capacitors = [.. circuit.Capacitors.GroupBy(each => Pair(each.Plus, each.Minus))
            .Where(pair => pair.Key.A != pair.Key.B)
            .Select(pair => pair.MinBy(each => each.Farads)! with { Farads = pair.Sum(each => each.Farads) })];
        negative = [.. capacitors.Where(each => each.Farads < 0)];
    }

    /// <summary>The offenders among the capacitances at one bias, each with its pair's net value; worst first.</summary>
    public static Capacitor[] At(Circuit circuit, double[] capacitances) => circuit.Capacitors.Any(each => each.Farads < 0)
        ? new NegativeCapacitors(circuit).Offenders(capacitances, deviceShare: 1, leastPivot: 1e-9) : [];

    /// <summary>Those that may offend at some bias: a semiconductor is trusted with half its capacitance at rest.</summary>
    public static Capacitor[] AtAnyBias(Circuit circuit) => circuit.Capacitors.Any(each => each.Farads < 0)
        ? new NegativeCapacitors(circuit).Offenders(circuit.Jacobians(new double[circuit.Size]).C, 0.5, leastPivot: 1e-3) : [];

    private (int A, int B) Pair(int a, int b) => (Math.Min(tied.Find(a), tied.Find(b)), Math.Max(tied.Find(a), tied.Find(b)));

    private Capacitor[] Offenders(double[] capacitances, double deviceShare, double leastPivot)
    {
        if (negative.Length == 0 || Factor(Rest(capacitances, deviceShare)) is not { } rest)
            return [];
        RealEntry[] charge = new RealEntry[circuit.Size], volts = new RealEntry[circuit.Size];
        void Charge(Capacitor capacitor)
        {
            Array.Clear(charge);
            charge[tied.Find(capacitor.Plus)] = new(Math.Sqrt(-capacitor.Farads));
            charge[tied.Find(capacitor.Minus)] = new(-Math.Sqrt(-capacitor.Farads));
            rest.Solve<RealEntry>(charge, volts);
        }
        double Across(Capacitor capacitor) =>
            Math.Sqrt(-capacitor.Farads) * (volts[tied.Find(capacitor.Plus)].Value - volts[tied.Find(capacitor.Minus)].Value);
        double Strength(Capacitor capacitor)
        {
            Charge(capacitor);
            return Across(capacitor);
        }

        var kept = new List<(Capacitor Capacitor, double[] Row)>();
        var offenders = new List<Capacitor>();
        foreach (Capacitor capacitor in negative.OrderBy(Strength).TakeLast(MostExamined).ToArray())
        {
            double pivot = 1 - Strength(capacitor);
            double[] row = new double[kept.Count + 1];
            for (int j = 0; j < kept.Count && pivot > leastPivot; j++)
            {
                var (other, otherRow) = kept[j];
                double sum = -Across(other);
                for (int k = 0; k < j; k++)
                    sum -= row[k] * otherRow[k];
                row[j] = sum / otherRow[j];
                pivot -= row[j] * row[j];
            }
            row[^1] = Math.Sqrt(pivot);
            if (pivot > leastPivot)
                kept.Add((capacitor, row));
            else
                offenders.Add(capacitor);
        }
        return [.. offenders.OrderBy(each => each.Farads)];
    }

    // The capacitance matrix without the negative capacitors, between the tied nodes.
    private Dictionary<(int Row, int Column), double> Rest(double[] capacitances, double deviceShare)
    {
        var matrix = new Dictionary<(int, int), double>();
        void Add(int row, int column, double farads)
        {
            (row, column) = (tied.Find(row), tied.Find(column));
            if (row != 0 && column != 0 && circuit.Unknowns[row].IsVoltage && circuit.Unknowns[column].IsVoltage)
                matrix[(row, column)] = matrix.GetValueOrDefault((row, column)) + farads;
        }

        for (int slot = 1; slot < capacitances.Length; slot++)
            Add(circuit.Pattern.Rows[slot], circuit.Pattern.Columns[slot], deviceShare * capacitances[slot]);
        foreach (var (_, plus, minus, farads) in capacitors)
        {
            double missing = farads * (farads < 0 ? -deviceShare : 1 - deviceShare);
            Add(plus, plus, missing);
            Add(minus, minus, missing);
            Add(plus, minus, -missing);
            Add(minus, plus, -missing);
        }
        return matrix;
    }

    // Of a transistor's one-way capacitances, only what acts both ways joins two nodes.
    private SparseLu<RealEntry>? Factor(Dictionary<(int Row, int Column), double> matrix)
    {
        List<(int, int)> slots = [(0, 0)];
        List<double> values = [0];
        double[] coupled = new double[circuit.Size];
        foreach (var ((row, column), farads) in matrix)
        {
            double between = -Math.Max(farads, matrix.GetValueOrDefault((column, row)));
            if (row == column || !(between > 0))
                continue;
            slots.Add((row, column));
            values.Add(-between);
            coupled[row] += between;
        }
        for (int node = 1; node < circuit.Size; node++)
        {
            slots.Add((node, node));
            values.Add(LeastFarads + (1 + 1e-12) * Math.Max(coupled[node], matrix.GetValueOrDefault((node, node))));
        }
        var factors = new SparseLu<RealEntry>();
        return new Factoriser(new SparsePattern(circuit.Size, slots)).TryFactor(factors, new RealSlots([.. values]))
            ? factors : null;
    }
}
