using Chopsim.Analyses.Periodic;
using Chopsim.Circuits;

namespace Chopsim.Analyses.Streaming;

/// <summary>
/// What the circuit's nonlinearity can depend on: each unknown whose Jacobian column changes with the state or that works a
/// latch, and the differences between those that meet in one equation, at a few instants of the period. They are found by
/// evaluating the equations, so no device has to declare them.
/// </summary>
internal sealed class Watches
{
    // An excursion needs no test while it is below the widest floor and changes no slope by more than this share.
    private const double SlopeShare = 2e-3, WidestFloor = 2e-4, NarrowestFloor = 1e-10, LatchFloor = 1e-6;
    private const double AmperesPerVolt = 1e-7;
    private const int MostPairedColumns = 8;

    private readonly Equations equations;
    private readonly Circuit circuit;
    private readonly bool[] varies;

    public Watches(Orbit rest, int instants)
    {
        (equations, circuit) = (rest.Equations, rest.Equations.Circuit);
        Times = [.. Enumerable.Range(1, instants).Select(k => rest.Start + rest.Period * k / instants)];
        CircuitState[] states = [.. Times.Select(time => rest.Steps[rest.IndexAt(time)].StateAt(time))];
        (varies, CapacitanceElsewhere) = (new bool[circuit.Pattern.SlotCount], new double[circuit.Pattern.SlotCount]);
        if (!rest.Context.IsLinear)
            FindVaryingSlots(states);

        var pairs = Pairs();
        Unknowns = [.. pairs.SelectMany(pair => new[] { pair.Plus, pair.Minus }).Where(unknown => unknown != 0).Distinct()];
        var floors = Unknowns.ToDictionary(unknown => unknown, unknown => Floor(unknown, states));
        // Ground is read from the zero that follows the last sample.
        int Sample(int instant, int unknown) =>
            unknown == 0 ? SampleCount - 1 : instant * Unknowns.Length + Array.IndexOf(Unknowns, unknown);
        All = [.. Enumerable.Range(0, instants).SelectMany(instant => pairs.Select(pair => (
            Sample(instant, pair.Plus), Sample(instant, pair.Minus),
                Math.Min(floors[pair.Plus], floors.GetValueOrDefault(pair.Minus, 1)))))];
    }

    public double[] Times { get; }

    /// <summary>The unknowns that are sampled at each of the times.</summary>
    public int[] Unknowns { get; }

    public int SampleCount => Times.Length * Unknowns.Length + 1;

    /// <summary>Each watch is the difference of two samples; within its floor it is linear without a test.</summary>
    public (int Plus, int Minus, double Floor)[] All { get; }

    /// <summary>By slot, a capacitance that is zero at rest but not everywhere.</summary>
    public double[] CapacitanceElsewhere { get; }

    private double Unit(int unknown) => circuit.Unknowns[unknown].IsVoltage ? 1 : AmperesPerVolt;

    private void FindVaryingSlots(CircuitState[] states)
    {
        var random = new Random(1);
        foreach (var (state, time) in states.Zip(Times))
        {
            // The other branch of a comparison may be the nonlinear one.
            foreach (bool[] latches in new[] { state.Latches, [.. state.Latches.Select(latch => !latch)] })
            {
                Evaluation near = equations.Evaluate(state with { Latches = latches }, time);
                foreach (double size in new[] { 0.01, 0.3, 3, 30, 1e3, 1e7 })
                {
                    double[] moved = [.. state.X.Select((x, i) =>
                        i == 0 ? 0 : x + size * Unit(i) * (2 * random.NextDouble() - 1))];
                    Evaluation far = equations.Evaluate(new CircuitState(moved, latches), time);
                    for (int slot = 1; slot < varies.Length; slot++)
                    {
                        varies[slot] |= far.G[slot] != near.G[slot] || far.C[slot] != near.C[slot];
                        if (size < 1 && near.C[slot] == 0 && double.IsFinite(far.C[slot]))
                            CapacitanceElsewhere[slot] = Math.Max(CapacitanceElsewhere[slot], Math.Abs(far.C[slot]));
                    }
                }
            }
        }
    }

    private List<(int Plus, int Minus)> Pairs()
    {
        var pairs = new SortedSet<(int Plus, int Minus)>();
        void Add(int a, int b)
        {
            if (a != b && (Math.Min(a, b) == 0 || (circuit.Unknowns[a].IsVoltage && circuit.Unknowns[b].IsVoltage)))
                pairs.Add((Math.Max(a, b), Math.Min(a, b)));
        }

        var rows = Enumerable.Range(1, varies.Length - 1).Where(slot => varies[slot])
            .GroupBy(slot => circuit.Pattern.Rows[slot], slot => circuit.Pattern.Columns[slot]);
        foreach (var (row, columns) in rows.Select(row => (row.Key, row.ToArray()))
            .Concat(circuit.Latches.Select(latch => (0, latch.Controls.ToArray()))))
        {
            // A supply's row meets every device, and their terminals have nothing to do with one another.
            int[] partners = columns.Length <= MostPairedColumns || row == 0 ? [0, .. columns] : columns.Contains(row)
                ? [0, row] : [0];
            foreach (int column in columns)
                Array.ForEach(partners, partner => Add(column, partner));
        }
        return [.. pairs];
    }

    private double Floor(int unknown, CircuitState[] states)
    {
        double floor = Unit(unknown) * (circuit.Latches.Any(latch => latch.Controls.Contains(unknown))
            ? LatchFloor : WidestFloor);
        foreach (var (state, time) in states.Zip(Times).Take(3))
        {
            Evaluation near = equations.Evaluate(state, time);
            while (floor > NarrowestFloor * Unit(unknown) && Bends(state, time, near, unknown, floor))
                floor /= 2;
        }
        return floor;
    }

    private bool Bends(CircuitState state, double time, Evaluation near, int unknown, double step)
    {
        double[] moved = [.. state.X], scale = new double[circuit.Size];
        moved[unknown] += step;
        Evaluation far = equations.Evaluate(state with { X = moved }, time);
        int[] rows = circuit.Pattern.Rows;
        for (int slot = 1; slot < rows.Length; slot++)
            scale[rows[slot]] = Math.Max(scale[rows[slot]], Math.Abs(near.G[slot]));
        return Enumerable.Range(1, rows.Length - 1)
            .Any(slot => Math.Abs(far.G[slot] - near.G[slot]) > SlopeShare * scale[rows[slot]] + 1e-18);
    }
}
