using Chopsim.Analyses.Static;
using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Results;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>
/// Makes each printed point of a noisy transient hold all its noise. A step carries noise only up to its own rate, and a node
/// remembers only its last few time constants. So the steps shrink towards each point, down to the fastest node's.
/// </summary>
internal sealed class NoiseSampling
{
    // Each step covers this much of the way that is left.
    private const double Approach = 0.7;
    private const double LeastSeconds = 1e-12;

    private readonly Circuit circuit;
    private readonly double start, stop, spacing;
    private readonly int[] nodes, couplings;
    private readonly double[] grounded;
    private long index;

    public NoiseSampling(Circuit circuit, double start, double stop, double spacing)
    {
        (this.circuit, this.start, this.stop, this.spacing, grounded) = (circuit, start, stop, spacing, new double[circuit.Size]);
        DisjointSets tied = circuit.TiedNodes();
        nodes = [.. Enumerable.Range(1, circuit.Size - 1)
            .Where(i => circuit.Unknowns[i].Kind == UnknownKind.Node && tied.Find(i) != 0)];
        var (rows, columns) = (circuit.Pattern.Rows, circuit.Pattern.Columns);
        couplings = [.. Enumerable.Range(1, rows.Length - 1).Where(slot => tied.Find(columns[slot]) != 0)];
        index = start > 0 ? 0 : 1;
    }

    /// <summary>The time of the next point.</summary>
    public double Next => Math.Min(stop, start + index * spacing);

    /// <summary>
    /// The longest step that follows every resonance, whose memory is too long for the approach to a point; and the time
    /// constant of the fastest mode that an inductor has a part in.
    /// </summary>
    public static (double Ringing, double Fastest) InductorTimes(Equations equations, CircuitState state)
    {
        SimulationContext context = equations.Context;
        int[] inductors = [.. Enumerable.Range(1, context.Circuit.Size - 1)
            .Where(i => !context.Signals.IsVoltage[i] && context.Strays.StoresEnergy[i])];
        if (inductors.Length == 0)
            return (double.PositiveInfinity, double.PositiveInfinity);
        Evaluation linear = equations.Evaluate(state, 0);
        Mode[] modes = [.. new NaturalModes(context).Find(linear.G, linear.C, _ => true, 1 / LeastSeconds)
            .Where(mode => inductors.Any(i => mode.Shape[i].Magnitude > 1e-9))];
        static double Shortest(IEnumerable<Mode> some) =>
            some.Select(mode => 1 / mode.Rate.Magnitude).Append(double.PositiveInfinity).Min();
        return (Shortest(modes.Where(mode => Math.Abs(mode.Rate.Imaginary) > 2 * Math.Abs(mode.Rate.Real))), Shortest(modes));
    }

    public static string DescribeRinging(double seconds) =>
        $"A resonance at {Engineering.Format(1 / (2 * Math.PI * seconds), "Hz", 3)} would take too many steps to follow, so "
        + $"its noise comes out too low. Give the transient a longest step of {Engineering.Format(seconds, "s", 2)}.";

    public void Pass() => index++;

    /// <summary>Where the next step should end at the latest, given the latest conductances and capacitances.</summary>
    public double Limit(double time, Evaluation latest, double fastestKnown)
    {
        double fastest = Math.Max(Math.Min(fastestKnown, FastestNode(latest)), Math.Max(LeastSeconds, 1e-12 * Next));
        return Next - time <= 0.8 * fastest ? Next : time + Approach * (Next - time);
    }

    private double FastestNode(Evaluation latest)
    {
        Array.Clear(grounded);
        foreach (int slot in couplings)
            grounded[circuit.Pattern.Rows[slot]] += latest.C[slot];
        double fastest = double.PositiveInfinity;
        foreach (int node in nodes)
        {
            double total = Math.Abs(latest.C[circuit.DiagonalSlots[node]]);
            double capacitance = grounded[node] > 1e-6 * total ? grounded[node] : total / 2;
            if (capacitance > 0)
                fastest = Math.Min(fastest, capacitance / Math.Abs(latest.G[circuit.DiagonalSlots[node]]));
        }
        return fastest;
    }
}
