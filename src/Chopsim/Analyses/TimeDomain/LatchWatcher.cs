using System.Runtime.Intrinsics;
using Chopsim.Circuits;
using Chopsim.Numerics;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>Finds where latches cross within a step, and what their flipping does to a small signal.</summary>
internal sealed class LatchWatcher(Equations equations)
{
    private readonly Circuit circuit = equations.Circuit;
    private readonly double[][] margins =
        [.. Enumerable.Range(0, Radau.Stages + 1).Select(_ => new double[equations.Circuit.Latches.Count])];
    private readonly double[] crossings = new double[equations.Circuit.Latches.Count];
    private readonly double[] rates = new double[equations.Circuit.Latches.Count];
    private readonly Evaluation before = new(equations.Circuit), after = new(equations.Circuit);

    /// <summary>The position of the first crossing in a solved step, or infinity.</summary>
    public double FirstCrossing(Step step, double[] start, StageSolver solver, bool startJumps)
    {
        if (crossings.Length == 0)
            return double.PositiveInfinity;
        circuit.Margins(equations.State(start, step.Latches, step.Start), margins[Step.StartLane]);
        for (int stage = 0; stage < Radau.Stages; stage++)
            circuit.Margins(equations.State(solver.X(stage), step.Latches, step.Time(stage)), margins[stage]);
        double first = double.PositiveInfinity;
        for (int latch = 0; latch < crossings.Length; latch++)
        {
            crossings[latch] = Crossing(Margins(latch), startJumps);
            first = Math.Min(first, crossings[latch]);
        }
        return first;
    }

    /// <summary>
    /// The latches that crossed by <paramref name="position"/> in the step last looked at, with their rates noted.
    /// </summary>
    public int[] Due(double position, double length)
    {
        int[] due = [.. Enumerable.Range(0, crossings.Length).Where(latch => crossings[latch] <= position)];
        foreach (int latch in due)
            rates[latch] = Vector256.Dot(Radau.ParabolaSlope(crossings[latch]), Margins(latch)) / length;
        return due;
    }

    public static bool[] Flipped(bool[] latches, IEnumerable<int> due)
    {
        bool[] flipped = [.. latches];
        foreach (int latch in due)
            flipped[latch] = !flipped[latch];
        return flipped;
    }

    /// <summary>
    /// A step short enough to follow the fastest node with either set of latches; infinity if no node has a capacitance.
    /// </summary>
    public double FastestTime(double[] x, double time, bool[] oldLatches, bool[] newLatches)
    {
        equations.Evaluate(x, oldLatches, time, before);
        equations.Evaluate(x, newLatches, time, after);
        double[] grounded = StrayCapacitance.Grounded(circuit, after.C);
        double fastest = double.PositiveInfinity;
        for (int node = 1; node < circuit.Size; node++)
        {
            int slot = circuit.DiagonalSlots[node];
            double total = Math.Abs(after.C[slot]), conductance = Math.Max(Math.Abs(before.G[slot]), Math.Abs(after.G[slot]));
            // Large capacitors between moving nodes do not slow their common motion; only the part to ground does.
            double capacitance = grounded[node] > 1e-6 * total ? grounded[node] : total;
            if (capacitance > 0 && conductance > 0)
                fastest = Math.Min(fastest, capacitance / conductance);
        }
        return 0.3 * fastest;
    }

    /// <summary>
    /// The sensitivities of the flips from one set of latches to another. <paramref name="causes"/> crossed by themselves;
    /// any other change followed at once, and shares the timing of the last of them.
    /// </summary>
    public FlipSensitivity[] Sensitivities(double[] x, double time, bool[] oldLatches, bool[] newLatches, int[] causes)
    {
        var groups = causes.GroupBy(latch => string.Join(',', circuit.Latches[latch].Controls)).ToArray();
        var sensitivities = new List<FlipSensitivity>();
        bool[] latches = oldLatches;
        foreach (var group in groups)
        {
            bool[] next = group == groups[^1] ? newLatches : Flipped(latches, group);
            equations.Evaluate(x, latches, time, before);
            equations.Evaluate(x, next, time, after);
            (int, double)[] current = [.. Enumerable.Range(1, x.Length - 1)
                .Select(row => (row, after.F[row] - before.F[row]))
                .Where(each => each.Item2 != 0)];
            if (current.Length > 0 && rates[group.First()] < 0)
                sensitivities.Add(new FlipSensitivity(Delay(x, time, oldLatches, group.First()), current));
            latches = next;
        }
        return [.. sensitivities];
    }

    private (int, double)[] Delay(double[] x, double time, bool[] latches, int latch)
    {
        double[] moved = [.. x], probe = new double[latches.Length];
        double MarginAt(int unknown, double offset)
        {
            moved[unknown] = x[unknown] + offset;
            circuit.Margins(equations.State(moved, latches, time), probe);
            moved[unknown] = x[unknown];
            return probe[latch];
        }

        return [.. circuit.Latches[latch].Controls.Where(unknown => unknown != 0).Distinct().Select(unknown =>
        {
            double offset = 1e-6 * (Math.Abs(x[unknown]) + (circuit.Unknowns[unknown].IsVoltage ? 1e-2 : 1e-8));
            return (unknown, (MarginAt(unknown, -offset) - MarginAt(unknown, offset)) / (2 * offset * rates[latch]));
        })];
    }

    private Vector256<double> Margins(int latch) =>
        Vector256.Create(margins[0][latch], margins[1][latch], margins[2][latch], margins[3][latch]);

    private static double Crossing(Vector256<double> margin, bool startJumps)
    {
        int stage = margin[0] < 0 ? 0 : margin[1] < 0 ? 1 : margin[2] < 0 ? 2 : -1;
        if (stage < 0)
            return double.PositiveInfinity;
        double start = margin[Step.StartLane];
        if (stage == 0 && (startJumps || start <= 0))
            return 0;
        Vector256<double> rise = margin - Vector256.Create(start);
        double low = stage == 0 ? 0 : Radau.Positions[stage - 1], high = Radau.Positions[stage];
        while (high - low > 1e-11)
        {
            double middle = (low + high) / 2;
            if (start + Vector256.Dot(Radau.Cubic(middle), rise) < 0)
                high = middle;
            else
                low = middle;
        }
        return high;
    }
}
