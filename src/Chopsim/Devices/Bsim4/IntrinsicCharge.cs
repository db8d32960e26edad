using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>The charges under the gate in the charge-thickness model (capmod=2), for one finger.</summary>
internal struct IntrinsicCharge
{
    private const double Rounding = 0.02;
    private Real4 area, flatBand, k1ox, swing, offset, thermalVoltage, bulkFactor;
    private Real4 debyeLength, thinningPerVolt, thinnest, perPhysicalOxide, potentialOffset, perPotentialScale;
    private Partition partition;

    public void Set(int lane, Transistor t)
    {
        partition = t.Selectors.Partition;
        area.Set(lane, partition == Partition.NoCharge ? 0 : t.Size.WeffCV * t.Size.LeffCV);
        flatBand.Set(lane, Threshold.ZeroBiasFlatBand(t));
        k1ox.Set(lane, t.K1ox);
        swing.Set(lane, t["noff"] * t.ThermalVoltage);
        offset.Set(lane, t["voffcv"]);
        thermalVoltage.Set(lane, t.ThermalVoltage);
        bulkFactor.Set(lane, BulkFactor(t));
        double doping = Constants.ElectronCharge * t["ndep"] * 1e6;
        debyeLength.Set(lane, Math.Sqrt(Constants.SiliconPermittivity * t.Size.NominalThermalVoltage / doping) / 3);
        thinningPerVolt.Set(lane, t["acde"] * Math.Pow(t["ndep"] / 2e16, -0.25) / (1e8 * t["toxp"]));
        thinnest.Set(lane, 1e-3 * t["toxp"]);
        perPhysicalOxide.Set(lane, t["toxp"] / (t.Coxe * t["toxe"]));
        double body = t.K1ox > 0 ? t.K1ox : 0.5;
        potentialOffset.Set(lane, 2 * body * Math.Sqrt(t.Phi));
        perPotentialScale.Set(lane, 1 / (t["moin"] * t.ThermalVoltage * body * body));
    }

    /// <summary>The bulk charge factor for charges, over that for current.</summary>
    public static double BulkFactor(Transistor t) => 1 + Math.Pow(t["clc"] / t.Size.LeffCV, t["cle"]);

    /// <summary>The voltage across the oxide that accumulation holds: positive below flat band, zero above.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 Accumulation(Dual1 aboveFlatBand, Real4 flatBand) =>
        SmoothPositive(-Rounding - aboveFlatBand, 4 * Rounding * Abs(flatBand));

    /// <summary>The part of a gate voltage that falls across the oxide over a depleted body.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 Depletion(Dual1 voltage, Real4 k1ox) =>
        (k1ox * (Sqrt(0.25 * k1ox * k1ox + 1e-100 + Max(voltage, 0)) - 0.5 * k1ox) + Min(voltage, 0)).Where(Abs(k1ox) > 0);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Overdrive(ref ChannelState c)
    {
        Dual3 smoothing = swing * c.N, scaled = (c.Overdrive - offset) / smoothing;
        c.VgsteffCV = smoothing * scaled.Chain(SoftPlus(scaled.Alone));
    }

    /// <summary>The gate's charge that accumulation and depletion at the source end mirror.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void BodyCharge(ref ChannelState c)
    {
        Dual3 aboveFlatBand = Dual3.OfX(c.GateVoltage) - Dual3.OfZ(c.Vbseff + flatBand);
        Dual3 accumulation = aboveFlatBand.Chain(Accumulation(aboveFlatBand.Alone, flatBand));
        Dual3 depleting = aboveFlatBand + accumulation - c.VgsteffCV;
        Dual3 capacitance = aboveFlatBand.Chain(BodyCapacitance(aboveFlatBand.Value));
        c.BodyCharge = capacitance * (depleting.Chain(Depletion(depleting.Alone, k1ox)) - accumulation);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly Dual1 BodyCapacitance(Real4 aboveFlatBand)
    {
        Dual1 free = debyeLength * GuardedExp(thinningPerVolt * Dual1.Variable(aboveFlatBand));
        Dual1 thickness = debyeLength - SmoothPositive(debyeLength - thinnest - free, 4 * thinnest * debyeLength);
        return area / (perPhysicalOxide + 1 / Constants.SiliconPermittivity * thickness);
    }

    /// <summary>The overdrive less the surface potential's further rise in strong inversion.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void SurfacePotential(ref ChannelState c)
    {
        Dual1 vgsteff = c.VgsteffCV.Alone;
        Dual1 rest = vgsteff - thermalVoltage * LogOnePlus(perPotentialScale * vgsteff * (vgsteff + potentialOffset)) - 0.001;
        Dual1 root = Sqrt(Square(rest) + 0.004 * vgsteff);
        // Two forms of (rest + root) / 2; the first does not cancel below threshold.
        c.AtSource = c.VgsteffCV.Chain(Dual1.Select(rest.Value < 0, 0.002 * vgsteff / (root - rest), 0.5 * (rest + root)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void ChannelCharge(ref ChannelState c)
    {
        Dual3 capacitance = area * c.CoxeffCV, atSource = c.AtSource;
        Dual3 abulk = Dual3.OfZ(bulkFactor * c.Abulk0), perAbulk = Dual3.OfZ(1 / (bulkFactor * c.Abulk0));
        Dual3 fall = abulk * Saturation.LevelOff(c.Vds, atSource * perAbulk, All(Rounding));
        Dual3 mean = atSource - 0.5 * fall, tilt = fall / mean, bow = 1.0 / 12 * fall * tilt;
        Dual3 inversion = capacitance * (mean + bow);
        c.Charges.Body = capacitance * (perAbulk - 1) * (0.5 * fall - bow) - c.BodyCharge;
        c.Charges.Gate = inversion - c.Charges.Body;
        c.Charges.Drain = partition == Partition.Half ? -0.5 * inversion : DrainShare(capacitance * mean, tilt);
    }

    /// <summary>The drain's charge, from the charge at mid-channel and the density's relative fall from end to end.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly Dual3 DrainShare(in Dual3 middle, in Dual3 tilt)
    {
        Dual1 x = tilt.Alone;
        Dual1 share = partition == Partition.FortySixty
            ? 0.5 + x * (-1.0 / 12 + x * (1.0 / 24 + 1.0 / 240 * x))
            : 0.5 + x * (-0.5 + 0.125 * x);
        return middle * tilt.Chain(-share);
    }
}
