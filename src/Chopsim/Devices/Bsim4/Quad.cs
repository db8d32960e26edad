using System.Runtime.CompilerServices;
using Chopsim.Circuits;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>Up to four transistors with the same selectors, evaluated together, one to a vector lane.</summary>
internal sealed partial class Quad
{
    private readonly Wiring[] lanes;
    private readonly Selectors selectors;
    private readonly Terminals terminals;
    private readonly Real4 polarity, fingers, gateToBodyCapacitance;

    private readonly Threshold threshold;
    private readonly Inversion inversion;
    private readonly BulkCharge bulkCharge;
    private readonly Mobility mobility;
    private readonly Saturation saturation;
    private readonly OutputResistance outputResistance;
    private readonly BodyLeakage bodyLeakage;
    private readonly IntrinsicCharge intrinsicCharge;
    private readonly Side source, drain;
    private readonly GateLeakage? gateLeakage;
    private readonly GateInputResistance gateResistance;
    private readonly ChannelNoise channelNoise;

    // Null where the selectors leave them out.
    private readonly Branch? gateInput, bodyOverlap;

    public Quad(CircuitBuilder builder, Wiring[] lanes)
    {
        this.lanes = lanes;
        selectors = lanes[0].Transistor.Selectors;
        terminals = new Terminals(builder, lanes);
        gateLeakage = selectors.IgcMod != 0 || selectors.IgbMod != 0 ? new GateLeakage() : null;
        for (int lane = 0; lane < Width; lane++)
        {
            Transistor t = lanes[Math.Min(lane, lanes.Length - 1)].Transistor;
            polarity.Set(lane, t.Model.Polarity);
            fingers.Set(lane, t.AllFingers);
            gateToBodyCapacitance.Set(lane, t["cgbo"] * t.Size.LeffCV * t.AllFingers);
            threshold.Set(lane, t);
            inversion.Set(lane, t);
            bulkCharge.Set(lane, t);
            mobility.Set(lane, t);
            saturation.Set(lane, t);
            outputResistance.Set(lane, t);
            bodyLeakage.Set(lane, t);
            intrinsicCharge.Set(lane, t);
            source.Set(lane, t, End.Source);
            drain.Set(lane, t, End.Drain);
            gateLeakage?.Set(lane, t);
            gateResistance.Set(lane, t);
            channelNoise.Set(lane, t);
            fourKT.Set(lane, 4 * Physics.Boltzmann * t.Kelvin);
        }
        if (selectors.RbodyMod != 0)
        {
            source.OwnJunction = new Branch(builder, lanes, w => w.SourceBody, w => w.Source);
            drain.OwnJunction = new Branch(builder, lanes, w => w.DrainBody, w => w.Drain);
        }
        if (selectors.RdsMod != 0)
        {
            source.Series = new Branch(builder, lanes, w => w.SourcePin, w => w.Source, terminals);
            drain.Series = new Branch(builder, lanes, w => w.DrainPin, w => w.Drain, terminals);
        }
        if (selectors.RgateMod >= 2)
            gateInput = new Branch(builder, lanes, w => w.GateFeed, w => w.Gate, terminals);
        if (selectors.RgateMod == 3)
        {
            source.OwnOverlap = new Branch(builder, lanes, w => w.Overlaps, w => w.Source);
            drain.OwnOverlap = new Branch(builder, lanes, w => w.Overlaps, w => w.Drain);
            bodyOverlap = new Branch(builder, lanes, w => w.Overlaps, w => w.Body);
        }
        noiseSources = RegisterNoise(builder);
    }

    [SkipLocalsInit]
    public void Load(in DeviceState state, in Stamps stamps)
    {
        Evaluate(state.X, out Bias bias, out Channel c);
        LoadCurrents(bias, c, state, stamps);
        LoadCharges(bias, c, state.X, stamps);
        if (selectors.RdsMod != 0)
        {
            source.Series!.StampConductance(SeriesConductance(bias, End.Source), polarity, state.X, stamps);
            drain.Series!.StampConductance(SeriesConductance(bias, End.Drain), polarity, state.X, stamps);
        }
        gateInput?.StampConductance(gateResistance.Conductance(c), polarity, state.X, stamps);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Evaluate(ReadOnlySpan<double> x, out Bias bias, out Channel c)
    {
        Real4 d = polarity * terminals.Drain.Voltage(x), g = polarity * terminals.Gate.Voltage(x);
        Real4 s = polarity * terminals.Source.Voltage(x), b = polarity * terminals.Body.Voltage(x);
        bias = new Bias(g - s, g - d, g - b, b - s, b - d);
        Unsafe.SkipInit(out c);
        c.Reversed = d < s;
        c.Vds = Abs(d - s);
        c.Vgs = Select(c.Reversed, bias.Vgd, bias.Vgs);
        c.Vbs = Select(c.Reversed, bias.Vbd, bias.Vbs);
        threshold.Evaluate(ref c);
        inversion.Evaluate(ref c);
        bulkCharge.Evaluate(ref c);
        mobility.Evaluate(ref c);
        saturation.Evaluate(ref c);
        outputResistance.Evaluate(ref c);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void LoadCurrents(in Bias bias, in Channel c, in DeviceState state, in Stamps stamps)
    {
        var currents = new Flows { Drain = c.Ids };
        bodyLeakage.Add(c, inversion, ref currents);
        if (gateLeakage is null)
            currents.Orient(c.Reversed, fingers);
        else
            OrientWithGateLeakage(gateLeakage, c, ref currents);
        Dual1 intoSource = source.Diode.Current(JunctionVoltage(source, bias.Vbs, state.X), state.Gmin);
        Dual1 intoDrain = drain.Diode.Current(JunctionVoltage(drain, bias.Vbd, state.X), state.Gmin);
        AddJunctions(intoSource, intoDrain, ref currents, stamps.F, stamps.G);
        terminals.Stamp(currents, polarity, gateLeakage is not null, stamps.F, stamps.G);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OrientWithGateLeakage(GateLeakage leakage, in Channel c, ref Flows currents)
    {
        leakage.Evaluate(c, out GateCurrents gate);
        currents.Gate = gate.ChannelToSource + gate.ChannelToDrain + gate.ToBody;
        currents.Drain -= gate.ChannelToDrain;
        currents.Body -= gate.ToBody;
        currents.Orient(c.Reversed, fingers);
        currents.AddGateToSource(fingers * gate.SourceEdge);
        currents.AddGateToDrain(fingers * gate.DrainEdge);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void LoadCharges(in Bias bias, in Channel c, ReadOnlySpan<double> x, in Stamps stamps)
    {
        intrinsicCharge.Evaluate(c, inversion, out Flows charges);
        charges.Orient(c.Reversed, fingers);
        if (bodyOverlap is null)
        {
            charges.AddGateToSource(source.Overlap.Charge(bias.Vgs));
            charges.AddGateToDrain(drain.Overlap.Charge(bias.Vgd));
            charges.AddGateToBody(gateToBodyCapacitance * Dual1.Variable(bias.Vgb));
        }
        else
        {
            bodyOverlap.Stamp(gateToBodyCapacitance * Dual1.Variable(polarity * bodyOverlap.Voltage(x)), polarity, stamps.Q, stamps.C);
            source.StampOwnOverlap(polarity, x, stamps);
            drain.StampOwnOverlap(polarity, x, stamps);
        }
        Dual1 atSource = source.Depletion.Charge(JunctionVoltage(source, bias.Vbs, x));
        Dual1 atDrain = drain.Depletion.Charge(JunctionVoltage(drain, bias.Vbd, x));
        AddJunctions(atSource, atDrain, ref charges, stamps.Q, stamps.C);
        terminals.Stamp(charges, polarity, atGate: true, stamps.Q, stamps.C);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Real4 JunctionVoltage(in Side side, Real4 intrinsic, ReadOnlySpan<double> x) =>
        side.OwnJunction is { } own ? polarity * own.Voltage(x) : intrinsic;

    private void AddJunctions(in Dual1 toSource, in Dual1 toDrain, ref Flows flows, Span<double> values, Span<double> jacobian)
    {
        if (source.OwnJunction is null)
        {
            flows.AddBodyToSource(toSource);
            flows.AddBodyToDrain(toDrain);
            return;
        }
        source.OwnJunction.Stamp(toSource, polarity, values, jacobian);
        drain.OwnJunction!.Stamp(toDrain, polarity, values, jacobian);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Dual3 SeriesConductance(in Bias bias, End end)
    {
        Real4 one = Real4.One, zero = Real4.Zero;
        return end == End.Source
            ? source.Extension.Conductance(new Dual3(bias.Vgs, one, zero, zero), new Dual3(bias.Vbs, zero, zero, one))
            : drain.Extension.Conductance(new Dual3(bias.Vgd, one, -one, zero), new Dual3(bias.Vbd, zero, -one, one));
    }

    /// <summary>Voltages between the intrinsic terminals as they are wired, with an NMOS's signs.</summary>
    private readonly record struct Bias(Real4 Vgs, Real4 Vgd, Real4 Vgb, Real4 Vbs, Real4 Vbd);

    /// <summary>What the netlist's source and drain each have. A branch is null where the intrinsic terminals serve.</summary>
    private struct Side
    {
        public JunctionCurrent Diode;
        public JunctionCharge Depletion;
        public Overlap Overlap;
        public ExtensionResistance Extension;
        public Real4 DiffusionConductance;
        public Branch? OwnJunction, OwnOverlap, Series;

        public void Set(int lane, Transistor t, End end)
        {
            Diode.Set(lane, t, end);
            Depletion.Set(lane, t, end);
            Overlap.Set(lane, t, end);
            Extension.Set(lane, t, end);
            DiffusionConductance.Set(lane, Wiring.DiffusionResistance(t, end) is > 0 and var ohms ? t.Element.Multiplicity / ohms : 0);
        }

        public readonly void StampOwnOverlap(Real4 polarity, ReadOnlySpan<double> x, in Stamps stamps) =>
            OwnOverlap!.Stamp(Overlap.Charge(polarity * OwnOverlap.Voltage(x)), polarity, stamps.Q, stamps.C);
    }
}
