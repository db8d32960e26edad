using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>The bulk charge factor: how the depletion charge, and so the threshold, grows along the channel.</summary>
internal struct BulkCharge
{
    private Real4 byRootPotential, fixedDoping, junctionReach, a0, narrowWidth, byGate, keta;

    public void Set(int lane, Transistor t)
    {
        byRootPotential.Set(lane, 0.5 * t.K1ox * Math.Sqrt(1 + t["lpeb"] / t.Leff));
        fixedDoping.Set(lane, t.K2ox - t["k3b"] * t["toxe"] * t.Phi / (t.Weff + t["w0"]));
        junctionReach.Set(lane, 2 * Math.Sqrt(t["xj"] * t.Size.DepletionDepth / Math.Sqrt(t.Phi)) / t.Leff);
        a0.Set(lane, t["a0"]);
        narrowWidth.Set(lane, t["b0"] / (t.Weff + t["b1"]));
        byGate.Set(lane, t["ags"] * t["a0"]);
        keta.Set(lane, t["keta"]);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Evaluate(ref ChannelState c)
    {
        Dual1 doping = byRootPotential / c.RootPotential + fixedDoping;
        Dual1 underGate = 1 / (1 + junctionReach * Sqrt(c.RootPotential));
        Dual1 atThreshold = 1 + doping * (a0 * underGate + narrowWidth);
        Dual1 perVolt = byGate * doping * underGate * Square(underGate);
        Dual1 bodyBias = 1 / KeepAbove(1 + keta * c.Vbseff, 0.1, 0.05);
        c.Abulk0 = KeepAbove(atThreshold, 0.1, 0.05) * bodyBias;
        Dual3 abulk = KeepAbove(Dual3.OfZ(atThreshold) - Dual3.OfZ(perVolt) * c.Vgsteff, 0.1, 0.05);
        c.AbulkWithoutKeta = abulk.Value;
        c.Abulk = abulk * Dual3.OfZ(bodyBias);
    }
}
