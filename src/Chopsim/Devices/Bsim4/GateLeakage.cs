using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>Tunnelling currents out of the gate of one finger, to the channel's own source and drain ends.</summary>
internal struct GateCurrents
{
    public Dual3 ChannelToSource, ChannelToDrain, ToBody;

    /// <summary>To the extensions of the netlist's source and drain, each a function of the voltage across it.</summary>
    public Dual1 SourceEdge, DrainEdge;
}

/// <summary>Direct tunnelling through the gate oxide (igcmod, igbmod).</summary>
internal sealed class GateLeakage
{
    private Barrier channel, accumulation, inversion, sourceEdge, drainEdge;
    private Real4 flatBand, edgeFlatBand, k1ox, vth0, channelSwing, accumulationSwing, inversionSwing, inversionOnset;
    private Real4 partition, partitionIsGiven;
    private int channelForm;
    private bool reachesBody;

    public void Set(int lane, Transistor t)
    {
        (channelForm, reachesBody) = (t.Selectors.IgcMod, t.Selectors.IgbMod == 1);
        const double ElectronGain = 4.97232e-7, ElectronDecay = 7.45669e11;
        (double gain, double decay) = t.Model.Polarity > 0 ? (ElectronGain, ElectronDecay) : (3.42537e-7, 1.16645e12);
        double oxide = t["toxe"], edgeOxide = oxide * t["poxedge"], area = t.Weff * t.Leff;
        channel.Set(lane, t, "igc", gain * area, decay, oxide);
        accumulation.Set(lane, t, "igbacc", ElectronGain * area, ElectronDecay, oxide);
        inversion.Set(lane, t, "igbinv", 0.7561 * ElectronGain * area, 1.31724 * ElectronDecay, oxide);
        sourceEdge.Set(lane, t, "igs", gain * t.Weff * Math.Max(0, t["dlcig"]), decay, edgeOxide);
        drainEdge.Set(lane, t, "igd", gain * t.Weff * Math.Max(0, t["dlcigd"]), decay, edgeOxide);
        flatBand.Set(lane, Threshold.ZeroBiasFlatBand(t));
        edgeFlatBand.Set(lane, t.OverlapFlatBand + t["vfbsdoff"] * (1 + t["tvfbsdoff"] * (t.Kelvin - t.NominalKelvin)));
        k1ox.Set(lane, t.K1ox);
        vth0.Set(lane, t.Vth0);
        channelSwing.Set(lane, Swing("nigc", channelForm != 0));
        accumulationSwing.Set(lane, Swing("nigbacc", reachesBody));
        inversionSwing.Set(lane, Swing("nigbinv", reachesBody));
        inversionOnset.Set(lane, t["eigbinv"]);
        // Before version 4.7 the default is so small that source and drain share the current equally.
        partition.Set(lane, t.Model.Given("pigcd") ? t["pigcd"] : decay * oxide * (t["version"] < 4.7 ? -oxide : 1));
        partitionIsGiven.Set(lane, t.Model.Given("pigcd"));

        double Swing(string name, bool used) =>
            t[name] > 0 || !used ? t[name] * t.ThermalVoltage : throw t.Model.Fault($"{name} must be positive");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Evaluate(in ChannelState c, out GateCurrents currents)
    {
        currents = default;
        Dual3 gateToBody = Dual3.OfX(c.GateVoltage) - Dual3.OfZ(c.Vbseff), aboveFlatBand = gateToBody - flatBand;
        Dual3 accumulated = aboveFlatBand.Chain(IntrinsicCharge.Accumulation(aboveFlatBand.Alone, flatBand));
        Dual3 depleting = aboveFlatBand + accumulated - c.Vgsteff;
        Dual3 inverted = c.Vgsteff + depleting.Chain(Depleted(depleting.Alone));
        if (reachesBody)
            currents.ToBody = gateToBody * ToBody(aboveFlatBand, accumulated, inverted);
        if (channelForm == 0)
            return;
        ToChannel(c, inverted, ref currents);
        Real4 vgd = c.Vgs - c.Vds;
        currents.SourceEdge = ToEdge(sourceEdge, Select(c.Reversed, vgd, c.Vgs));
        currents.DrainEdge = ToEdge(drainEdge, Select(c.Reversed, c.Vgs, vgd));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Dual1 Carriers(Dual1 voltage, Real4 swing) => swing * SoftPlus(1 / swing * voltage);

    // The tunnelling equations take the depletion voltage's magnitude.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Dual1 Depleted(Dual1 voltage)
    {
        Dual1 signed = IntrinsicCharge.Depletion(voltage, k1ox);
        return Dual1.Select(voltage.Value < 0, -signed, signed);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Dual3 ToBody(in Dual3 aboveFlatBand, in Dual3 accumulated, in Dual3 inverted) =>
        aboveFlatBand.Chain(Carriers(-aboveFlatBand.Alone, accumulationSwing))
            * accumulated.Chain(accumulation.Passes(accumulated.Alone))
        + inverted.Chain(Carriers(inverted.Alone - inversionOnset, inversionSwing) * inversion.Passes(inverted.Alone));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ToChannel(in ChannelState c, in Dual3 inverted, ref GateCurrents currents)
    {
        Dual3 gate = Dual3.OfX(c.GateVoltage), overdrive = channelForm == 1 ? gate - vth0 : c.Overdrive;
        Dual3 atZeroVds =
            gate * overdrive.Chain(Carriers(overdrive.Alone, channelSwing)) * inverted.Chain(channel.Passes(inverted.Alone));
        Dual3 decay = Decay(c);
        Dual1 x = decay.Alone, remaining = GuardedExp(-x), scale = 1 / (Square(x) + 2e-4);
        currents.ChannelToSource = atZeroVds * decay.Chain((x + remaining - (1 - 1e-4)) * scale);
        currents.ChannelToDrain = atZeroVds * decay.Chain((1 + 1e-4 - (x + 1) * remaining) * scale);
    }

    /// <summary>The exponent by which the current's density falls from source to drain.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Dual3 Decay(in ChannelState c)
    {
        Dual3 vgsteff = c.Vgsteff + 1e-20, given = partition * c.Vdseff;
        return Dual3.Select(partitionIsGiven, given, given / Square(vgsteff) * (1 - 0.5 * c.Vdseff / vgsteff));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Dual1 ToEdge(in Barrier barrier, Real4 gateToEnd)
    {
        Dual1 voltage = Dual1.Variable(gateToEnd), acrossOxide = Sqrt(Square(voltage - edgeFlatBand) + 1e-4);
        return voltage * acrossOxide * barrier.Passes(acrossOxide);
    }

    /// <summary>One tunnelling path: A exp(-B tox (a - b Vox)(1 + c Vox)).</summary>
    private struct Barrier
    {
        private Real4 gain, a, b, c;

        public void Set(int lane, Transistor t, string name, double prefactor, double decay, double oxide)
        {
            gain.Set(lane, prefactor * Math.Pow(t["toxref"] / oxide, t["ntox"]) / (oxide * oxide));
            a.Set(lane, decay * oxide * t[$"a{name}"]);
            b.Set(lane, decay * oxide * t[$"b{name}"]);
            c.Set(lane, t[$"c{name}"]);
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        public readonly Dual1 Passes(Dual1 acrossOxide) => gain * GuardedExp((b * acrossOxide - a) * (1 + c * acrossOxide));
    }
}
