using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>
/// The current's rise beyond Vdsat, each cause with its own Early voltage: channel-length modulation, barrier lowering,
/// the pocket's threshold shift and the substrate current's body effect. Last comes the source's injection limit.
/// </summary>
internal struct OutputResistance
{
    private Real4 pocket, pvag, lengthModulation, barrierCoupling, pdiblcb, pdits, pditsLength, pditsd;
    private Real4 substrateGain, substrateOnset, perInjectionLimit;

    public void Set(int lane, Transistor t)
    {
        pocket.Set(lane, t["fprout"] * Math.Sqrt(t.Leff));
        pvag.Set(lane, t["pvag"]);
        lengthModulation.Set(lane, t.Leff / (t["pclm"] * t.DrainFieldLength));
        barrierCoupling.Set(lane, Math.Max(0, t["pdiblc1"] * Threshold.Coupling(t, t["drout"]) + t["pdiblc2"]));
        pdiblcb.Set(lane, t["pdiblcb"]);
        pdits.Set(lane, t["pdits"]);
        pditsLength.Set(lane, 1 + t["pditsl"] * t.Leff);
        pditsd.Set(lane, t["pditsd"]);
        substrateGain.Set(lane, Math.Max(0, t["pscbe2"]) / t.Leff);
        substrateOnset.Set(lane, t["pscbe1"] * t.DrainFieldLength);
        double backscatter = t.Leff / (Math.Max(3, t["xn"]) * t.Leff + Math.Max(0, t["lc"]));
        bool limited = t.Model.Given("vtl") && t["vtl"] > 0;
        perInjectionLimit.Set(lane, limited ? (1 + backscatter) / (1 - backscatter) / t["vtl"] : 0);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Evaluate(ref ChannelState c)
    {
        Dual3 gate = pvag == Real4.Zero ? Real4.One : KeepAbove(1 + pvag * c.Vgsteff / c.EsatL, 0.1, 0.05);
        Dual3 degradation = c.Drive.Chain(c.Drive.Alone / (c.Drive.Alone + pocket));
        Dual3 rise = LengthModulation(c, gate * degradation) * BarrierLowering(c, gate);
        if (Any(pdits > 0))
            rise *= ThresholdShift(c, degradation);
        c.Conductance *= rise;
        c.Ids = c.IonisingCurrent = c.Conductance * c.Vdseff;
        if (Any((substrateGain > 0) & (34 * c.Excess.Value > substrateOnset)))
            SubstrateFeedback(ref c);
        if (Any(perInjectionLimit > 0))
            LimitInjection(ref c);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly Dual3 LengthModulation(in ChannelState c, in Dual3 weight)
    {
        Dual3 earlyPerVolt = lengthModulation * weight * (1 + c.Rds * c.Conductance) * (1 + c.Vdsat / c.EsatL);
        Dual3 growth = earlyPerVolt * c.Excess / c.Vasat;
        return 1 + growth.Chain(LogOnePlus(Max(growth.Alone, -0.5))) / earlyPerVolt;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly Dual3 BarrierLowering(in ChannelState c, in Dual3 gate)
    {
        Dual3 coupling = Dual3.OfZ(barrierCoupling * KeepAbove(1 + pdiblcb * c.Vbseff, 0.1, 0.05));
        return 1 + c.Excess * coupling * (c.Drive + c.Abulk * c.Vdsat) / (Square(c.Drive) * gate);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly Dual3 ThresholdShift(in ChannelState c, in Dual3 degradation) =>
        1 + c.Excess * Dual3.OfY(pdits / (1 + pditsLength * GuardedExp(pditsd * Dual1.Variable(c.Vds)))) / degradation;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly void SubstrateFeedback(ref ChannelState c)
    {
        Dual1 excess = Max(c.Excess.Alone, 1e-12);
        Dual3 rise = c.Excess.Chain(1 + substrateGain * excess * GuardedExp(-substrateOnset / excess));
        c.Conductance *= rise;
        c.Ids *= rise;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly void LimitInjection(ref ChannelState c)
    {
        Dual3 speed = perInjectionLimit * c.Ids / (c.Coxeff * c.Weff * c.Vgsteff);
        Dual1 squared = Square(speed.Alone);
        c.Ids *= speed.Chain(Pow(1 + squared * Square(squared), All(-1.0 / 6)));
    }
}
