using Chopsim.Devices;

namespace Chopsim.Analyses;

/// <summary>
/// Keeps Newton's method from leaping: each node has its own reach, which grows while the node keeps its direction and
/// halves when it turns back. A node that nothing nonlinear reads has no bearing on the next iterate, and moves freely.
/// </summary>
internal sealed class StepLimiter(SimulationContext context, double firstReach, double growth)
{
    private const double LargeVolts = 30;

    private readonly double[] reach = new double[context.Circuit.Size];
    private readonly double[] previous = new double[context.Circuit.Size];
    private readonly Nonlinearity[] nonlinearities =
        context.Circuit.Nonlinearities ?? [.. Enumerable.Repeat(Nonlinearity.Semiconductor, context.Circuit.Size)];

    private bool fresh = true;

    /// <summary>Lets the nodes that only expressions read move freely too, since those may stand for any quantity.</summary>
    public bool FreesExpressions { get; set; }

    public bool Limits(int unknown) => context.Signals.IsVoltage[unknown]
        && nonlinearities[unknown] > (FreesExpressions ? Nonlinearity.Expression : Nonlinearity.None);

    public void Reset() => fresh = true;

    /// <summary>Shortens <paramref name="step"/> where need be; returns true if it did.</summary>
    public bool Limit(ReadOnlySpan<double> x, Span<double> step)
    {
        if (fresh)
        {
            for (int i = 1; i < reach.Length; i++)
                reach[i] = Math.Abs(x[i]) > LargeVolts ? Math.Abs(x[i]) / 3 : firstReach;
            Array.Clear(previous);
            fresh = false;
        }
        bool limited = false;
        for (int i = 1; i < step.Length; i++)
        {
            if (!Limits(i))
                continue;
            if (step[i] * previous[i] < 0 && Math.Abs(previous[i]) >= reach[i] / 2)
                reach[i] /= 2;
            else if (Math.Abs(previous[i]) >= reach[i])
                reach[i] = Math.Min(growth * reach[i], Math.Max(firstReach, Math.Abs(x[i]) / 3));
            if (Math.Abs(step[i]) > reach[i])
            {
                step[i] = Math.CopySign(reach[i], step[i]);
                limited = true;
            }
            previous[i] = step[i];
        }
        double fraction = 1;
        foreach (Device device in context.Circuit.Devices)
            fraction = Math.Min(fraction, device.SafeFraction(x, step));
        if (!(fraction < 1))
            return limited;
        foreach (ref double change in step)
            change *= fraction;
        return true;
    }
}
