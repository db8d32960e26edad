using System.Runtime.Intrinsics;
using Chopsim.Circuits;
using Chopsim.Numerics;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>Finds the events in a step, where a discrete state's margin crosses zero, and their small-signal effect.</summary>
internal sealed class EventDetector(Equations equations)
{
    private readonly Circuit circuit = equations.Circuit;
    private readonly double[][] margins =
        [.. Enumerable.Range(0, Radau.Stages + 1).Select(_ => new double[equations.Circuit.DiscreteStates.Count])];
    private readonly double[] crossings = new double[equations.Circuit.DiscreteStates.Count];
    private readonly double[] rates = new double[equations.Circuit.DiscreteStates.Count];
    private readonly Evaluation before = new(equations.Circuit), after = new(equations.Circuit);

    /// <summary>The largest margin that each discrete state has had at the end of a step; the caller may clear it.</summary>
    public double[] Peaks { get; } = new double[equations.Circuit.DiscreteStates.Count];

    /// <summary>Takes the step last looked at into <see cref="Peaks"/>.</summary>
    public void Accept()
    {
        for (int index = 0; index < Peaks.Length; index++)
            Peaks[index] = Math.Max(Peaks[index], margins[Step.EndLane][index]);
    }

    /// <summary>The position of the first crossing in a solved step, or infinity.</summary>
    public double FirstCrossing(Step step, double[] start, StageSolver solver, bool startJumps)
    {
        if (crossings.Length == 0)
            return double.PositiveInfinity;
        circuit.Margins(equations.State(start, step.Discrete, step.Start), margins[Step.StartLane]);
        for (int stage = 0; stage < Radau.Stages; stage++)
            circuit.Margins(equations.State(solver.X(stage), step.Discrete, step.Time(stage)), margins[stage]);
        double first = double.PositiveInfinity;
        for (int index = 0; index < crossings.Length; index++)
        {
            crossings[index] = Crossing(Margins(index), startJumps);
            first = Math.Min(first, crossings[index]);
        }
        return first;
    }

    /// <summary>
    /// The discrete states that crossed by <paramref name="position"/> in the step last looked at, with their rates noted.
    /// </summary>
    public int[] Due(double position, double length)
    {
        int[] due = [.. Enumerable.Range(0, crossings.Length).Where(each => crossings[each] <= position)];
        foreach (int index in due)
            rates[index] = Vector256.Dot(Radau.ParabolaSlope(crossings[index]), Margins(index)) / length;
        return due;
    }

    public static bool[] Flipped(bool[] discrete, IEnumerable<int> due)
    {
        bool[] flipped = [.. discrete];
        foreach (int index in due)
            flipped[index] = !flipped[index];
        return flipped;
    }

    /// <summary>
    /// A step short enough to follow the fastest node with either set of discrete states; infinity if no node has a capacitance.
    /// </summary>
    public double FastestTime(double[] x, double time, bool[] oldDiscrete, bool[] newDiscrete)
    {
        equations.Evaluate(x, oldDiscrete, time, before);
        equations.Evaluate(x, newDiscrete, time, after);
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
    /// The sensitivities of the flips from one set of discrete states to another. <paramref name="causes"/> crossed by
    /// themselves; any other change followed at once, and shares the timing of the last of them.
    /// </summary>
    public FlipSensitivity[] Sensitivities(double[] x, double time, bool[] oldDiscrete, bool[] newDiscrete, int[] causes)
    {
        var groups = causes.GroupBy(each => string.Join(',', circuit.DiscreteStates[each].Controls)).ToArray();
        var sensitivities = new List<FlipSensitivity>();
        bool[] discrete = oldDiscrete;
        foreach (var group in groups)
        {
            bool[] next = group == groups[^1] ? newDiscrete : Flipped(discrete, group);
            equations.Evaluate(x, discrete, time, before);
            equations.Evaluate(x, next, time, after);
            (int, double)[] current = [.. Enumerable.Range(1, x.Length - 1)
                .Select(row => (row, after.F[row] - before.F[row]))
                .Where(each => each.Item2 != 0)];
            if (current.Length > 0 && rates[group.First()] < 0)
                sensitivities.Add(new FlipSensitivity(Delay(x, time, oldDiscrete, group.First()), current));
            discrete = next;
        }
        return [.. sensitivities];
    }

    private (int, double)[] Delay(double[] x, double time, bool[] discrete, int index)
    {
        double[] moved = [.. x], probe = new double[discrete.Length];
        double MarginAt(int unknown, double offset)
        {
            moved[unknown] = x[unknown] + offset;
            circuit.Margins(equations.State(moved, discrete, time), probe);
            moved[unknown] = x[unknown];
            return probe[index];
        }

        return [.. circuit.DiscreteStates[index].Controls.Where(unknown => unknown != 0).Distinct().Select(unknown =>
        {
            double offset = 1e-6 * (Math.Abs(x[unknown]) + (circuit.Unknowns[unknown].IsVoltage ? 1e-2 : 1e-8));
            return (unknown, (MarginAt(unknown, -offset) - MarginAt(unknown, offset)) / (2 * offset * rates[index]));
        })];
    }

    private Vector256<double> Margins(int index) =>
        Vector256.Create(margins[0][index], margins[1][index], margins[2][index], margins[3][index]);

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
