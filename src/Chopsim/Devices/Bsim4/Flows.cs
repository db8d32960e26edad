using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>
/// Currents or charges at the drain, gate and body; the source takes the rest, so that nothing is lost.
/// Derivatives are by Vgs (x), Vds (y) and Vbs (z).
/// </summary>
internal struct Flows
{
    public Dual3 Drain, Gate, Body;

    /// <summary>
    /// Changes from one finger of a channel, whose ends may be exchanged, to the whole transistor as it is wired.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Orient(Real4 reversed, Real4 fingers)
    {
        if (Any(reversed))
        {
            Drain = Exchange(reversed, Dual3.Select(reversed, -(Drain + Gate + Body), Drain));
            Gate = Exchange(reversed, Gate);
            Body = Exchange(reversed, Body);
        }
        Drain *= fingers;
        Gate *= fingers;
        Body *= fingers;
    }

    public static Flows operator +(in Flows a, in Flows b) =>
        new() { Drain = a.Drain + b.Drain, Gate = a.Gate + b.Gate, Body = a.Body + b.Body };

    /// <summary>A flow's slope as drain and source move apart equally. At Vds = 0 it is that of its term in |Vds|.</summary>
    public static Real4 AcrossChannel(in Dual3 flow) => flow.Dy + 0.5 * (flow.Dx + flow.Dz);

    /// <summary>
    /// A multiple of the slopes of the terms in |Vds|, as wired, from one finger's flows. Each end balances half.
    /// </summary>
    public static Flows KinkSlopes(in Dual3 gate, in Dual3 body, Real4 multiple, Real4 reversed)
    {
        Dual3 Slope(Real4 byVds) => new(default, default, Select(reversed, -multiple, multiple) * byVds, default);
        Real4 ofGate = AcrossChannel(gate), ofBody = AcrossChannel(body);
        return new Flows { Drain = Slope(-0.5 * (ofGate + ofBody)), Gate = Slope(ofGate), Body = Slope(ofBody) };
    }

    /// <summary>The chain rule from a reversed channel's (Vgd, Vsd, Vbd) to (Vgs, Vds, Vbs).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 Exchange(Real4 reversed, Dual3 f) =>
        new(f.Value, f.Dx, Select(reversed, -(f.Dx + f.Dy + f.Dz), f.Dy), f.Dz);

    /// <summary>Adds a flow from gate to source that depends on the voltage between them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddGateToSource(Dual1 flow) => Gate += Dual3.OfX(flow);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddBodyToSource(Dual1 flow) => Body += Dual3.OfZ(flow);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddGateToDrain(Dual1 flow)
    {
        var across = new Dual3(flow.Value, flow.Slope, -flow.Slope, default);
        Gate += across;
        Drain -= across;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddBodyToDrain(Dual1 flow)
    {
        var across = new Dual3(flow.Value, default, -flow.Slope, flow.Slope);
        Body += across;
        Drain -= across;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddGateToBody(Dual1 flow)
    {
        var across = new Dual3(flow.Value, flow.Slope, default, -flow.Slope);
        Gate += across;
        Body -= across;
    }
}
