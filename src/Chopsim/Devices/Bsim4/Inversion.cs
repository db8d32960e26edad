using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>The inversion charge from weak to strong inversion, with gate depletion and the layer's thickness.</summary>
internal struct Inversion
{
    private Real4 depletionOnset, perGateDoping, thermalVoltage, moderation, offset, oxideOverDepletion;
    private Real4 fieldOffset, fieldPerVolt, physicalOxide;

    public void Set(int lane, Transistor t)
    {
        bool depletes = t["ngate"] is > 1e18 and < 1e25;
        double gateCharge = 1e6 * Constants.ElectronCharge * Constants.SiliconPermittivity * t["ngate"];
        depletionOnset.Set(lane, t.FlatBand + t.Phi);
        perGateDoping.Set(lane, depletes ? t.Coxe * t.Coxe / gateCharge : 0);
        thermalVoltage.Set(lane, t.ThermalVoltage);
        moderation.Set(lane, 0.5 + Math.Atan(t["minv"]) / Math.PI);
        offset.Set(lane, t["voff"] * (1 + t["tvoff"] * (t.Kelvin - t.NominalKelvin)) + t["voffl"] / t.Leff);
        oxideOverDepletion.Set(lane, t.Coxe * t.Size.DepletionDepth / Constants.SiliconPermittivity);
        fieldOffset.Set(lane, Math.Max(0, 4 * (t.Vth0 - t.FlatBand - t.Phi)));
        fieldPerVolt.Set(lane, 1 / (2e8 * t["toxp"]));
        physicalOxide.Set(lane, t.Coxe * t["toxe"] / t["toxp"]);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Charge(ref ChannelState c)
    {
        c.Overdrive = Dual3.OfX(c.GateVoltage) - c.Vth;
        Dual3 swing = thermalVoltage * c.N, perSwing = 1 / swing;
        Dual3 strong = moderation * c.Overdrive * perSwing;
        Dual3 weak = (offset - (1 - moderation) * c.Overdrive) * perSwing;
        c.Vgsteff = swing * strong.Chain(SoftPlus(strong.Alone))
            / (moderation + oxideOverDepletion * c.N * weak.Chain(GuardedExp(weak.Alone)));
        c.Drive = c.Vgsteff + 2 * thermalVoltage;
    }

    /// <summary>A gate voltage less the drop in the depleted polysilicon, which levels off at the band gap.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly Dual1 GateVoltage(Real4 applied)
    {
        const double BandGap = 1.12, Rounding = 0.05;
        Dual1 gate = Dual1.Variable(applied), beyond = Max(gate - depletionOnset, 0);
        Dual1 acrossOxide = 2 * beyond / (1 + Sqrt(1 + 2 * perGateDoping * beyond));
        Dual1 drop = 0.5 * perGateDoping * Square(acrossOxide);
        return gate - (BandGap - SmoothPositive(BandGap - Rounding - drop, All(4 * Rounding * BandGap)));
    }

    /// <summary>The oxide in series with the depth of the inversion charge's centroid, F/m², as a function of Vgsteff.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly Dual1 OxideCapacitance(Real4 vgsteff)
    {
        Dual1 thinning = 1 + Pow(fieldPerVolt * (Dual1.Variable(vgsteff) + fieldOffset), All(0.7));
        return physicalOxide * thinning / (thinning + 1.9e-9 / Constants.SiliconPermittivity * physicalOxide);
    }
}
