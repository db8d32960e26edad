using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>Velocity saturation, with the series resistance folded in: Vdsat, and the current up to it.</summary>
internal struct Saturation
{
    private Real4 width, dwg, dwb, rootPhi, leastRds, halfRds, prwg, prwb;
    private Real4 velocityLength, velocityCoxe, perLength, a1, a2, delta;

    public void Set(int lane, Transistor t)
    {
        if (!(t.SaturationVelocity > 0))
            throw t.Fault("vsat is not positive at this temperature");
        width.Set(lane, t.Weff);
        dwg.Set(lane, 2 * t["dwg"]);
        dwb.Set(lane, 2 * t["dwb"]);
        rootPhi.Set(lane, Math.Sqrt(t.Phi));
        leastRds.Set(lane, t.Selectors.RdsMod == 0 ? t.PerFinger("rdswmin") : 0);
        halfRds.Set(lane, t.Selectors.RdsMod == 0 ? t.PerFinger("rdsw") / 2 : 0);
        prwg.Set(lane, Math.Max(0, t["prwg"]));
        prwb.Set(lane, t["prwb"]);
        velocityLength.Set(lane, 2 * t.SaturationVelocity * t.Leff);
        velocityCoxe.Set(lane, t.SaturationVelocity * t.Coxe);
        perLength.Set(lane, 1 / t.Leff);
        a1.Set(lane, t["a2"] > 1 ? 0 : t["a1"]);
        a2.Set(lane, Math.Clamp(t["a2"], 0.01, 1));
        delta.Set(lane, t["delta"]);
    }

    /// <summary>The smaller of vds and vdsat, rounded over delta, in a form that keeps its digits as vds tends to zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 LevelOff(Real4 drain, Dual3 vdsat, Real4 delta)
    {
        Dual3 vds = Dual3.OfY(Dual1.Variable(drain)), beyond = vds + delta;
        return 2 * vds * vdsat / (vdsat + beyond + Sqrt(Square(vdsat - beyond) + 4 * delta * vdsat));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void WidthAndResistance(ref ChannelState c)
    {
        Dual1 body = c.RootPotential - rootPhi;
        c.Weff = KeepAbove(Dual3.OfZ(width - dwb * body) - dwg * c.Vgsteff, 2e-8, 1e-8);
        Dual3 modulation = c.Vgsteff.Chain(1 / (1 + prwg * c.Vgsteff.Alone)) + Dual3.OfZ(prwb * body);
        c.Rds = modulation.Chain(leastRds + 2 * halfRds * SmoothPositive(modulation.Alone, All(0.01)));
        c.EsatL = velocityLength / c.Mobility;
    }

    // Vdsat is the smaller root of a V² - b V + c, where the current through Rds reaches its saturated value.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Voltage(ref ChannelState c)
    {
        Dual3 feedback = velocityCoxe * c.Weff * c.Rds;
        Dual3 unsaturated = a1 == Real4.Zero ? 2 / a2 - 1 : c.Vgsteff.Chain(NonSaturation(c.Vgsteff.Value));
        Dual3 bulkFeedback = c.Abulk * feedback, sum = unsaturated + bulkFeedback;
        Dual3 twiceQuadratic = c.Abulk * (sum + bulkFeedback - 1);
        Dual3 linear = c.Drive * (sum + 2 * bulkFeedback) + c.Abulk * c.EsatL;
        Dual3 twiceConstant = 2 * c.Drive * (c.EsatL + 2 * c.Drive * feedback);
        Dual3 discriminant = Square(linear) - twiceQuadratic * twiceConstant;
        c.Vdsat = twiceConstant / (linear + discriminant.Chain(Sqrt(Max(discriminant.Alone, 1e-30))));
        c.Vasat = (c.EsatL + c.Vdsat + feedback * c.Vgsteff * (2 - c.Abulk * c.Vdsat / c.Drive)) / sum;
    }

    /// <summary>2/λ - 1, where λ = A1 Vgsteff + A2 is kept between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly Dual1 NonSaturation(Real4 vgsteff)
    {
        const double Rounding = 1e-4;
        Dual1 line = a2 + a1 * Dual1.Variable(vgsteff);
        Dual1 rising = 1 - SmoothPositive(1 - Rounding - line, 4 * Rounding * (1 - a2));
        Dual1 falling = SmoothPositive(line - Rounding, 4 * Rounding * a2);
        return 2 / Dual1.Select(a1 > 0, rising, falling) - 1;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Conductance(ref ChannelState c)
    {
        c.Vdseff = LevelOff(c.Vds, c.Vdsat, delta);
        c.Excess = Dual3.OfY(Dual1.Variable(c.Vds)) - c.Vdseff;
        c.Beta = perLength * c.Mobility * c.Coxeff * c.Weff;
        Dual3 unsaturated = c.Beta * c.Vgsteff * (1 - 0.5 * c.Abulk * c.Vdseff / c.Drive);
        c.Conductance = unsaturated / (1 + c.Vdseff / c.EsatL + unsaturated * c.Rds);
    }
}
