using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>Currents from the channel's ends into the body: impact ionisation and gate-induced leakage (GIDL, GISL).</summary>
internal struct BodyLeakage
{
    private Real4 ionisationGain, ionisationOnset, beta0, perOxide;
    private Tunnelling drain, source;

    public void Set(int lane, Transistor t)
    {
        double gain = t["beta0"] > 0 ? Math.Max(0, t["alpha0"] / t.Leff + t["alpha1"]) : 0;
        ionisationGain.Set(lane, gain);
        // Below the onset the exponential rests on its floor, which is under 2e-12 of the drain current unless the gain is huge.
        ionisationOnset.Set(lane, gain == 0 ? double.MaxValue : gain < 1e3 ? t["beta0"] / 34 : -1);
        beta0.Set(lane, t["beta0"]);
        perOxide.Set(lane, 1 / (3 * t["toxe"]));
        drain.Set(lane, t, "gidl");
        source.Set(lane, t, "gisl");
    }

    /// <summary>Adds to one finger's currents.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Add(in ChannelState c, in Inversion inversion, ref Flows currents)
    {
        if (Any(c.Excess.Value > ionisationOnset))
        {
            Dual3 ionisation = ImpactIonisation(c);
            currents.Drain += ionisation;
            currents.Body -= ionisation;
        }
        if (MayLeak(c.Vds - c.GateVoltage.Value, c.Vds - c.Vbs, c.Reversed))
        {
            Dual3 leakage = AtDrain(c);
            currents.Drain += leakage;
            currents.Body -= leakage;
        }
        // Gate depletion lowers a voltage by less than the band gap.
        if (MayLeak(Min(Max(c.Vgs - c.Vds, 0), 1.12) - c.Vgs, -c.Vbs, ~c.Reversed))
            currents.Body -= AtSource(c, inversion);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly Dual3 ImpactIonisation(in ChannelState c)
    {
        Dual1 excess = Max(c.Excess.Alone, 1e-12);
        return c.IonisingCurrent * c.Excess.Chain(ionisationGain * excess * GuardedExp(-beta0 / excess));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly Dual3 AtDrain(in ChannelState c)
    {
        Dual3 vds = Dual3.OfY(Dual1.Variable(c.Vds));
        return Leakage(vds - Dual3.OfX(c.GateVoltage), vds - Dual3.OfZ(Dual1.Variable(c.Vbs)), c.Reversed);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly Dual3 AtSource(in ChannelState c, in Inversion inversion)
    {
        Dual3 vds = Dual3.OfY(Dual1.Variable(c.Vds)), vgd = Dual3.OfX(Dual1.Variable(c.Vgs)) - vds;
        return Leakage(-vds - vgd.Chain(inversion.GateVoltage(vgd.Value)), Dual3.OfZ(-Dual1.Variable(c.Vbs)), ~c.Reversed);
    }

    // False where the tunnelling probability is below e^-80 in every lane.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool MayLeak(Real4 endToGate, Real4 endToBody, Real4 isSource) =>
        Any((endToBody > 0) & (endToGate > Select(isSource, source.Onset, drain.Onset)));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly Dual3 Leakage(in Dual3 endToGate, in Dual3 endToBody, Real4 isSource)
    {
        Dual1 field = Max(perOxide * (endToGate.Alone - Select(isSource, source.Bending, drain.Bending)), 1);
        Dual1 tunnelling =
            Select(isSource, source.Gain, drain.Gain) * field * Exp(-Select(isSource, source.Field, drain.Field) / field);
        Dual1 reverse = Max(endToBody.Alone, 0), cube = reverse * Square(reverse);
        return endToGate.Chain(tunnelling) * endToBody.Chain(cube / (cube + Select(isSource, source.Body, drain.Body)));
    }

    private struct Tunnelling
    {
        public Real4 Gain, Field, Body, Bending, Onset;

        public void Set(int lane, Transistor t, string name)
        {
            bool leaks = t[$"a{name}"] > 0 && t[$"b{name}"] > 0 && t[$"c{name}"] > 0;
            Gain.Set(lane, leaks ? t[$"a{name}"] * t.Size.WeffJunction : 0);
            Field.Set(lane, leaks ? t[$"b{name}"] : 1);
            Body.Set(lane, leaks ? t[$"c{name}"] : 1);
            Bending.Set(lane, t[$"e{name}"]);
            Onset.Set(lane, leaks ? t[$"e{name}"] + 3 * t["toxe"] * t[$"b{name}"] / 80 : double.MaxValue);
        }
    }
}
