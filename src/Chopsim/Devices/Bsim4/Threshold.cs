using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>
/// The threshold voltage with body, short-channel, narrow-width and pocket effects, and the subthreshold swing.
/// </summary>
internal struct Threshold
{
    private Real4 lowestBias, phi, depletionAtUnitRoot, longChannel, byRootPotential, byBias;
    private Real4 shortDecay, shortDepth, dvt2, narrowDecay, narrowDepth, dvt2w, eta0, etab, barrierCoupling;
    private Real4 swingBase, swingByDepletion, cdsc, cdscb, cdscd, pocketLength, dvtp1, thermalVoltage;

    public void Set(int lane, Transistor t)
    {
        double turning = 0.5 * t["k1"] / t.K2;
        lowestBias.Set(lane, Math.Min(t["vbm"], t.K2 < 0 ? Math.Clamp(0.9 * (t.Phi - turning * turning), -30, -3) : -30));
        phi.Set(lane, t.Phi);
        depletionAtUnitRoot.Set(lane, Constants.SiliconPermittivity * Math.Sqrt(t.Phi) / t.Size.DepletionDepth);

        double lateralDoping = Math.Sqrt(1 + t["lpeb"] / t.Leff);
        longChannel.Set(lane, t.Vth0 + FixedShifts(t) - t["k1"] * Math.Sqrt(t.Phi) * lateralDoping);
        byRootPotential.Set(lane, t.K1ox * lateralDoping);
        byBias.Set(lane, t["k3b"] * NarrowWidth(t) + t["kt2"] * t.Warming - t.K2ox);

        // The characteristic length grows with the fourth root of the surface potential.
        double decay = t.Leff / CharacteristicLength(t) * Math.Pow(t.Phi, 0.25), barrier = t.Size.BuiltIn - t.Phi;
        shortDecay.Set(lane, t["dvt1"] * decay);
        shortDepth.Set(lane, t["dvt0"] * barrier);
        dvt2.Set(lane, t["dvt2"]);
        narrowDecay.Set(lane, t["dvt1w"] * t.Weff * decay);
        narrowDepth.Set(lane, t["dvt0w"] * barrier);
        dvt2w.Set(lane, t["dvt2w"]);
        eta0.Set(lane, t["eta0"] + t.Stress.Eta0Shift);
        etab.Set(lane, t["etab"]);
        barrierCoupling.Set(lane, Coupling(t, t["dsub"]));

        swingBase.Set(lane, 1 + t["cit"] / t.Coxe);
        swingByDepletion.Set(lane, t["nfactor"] / t.Coxe);
        cdsc.Set(lane, t["cdsc"] / t.Coxe);
        cdscb.Set(lane, t["cdscb"] / t.Coxe);
        cdscd.Set(lane, t["cdscd"] / t.Coxe);
        pocketLength.Set(lane, Math.Max(0, t["dvtp0"]) / t.Leff);
        dvtp1.Set(lane, t["dvtp1"]);
        thermalVoltage.Set(lane, t.ThermalVoltage);
    }

    /// <summary>The flat-band voltage that the threshold at zero bias implies (Vfbzb).</summary>
    public static double ZeroBiasFlatBand(Transistor t)
    {
        double sharing = t["dvt0"] * Coupling(t, t["dvt1"]) + t["dvt0w"] * Coupling(t, t["dvt1w"] * t.Weff);
        return t.Vth0 + FixedShifts(t) - sharing * (t.Size.BuiltIn - t.Phi) - t.Phi - t["k1"] * Math.Sqrt(t.Phi);
    }

    /// <summary>How much of the drain's potential reaches the middle of the channel, at zero body bias.</summary>
    public static double Coupling(Transistor t, double coefficient) =>
        Coupling(All(coefficient * t.Leff / CharacteristicLength(t))).Value[0];

    private static double CharacteristicLength(Transistor t) =>
        Math.Sqrt(Constants.SiliconPermittivity / t.Coxe * t.Size.DepletionDepth);

    private static double NarrowWidth(Transistor t) => t["toxe"] * t.Phi / (t.Weff + t["w0"]);

    private static double FixedShifts(Transistor t) =>
        t.K1ox * (Math.Sqrt(1 + t["lpe0"] / t.Leff) - 1) * Math.Sqrt(t.Phi)
        + t["k3"] * NarrowWidth(t)
        + (t["kt1"] + t["kt1l"] / t.Leff) * t.Warming;

    /// <summary>1 / (2 cosh x - 2), kept finite at both extremes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Dual1 Coupling(Dual1 lengths)
    {
        Dual1 growth = Exp(Min(lengths, 34));
        return growth / (Square(growth - 1) + 3.427816862e-15 * growth);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Dual1 ChargeSharing(in ChannelState c, Real4 decay, Real4 byBias) =>
        Coupling(decay / (Sqrt(c.RootPotential) * KeepAbove(1 + byBias * c.Vbseff, 0.5, 0.375)));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void BodyBias(ref ChannelState c)
    {
        const double Rounding = 0.001;
        Real4 highestBias = 0.95 * phi;
        Dual1 raised = lowestBias + SmoothPositive(Dual1.Variable(c.Vbs) - (lowestBias + Rounding), -4 * Rounding * lowestBias);
        c.Vbseff = highestBias - SmoothPositive(highestBias - Rounding - raised, 4 * Rounding * highestBias);
        c.RootPotential = Sqrt(phi - c.Vbseff);
        c.DepletionCapacitance = depletionAtUnitRoot / c.RootPotential;
    }

    public readonly void ShortChannel(ref ChannelState c) => c.Sharing = ChargeSharing(c, shortDecay, dvt2);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Voltage(ref ChannelState c)
    {
        Dual1 sharing = c.Sharing;
        Dual1 atZeroVds = longChannel + byRootPotential * c.RootPotential + byBias * c.Vbseff - shortDepth * sharing;
        if (narrowDepth != Real4.Zero)
            atZeroVds -= narrowDepth * ChargeSharing(c, narrowDecay, dvt2w);
        Dual1 barrierLowering = barrierCoupling * KeepAbove(eta0 + etab * c.Vbseff, 1e-4, 0.5e-4);
        Dual3 vds = Dual3.OfY(Dual1.Variable(c.Vds));
        c.Vth = Dual3.OfZ(atZeroVds) - Dual3.OfZ(barrierLowering) * vds;

        Dual1 swing = swingBase + swingByDepletion * c.DepletionCapacitance + (cdsc + cdscb * c.Vbseff) * sharing;
        c.N = KeepAbove(Dual3.OfZ(swing) + Dual3.OfZ(cdscd * sharing) * vds, 0.5, 0.375);
        if (Any(pocketLength > 0))
            PocketShift(ref c);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly void PocketShift(ref ChannelState c)
    {
        Dual1 pockets = pocketLength * (1 + GuardedExp(-dvtp1 * Dual1.Variable(c.Vds)));
        c.Vth += c.N * Dual3.OfY(thermalVoltage * LogOnePlus(pockets));
    }
}
