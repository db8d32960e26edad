namespace Chopsim.Devices;

/// <summary>
/// A batch of elements of one type, stating their part of f(x) + dq(x)/dt + u(t) = 0. A node's row sums the currents
/// that leave it. Unknown 0 is ground and Jacobian slot 0 is a sink for ground's row and column, so no stamp needs a test.
/// A device keeps no state between calls: several threads evaluate it at once.
/// </summary>
internal abstract class Device
{
    /// <summary>True where f and q are linear in x at fixed discrete states and time: one Newton step is exact.</summary>
    public abstract bool IsLinear { get; }

    /// <summary>True where an equation or a margin reads the time itself.</summary>
    public virtual bool DependsOnTime => false;

    /// <summary>Adds currents, charges and their Jacobians.</summary>
    public abstract void Load(in DeviceState state, in Stamps stamps);

    /// <summary>
    /// Writes the amplitude, in A/√Hz, of each noise source that the device registered: the root of a white source's
    /// one-sided density, or of a flicker source's density at 1 Hz. A flicker amplitude has the sign of its current.
    /// </summary>
    public virtual void Noise(in DeviceState state, Span<double> amplitudes) { }

    /// <summary>
    /// Writes a margin for each discrete state that the device registered: a smooth function of the state that is negative
    /// once the discrete state should flip.
    /// </summary>
    public virtual void Margins(in DeviceState state, Span<double> margins) { }

    /// <summary>Adds the kinks of its laws that lie near a state, which must have a swing.</summary>
    public virtual void Kinks(in DeviceState state, List<Kink> kinks) { }

    /// <summary>The fraction, in (0, 1], of a Newton step from x that the device's exponentials can bear.</summary>
    public virtual double SafeFraction(ReadOnlySpan<double> x, ReadOnlySpan<double> step) => 1;

    /// <summary>Operating-point quantities of one element under ngspice's names (gm, id); null if it is not here.</summary>
    public virtual IReadOnlyDictionary<string, double>? Observe(string element, in DeviceState state) => null;
}

/// <summary>Everything a device's equations may depend on.</summary>
internal readonly ref struct DeviceState(
    ReadOnlySpan<double> x, ReadOnlySpan<bool> discrete, double time, double gmin, Swing? swing = null)
{
    /// <summary>Node voltages and branch currents; X[0] is ground and is zero.</summary>
    public readonly ReadOnlySpan<double> X = x;

    /// <summary>Discrete states, such as a switch being closed. The analyses flip them, between steps only.</summary>
    public readonly ReadOnlySpan<bool> Discrete = discrete;

    public readonly double Time = time;

    /// <summary>Conductance across every junction, S. Usually zero.</summary>
    public readonly double Gmin = gmin;

    /// <summary>The tone for which the Jacobians should hold; null asks for exact slopes.</summary>
    public readonly Swing? Swing = swing;
}

/// <summary>Where devices add their terms. F and Q are indexed by unknown, G = df/dx and C = dq/dx by slot.</summary>
internal readonly ref struct Stamps(Span<double> f, Span<double> q, Span<double> g, Span<double> c)
{
    public readonly Span<double> F = f;
    public readonly Span<double> Q = q;
    public readonly Span<double> G = g;
    public readonly Span<double> C = c;
}
