using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Netlists;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>
/// The error allowed in each unknown, as a fraction of its swing. The swing, not the level, is the measure because a
/// millivolt signal rides on a volt of common mode.
/// </summary>
internal sealed class ErrorScale
{
    private const double InternalSwing = 0.1;

    // How many times its allowed error an unknown may stand off a parabola.
    private const double CurveAllowance = 30, BareCurveAllowance = 1;

    private readonly SimulationContext context;
    private readonly double[] low, high, earlierSwing, floor;

    public ErrorScale(SimulationContext context)
    {
        this.context = context;
        int size = context.Circuit.Size;
        (low, high, earlierSwing) = (new double[size], new double[size], new double[size]);
        (Allowed, NoiseFloor) = (new double[size], new double[size]);
        CurveWeights = [.. Enumerable.Repeat(1 / CurveAllowance, size)];
        bool[] isVoltage = context.Signals.IsVoltage;
        // A source's current follows from the voltages, and in a short step it is mostly the rounding of C dv/dt.
        Watched = [.. Enumerable.Range(1, size - 1).Where(i => isVoltage[i] || context.Strays.StoresEnergy[i])];
        // A node inside a device follows its terminals, and its own swing may be only the drop across a few ohms.
        floor = [.. context.Circuit.Unknowns.Select(unknown => unknown.Kind switch
        {
            UnknownKind.Node => context.VoltageTolerance,
            UnknownKind.InternalNode => context.RelativeTolerance * InternalSwing,
            _ => context.CurrentTolerance,
        })];
    }

    /// <summary>The unknowns whose error counts: voltages, and the currents of inductors.</summary>
    public int[] Watched { get; }

    public double[] Allowed { get; }

    /// <summary>What device noise does to each unknown in a step; no shorter step would lessen it.</summary>
    public double[] NoiseFloor { get; }

    /// <summary>What counts of each unknown's distance from a parabola.</summary>
    public double[] CurveWeights { get; }

    /// <summary>
    /// A nonlinear node with no capacitance, on it or beside it, is exact at every stage however long the step. Where points
    /// between the stages are reported, only its shape can say that the step is too long, so that counts for more.
    /// </summary>
    public void WatchBareNodes()
    {
        Circuit circuit = context.Circuit;
        bool[] stores = context.Strays.StoresEnergy, smoothed = [.. stores];
        var (rows, columns) = (circuit.Pattern.Rows, circuit.Pattern.Columns);
        for (int slot = 1; slot < rows.Length; slot++)
            smoothed[rows[slot]] |= stores[columns[slot]];
        // A voltage source's node follows whatever the source's own equation reads.
        for (int slot = 1; slot < rows.Length; slot++)
            smoothed[rows[slot]] |= !context.Signals.IsVoltage[columns[slot]] && smoothed[columns[slot]];
        HashSet<string> NodesOf(Func<FlatElement, bool> which) =>
            [.. circuit.Netlist.Elements.Where(which).SelectMany(element => element.Nodes)];
        var nonlinear =
            NodesOf(element => element.Kind is 'd' or 'q' or 'm' || (element.Behaviour is not null && !context.IsLinear));
        nonlinear.ExceptWith(NodesOf(element => element.Kind == 'v' && element.Nodes.Contains("0")));
        foreach (int i in Watched.Where(i => !smoothed[i] && nonlinear.Contains(circuit.Unknowns[i].Name)))
            CurveWeights[i] = 1 / BareCurveAllowance;
    }

    /// <summary>Starts to measure swings afresh from a state, remembering only the latest ones.</summary>
    public void Restart(double[] x)
    {
        foreach (int i in Watched)
        {
            earlierSwing[i] = high[i] - low[i];
            low[i] = high[i] = x[i];
        }
        Include(x);
    }

    public void Include(double[] x)
    {
        foreach (int i in Watched)
        {
            if (x[i] < low[i])
                low[i] = x[i];
            if (x[i] > high[i])
                high[i] = x[i];
            double swing = high[i] - low[i] > earlierSwing[i] ? high[i] - low[i] : earlierSwing[i];
            Allowed[i] = context.RelativeTolerance * (swing + 1e-4 * Math.Abs(x[i])) + floor[i] + NoiseFloor[i];
        }
    }

    /// <summary>
    /// The error allowed in a step that moves an unknown by <paramref name="rise"/>, which may exceed its swing so far.
    /// </summary>
    public double For(int unknown, double rise) => Allowed[unknown] + context.RelativeTolerance * Math.Abs(rise);
}
