using Chopsim.Devices;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>
/// The error allowed in each unknown, as a fraction of its swing. The swing, not the level, is the measure because a
/// millivolt signal rides on a volt of common mode.
/// </summary>
internal sealed class ErrorScale
{
    private const double InternalSwing = 0.1;

    private readonly SimulationContext context;
    private readonly double[] low, high, earlierSwing, floor;

    public ErrorScale(SimulationContext context)
    {
        this.context = context;
        int size = context.Circuit.Size;
        (low, high, earlierSwing) = (new double[size], new double[size], new double[size]);
        (Allowed, NoiseFloor) = (new double[size], new double[size]);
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
