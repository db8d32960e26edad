using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>Up to four transistors with the same selectors, evaluated together, one to a vector lane.</summary>
internal sealed partial class Quad
{
    /// <summary>How many quads are evaluated together: few enough that their state stays in the first-level cache.</summary>
    public const int Together = 4;

    private static readonly Stage[] CurrentStages =
    [
        (q, ref c) => q.threshold.BodyBias(ref c),
        (q, ref c) => c.GateVoltage = q.inversion.GateVoltage(c.Vgs),
        (q, ref c) => q.threshold.ShortChannel(ref c),
        (q, ref c) => q.threshold.Voltage(ref c),
        (q, ref c) => q.inversion.Charge(ref c),
        (q, ref c) => c.Coxeff = c.Vgsteff.Chain(q.inversion.OxideCapacitance(c.Vgsteff.Value)),
        (q, ref c) => q.bulkCharge.Evaluate(ref c),
        (q, ref c) => q.mobility.Evaluate(ref c),
        (q, ref c) => q.saturation.WidthAndResistance(ref c),
        (q, ref c) => q.saturation.Voltage(ref c),
        (q, ref c) => q.saturation.Conductance(ref c),
        (q, ref c) => q.outputResistance.Evaluate(ref c),
    ];

    private static readonly Stage[] ChargeStages =
    [
        (q, ref c) => q.intrinsicCharge.Overdrive(ref c),
        (q, ref c) => c.CoxeffCV = c.VgsteffCV.Chain(q.inversion.OxideCapacitance(c.VgsteffCV.Value)),
        (q, ref c) => q.intrinsicCharge.SurfacePotential(ref c),
        (q, ref c) => q.intrinsicCharge.BodyCharge(ref c),
        (q, ref c) => q.intrinsicCharge.ChannelCharge(ref c),
    ];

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
            if (selectors.RgateMod >= 2)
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

    private delegate void Stage(Quad quad, ref ChannelState channel);

    /// <summary>Adds the terms of up to <see cref="Together"/> quads.</summary>
    [SkipLocalsInit]
    public static void Load(ReadOnlySpan<Quad> quads, in DeviceState state, in Stamps stamps)
    {
        Span<ChannelState> channels = Align(stackalloc ChannelState[Together + 1], quads.Length);
        Evaluate(quads, state.X, channels);
        Run(quads, channels, ChargeStages);
        for (int i = 0; i < quads.Length; i++)
            quads[i].GatherCurrents(ref channels[i], state, stamps);
        for (int i = 0; i < quads.Length; i++)
            quads[i].GatherCharges(ref channels[i], state.X, stamps);
        for (int i = 0; i < quads.Length && state.Swing is { } swing; i++)
            quads[i].AverageKinks(swing, ref channels[i]);
        for (int i = 0; i < quads.Length; i++)
            quads[i].terminals.Stamp(channels[i].Currents, channels[i].Charges, quads[i].polarity, stamps);
    }

    // A vector that straddles two cache lines is slow to store and read back.
    private static unsafe Span<ChannelState> Align(Span<ChannelState> onStack, int count) =>
        new((void*)(((nuint)Unsafe.AsPointer(ref onStack[0]) + 63) & ~(nuint)63), Math.Min(count, onStack.Length - 1));

    private static void Evaluate(ReadOnlySpan<Quad> quads, ReadOnlySpan<double> x, Span<ChannelState> channels)
    {
        for (int i = 0; i < quads.Length; i++)
            quads[i].ReadVoltages(x, ref channels[i]);
        Run(quads, channels, CurrentStages);
    }

    // A stage is one long chain of dependent operations. Taking the quads through it in turn lets the processor overlap them.
    private static void Run(ReadOnlySpan<Quad> quads, Span<ChannelState> channels, Stage[] stages)
    {
        foreach (Stage stage in stages)
        {
            for (int i = 0; i < quads.Length; i++)
                stage(quads[i], ref channels[i]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadVoltages(ReadOnlySpan<double> x, ref ChannelState c)
    {
        Real4 d = polarity * terminals.Drain.Voltage(x), g = polarity * terminals.Gate.Voltage(x);
        Real4 s = polarity * terminals.Source.Voltage(x), b = polarity * terminals.Body.Voltage(x);
        c.Wired = new Bias { Vgs = g - s, Vgd = g - d, Vgb = g - b, Vbs = b - s, Vbd = b - d };
        c.Reversed = d < s;
        c.Vds = Abs(d - s);
        c.Vgs = Select(c.Reversed, g - d, g - s);
        c.Vbs = Select(c.Reversed, b - d, b - s);
    }

    // Flows between the intrinsic terminals are gathered in the channel; those to other nodes are stamped at once.
    [MethodImpl(MethodImplOptions.NoInlining), SkipLocalsInit]
    private void GatherCurrents(ref ChannelState c, in DeviceState state, in Stamps stamps)
    {
        ref Bias bias = ref c.Wired;
        ref Flows currents = ref c.Currents;
        currents.Drain = c.Ids;
        currents.Gate = currents.Body = Real4.Zero;
        bodyLeakage.Add(c, inversion, ref currents);
        if (gateLeakage is null)
            currents.Orient(c.Reversed, fingers);
        else
            OrientWithGateLeakage(gateLeakage, c, ref currents);
        Dual1 intoSource = source.Diode.Current(JunctionVoltage(source, bias.Vbs, state.X), state.Gmin);
        Dual1 intoDrain = drain.Diode.Current(JunctionVoltage(drain, bias.Vbd, state.X), state.Gmin);
        AddJunctions(intoSource, intoDrain, ref currents, stamps.F, stamps.G);
        source.Series?.StampConductance(SeriesConductance(bias, End.Source), polarity, state.X, stamps);
        drain.Series?.StampConductance(SeriesConductance(bias, End.Drain), polarity, state.X, stamps);
        gateInput?.StampConductance(gateResistance.Conductance(c), polarity, state.X, stamps);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OrientWithGateLeakage(GateLeakage leakage, in ChannelState c, ref Flows currents)
    {
        leakage.Evaluate(c, out GateCurrents gate);
        currents.Gate = gate.ChannelToSource + gate.ChannelToDrain + gate.ToBody;
        currents.Drain -= gate.ChannelToDrain;
        currents.Body -= gate.ToBody;
        currents.Orient(c.Reversed, fingers);
        currents.AddGateToSource(fingers * gate.SourceEdge);
        currents.AddGateToDrain(fingers * gate.DrainEdge);
    }

    [MethodImpl(MethodImplOptions.NoInlining), SkipLocalsInit]
    private void GatherCharges(ref ChannelState c, ReadOnlySpan<double> x, in Stamps stamps)
    {
        ref Bias bias = ref c.Wired;
        ref Flows charges = ref c.Charges;
        charges.Orient(c.Reversed, fingers);
        if (bodyOverlap is null)
        {
            charges.AddGateToSource(source.Overlap.Charge(bias.Vgs));
            charges.AddGateToDrain(drain.Overlap.Charge(bias.Vgd));
            charges.AddGateToBody(gateToBodyCapacitance * Dual1.Variable(bias.Vgb));
        }
        else
        {
            bodyOverlap.Stamp(gateToBodyCapacitance * Dual1.Variable(polarity * bodyOverlap.Voltage(x)),
                polarity, stamps.Q, stamps.C);
            source.StampOwnOverlap(polarity, x, stamps);
            drain.StampOwnOverlap(polarity, x, stamps);
        }
        Dual1 atSource = source.Depletion.Charge(JunctionVoltage(source, bias.Vbs, x));
        Dual1 atDrain = drain.Depletion.Charge(JunctionVoltage(drain, bias.Vbd, x));
        AddJunctions(atSource, atDrain, ref charges, stamps.Q, stamps.C);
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
            if (t.Selectors.RdsMod != 0)
                Extension.Set(lane, t, end);
            double ohms = Wiring.DiffusionResistance(t, end);
            DiffusionConductance.Set(lane, ohms > 0 ? t.Element.Multiplicity / ohms : 0);
        }

        public readonly void StampOwnOverlap(Real4 polarity, ReadOnlySpan<double> x, in Stamps stamps) =>
            OwnOverlap!.Stamp(Overlap.Charge(polarity * OwnOverlap.Voltage(x)), polarity, stamps.Q, stamps.C);
    }
}
