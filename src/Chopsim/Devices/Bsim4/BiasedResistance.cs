using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>
/// The resistance of one extension where it stands outside the channel (rdsmod=1), with the diffusion's in series.
/// </summary>
internal struct ExtensionResistance
{
    private Real4 least, modulated, flatBand, prwg, prwb;

    public void Set(int lane, Transistor t, End end)
    {
        char side = Diffusion.Letter(end);
        double diffusion = Wiring.DiffusionResistance(t, end) / t.Element.Multiplicity;
        least.Set(lane, diffusion + t.PerFinger($"r{side}wmin") / t.AllFingers);
        modulated.Set(lane, t.PerFinger($"r{side}w") / t.AllFingers);
        flatBand.Set(lane, t.OverlapFlatBand);
        prwg.Set(lane, Math.Max(0, t["prwg"]));
        prwb.Set(lane, t["prwb"]);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly Dual3 Conductance(in Dual3 gateToEnd, in Dual3 bodyToEnd)
    {
        Dual1 accumulation = SmoothPositive(gateToEnd.Alone - flatBand, All(1e-4));
        Dual3 modulation = gateToEnd.Chain(1 / (1 + prwg * accumulation)) - prwb * bodyToEnd;
        return modulation.Chain(1 / (least + modulated * SmoothPositive(modulation.Alone, All(0.01))));
    }
}

/// <summary>The channel's resistance as the gate's signal sees it (rgatemod 2 and 3).</summary>
internal struct GateInputResistance
{
    private Real4 scale, diffusion, electrode;

    public void Set(int lane, Transistor t)
    {
        scale.Set(lane, t["xrcrg1"] * t.AllFingers);
        diffusion.Set(lane, t["xrcrg2"] * t.ThermalVoltage);
        electrode.Set(lane, t.Selectors.RgateMod == 2 ? Wiring.ElectrodeResistance(t) / t.Element.Multiplicity : 0);
    }

    /// <summary>The conductance whose thermal noise, across both resistances in series, equals the electrode's alone.</summary>
    public readonly Real4 ElectrodeNoise(in ChannelState c) => electrode * Square(Conductance(c)).Value;

    /// <summary>With derivatives by the voltages as they are wired.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly Dual3 Conductance(in ChannelState c)
    {
        Dual3 channel = scale * (diffusion * c.Beta + c.Conductance);
        return Flows.Exchange(c.Reversed, channel / (1 + electrode * channel));
    }
}
