using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>The carriers' mobility, lowered by the vertical field and by Coulomb scattering.</summary>
internal struct Mobility
{
    private Real4 lowField, ua, ub, uc, ud, eu, perOxide, fieldOffset;
    private int form;
    private bool isVersion45;

    public void Set(int lane, Transistor t)
    {
        (form, isVersion45) = (t.Selectors.MobMod, t.Selectors.IsVersion45);
        // A value above 1 is in cm²/Vs.
        double u0 = (t["u0"] > 1 ? t["u0"] / 1e4 : t["u0"]) * (1 - t["up"] * Math.Exp(-t.Leff / t["lp"]));
        double scaled = u0 * Math.Pow(t.Kelvin / t.NominalKelvin, t["ute"]) * t.Stress.MobilityFactor * t.Line("mulu0", 1);
        lowField.Set(lane, scaled > 0 ? scaled : throw t.Fault("its mobility is not positive"));
        ua.Set(lane, t["ua"] + t["ua1"] * t.Warming);
        ub.Set(lane, t["ub"] + t["ub1"] * t.Warming);
        uc.Set(lane, t["uc"] + t["uc1"] * t.Warming);
        // Version 4.5 has no Coulomb scattering in the third form.
        ud.Set(lane, isVersion45 && form == 2 ? 0 : (t["ud"] + t["ud1"] * t.Warming) * t["toxe"] * t["toxe"]);
        eu.Set(lane, Math.Max(0, t["eu"]));
        perOxide.Set(lane, 1 / t["toxe"]);
        fieldOffset.Set(lane, Math.Max(0, (t.Model.Polarity > 0 ? 2 : 2.5) * (t.Vth0 - t.FlatBand - t.Phi)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Evaluate(ref ChannelState c)
    {
        Dual3 field = perOxide * (c.Vgsteff + 2 * c.Vth);
        Dual3 scattering = form == 0 ? field * (Dual3.OfZ(ua + uc * c.Vbseff) + ub * field) : OtherForms(c, field);
        if (ud != Real4.Zero)
            scattering += Coulomb(c);
        c.Mobility = lowField / KeepAbove(1 + scattering, 0.2, 0.1);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly Dual3 OtherForms(in ChannelState c, in Dual3 field) => form == 1
        ? field * (ua + ub * field) * Dual3.OfZ(1 + uc * c.Vbseff)
        : c.Vgsteff.Chain(Pow(perOxide * (c.Vgsteff.Alone + fieldOffset), eu)) * Dual3.OfZ(ua + uc * c.Vbseff);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly Dual3 Coulomb(in ChannelState c)
    {
        Dual3 depletion = isVersion45 ? c.Vth : c.Vth.Chain(Sqrt(Square(c.Vth.Alone) + 1e-4));
        return ud * Square(c.Vth / (c.Vgsteff + 2 * depletion));
    }
}
