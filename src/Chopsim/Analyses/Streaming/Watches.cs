using Chopsim.Analyses.Periodic;
using Chopsim.Circuits;

namespace Chopsim.Analyses.Streaming;

/// <summary>
/// What the circuit's nonlinearity can depend on: each unknown whose Jacobian column changes with the state or that works a
/// discrete state, the differences between those that meet in one equation, and the weighted sum that such an equation bends on;
/// all at a few instants of the period. They are found by evaluating the equations, so no device has to declare them.
/// </summary>
internal sealed class Watches
{
    // An excursion needs no test while it is below the widest floor and changes no slope by more than this share.
    private const double SlopeShare = 2e-3, WidestFloor = 2e-4, NarrowestFloor = 1e-10, ControlFloor = 1e-6;
    private const double AmperesPerVolt = 1e-7;
    private const int MostPairedColumns = 8;

    private readonly Equations equations;
    private readonly Circuit circuit;
    private readonly Dictionary<int, double> restFloors;

    // By slot: whether it varies, and by how much in the smallest move that changed its row.
    private readonly bool[] varies;
    private readonly double[] bend;

    public Watches(Orbit rest, int instants)
    {
        (equations, circuit) = (rest.Equations, rest.Equations.Circuit);
        Times = [.. Enumerable.Range(1, instants).Select(k => rest.Start + rest.Period * k / instants)];
        CircuitState[] states = [.. Times.Select(time => rest.Steps[rest.IndexAt(time)].StateAt(time))];
        (varies, CapacitanceElsewhere) = (new bool[circuit.Pattern.SlotCount], new double[circuit.Pattern.SlotCount]);
        bend = new double[varies.Length];
        if (!rest.Context.IsLinear)
            FindVaryingSlots(states);

        var pairs = Pairs();
        int[] unknowns = [.. pairs.Select(pair => pair.Plus).Distinct()];
        Probes = [.. unknowns.Select(unknown => new[] { (unknown, 1.0) }), .. Sums()];
        // Ground is read from the zero that follows the last sample.
        int Sample(int instant, int unknown) =>
            unknown == 0 ? SampleCount - 1 : instant * Probes.Length + Array.IndexOf(unknowns, unknown);
        All = [.. Enumerable.Range(0, instants).SelectMany(instant => pairs
            .Select(pair => (Sample(instant, pair.Plus), Sample(instant, pair.Minus)))
            .Concat(Enumerable.Range(unknowns.Length, Probes.Length - unknowns.Length)
                .Select(sum => (instant * Probes.Length + sum, SampleCount - 1))))];
        var controls = circuit.DiscreteStates.SelectMany(each => each.Controls).ToHashSet();
        var widest = unknowns.ToDictionary(
            unknown => unknown, unknown => controls.Contains(unknown) ? ControlFloor : WidestFloor);
        restFloors = Narrowed(widest, rest);
    }

    public double[] Times { get; }

    /// <summary>The weighted sums of unknowns that are sampled at each of the times.</summary>
    public (int Unknown, double Weight)[][] Probes { get; }

    public int SampleCount => Times.Length * Probes.Length + 1;

    /// <summary>Each watch is the difference of two samples.</summary>
    public (int Plus, int Minus)[] All { get; }

    /// <summary>By slot, a capacitance that is zero at rest but not everywhere.</summary>
    public double[] CapacitanceElsewhere { get; }

    /// <summary>How far each watch may move from a period without a trial. A corner nearby makes it small.</summary>
    public double[] Floors(Orbit period)
    {
        Dictionary<int, double> floors = Narrowed(restFloors, period);
        double[] byProbe = [.. Probes.Select(probe =>
            probe.Min(term => floors[term.Unknown]) * (probe is [var only] ? Unit(only.Unknown) : 1))];
        double Floor(int sample) => sample == SampleCount - 1 ? double.PositiveInfinity : byProbe[sample % Probes.Length];
        return [.. All.Select(watch => Math.Min(Floor(watch.Plus), Floor(watch.Minus)))];
    }

    private double Unit(int unknown) => circuit.Unknowns[unknown].IsVoltage ? 1 : AmperesPerVolt;

    private void FindVaryingSlots(CircuitState[] states)
    {
        var random = new Random(1);
        foreach (var (state, time) in states.Zip(Times))
        {
            // The other branch of a comparison may be the nonlinear one.
            foreach (bool[] discrete in new[] { state.Discrete, [.. state.Discrete.Select(each => !each)] })
            {
                Evaluation near = equations.Evaluate(state with { Discrete = discrete }, time);
                foreach (double size in new[] { 0.01, 0.3, 3, 30, 1e3, 1e7 })
                {
                    double[] moved = [.. state.X.Select((x, i) =>
                        i == 0 ? 0 : x + size * Unit(i) * (2 * random.NextDouble() - 1))];
                    Evaluation far = equations.Evaluate(new CircuitState(moved, discrete), time);
                    var bent = Enumerable.Range(1, bend.Length - 1).Where(slot => bend[slot] != 0)
                        .Select(slot => circuit.Pattern.Rows[slot]).ToHashSet();
                    for (int slot = 1; slot < varies.Length; slot++)
                    {
                        if (!bent.Contains(circuit.Pattern.Rows[slot]) && double.IsFinite(far.G[slot]))
                            bend[slot] = far.G[slot] - near.G[slot];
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
            .Concat(circuit.DiscreteStates.Select(each => (0, each.Controls.ToArray()))))
        {
            // A supply's row meets every device, and their terminals have nothing to do with one another.
            int[] partners = columns.Length <= MostPairedColumns || row == 0 ? [0, .. columns]
                : columns.Contains(row) ? [0, row]
                : [0];
            foreach (int column in columns)
                Array.ForEach(partners, partner => Add(column, partner));
        }
        return [.. pairs];
    }

    // The slopes of g(w·x) change in proportion to w, which gives away the sum. A row's own terminals are left out of it.
    private IEnumerable<(int Unknown, double Weight)[]> Sums()
    {
        int[] columns = circuit.Pattern.Columns;
        var rows = Enumerable.Range(1, varies.Length - 1).Where(slot => varies[slot]).GroupBy(slot => circuit.Pattern.Rows[slot]);
        foreach (var alike in rows.Where(row => row.Count() <= MostPairedColumns)
            .GroupBy(row => string.Join(',', row.Select(slot => columns[slot]).Order())))
        {
            int[] slots = [.. alike.First().Where(slot => alike.All(row => row.Key != columns[slot]))];
            double largest = slots.Select(slot => Math.Abs(bend[slot]) * Unit(columns[slot])).DefaultIfEmpty().Max();
            (int Unknown, double Weight)[] sum = [.. slots.Select(slot => (Unknown: columns[slot], Weight: bend[slot] / largest))
                .Where(term => Math.Abs(term.Weight) * Unit(term.Unknown) > 1e-6)];
            if (sum.Length > 2 || (sum is [var first, var second] && Math.Abs(first.Weight + second.Weight) > 1e-6))
                yield return sum;
        }
    }

    private Dictionary<int, double> Narrowed(Dictionary<int, double> widest, Orbit period)
    {
        var floors = new Dictionary<int, double>(widest);
        foreach (double time in Times.TakeLast(3))
        {
            CircuitState state = period.Steps[period.IndexAt(time)].StateAt(time);
            Evaluation near = equations.Evaluate(state, time);
            foreach (int unknown in widest.Keys)
            {
                bool BendsAt(int sign) => Bends(state, time, near, unknown, sign * floors[unknown] * Unit(unknown));
                while (floors[unknown] > NarrowestFloor && (BendsAt(1) || BendsAt(-1)))
                    floors[unknown] /= 2;
            }
        }
        return floors;
    }

    private bool Bends(CircuitState state, double time, Evaluation near, int unknown, double step)
    {
        double[] moved = [.. state.X], scale = new double[circuit.Size];
        moved[unknown] += step;
        Evaluation far = equations.Evaluate(state with { X = moved }, time);
        int[] rows = circuit.Pattern.Rows;
        for (int slot = 1; slot < rows.Length; slot++)
            scale[rows[slot]] = Math.Max(scale[rows[slot]], Math.Abs(near.G[slot]));
        for (int slot = 1; slot < rows.Length; slot++)
        {
            if (Math.Abs(far.G[slot] - near.G[slot]) > SlopeShare * scale[rows[slot]] + 1e-18)
                return true;
        }
        return false;
    }
}
