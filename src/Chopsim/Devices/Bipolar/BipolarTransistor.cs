using Chopsim.Devices.Linear;
using Chopsim.Netlists;
using Chopsim.Numerics.Duals;

namespace Chopsim.Devices.Bipolar;

/// <summary>One Q line's place in the equations.</summary>
internal sealed class BipolarTransistor
{
    private readonly GummelPoon laws;
    private readonly Path emitter, collector, transport, baseLead, outerCollector, substrate;
    private readonly int collectorShot, baseShot, baseThermal, flicker;
    private readonly int[] pins;
    private readonly double copies;

    public BipolarTransistor(LinearNetwork network, FlatElement element)
    {
        copies = element.Multiplicity;
        CircuitBuilder builder = network.Builder;
        (Name, laws) = (element.Name, new GummelPoon(element, builder));
        int basePin = builder.Terminal(element, 1), b = HasBaseResistance ? builder.InternalNode(element, "base") : basePin;
        int c = network.Behind(element, builder.Terminal(element, 0), "collector", "rc", laws.CollectorResistance, laws.Kelvin);
        int e = network.Behind(element, builder.Terminal(element, 2), "emitter", "re", laws.EmitterResistance, laws.Kelvin);
        int s = element.Nodes.Count > 3 ? builder.Terminal(element, 3) : 0;
        pins = [builder.Terminal(element, 0), basePin, builder.Terminal(element, 2), s];
        emitter = Intrinsic(b, e);
        collector = Intrinsic(b, c);
        transport = Intrinsic(c, e);
        baseLead = Intrinsic(basePin, b);
        outerCollector = Plain(basePin, c);
        substrate = laws.IsVertical ? Plain(s, c) : Plain(b, s);
        element.AddInitialVoltage(builder, "icvbe", basePin, builder.Terminal(element, 2));
        element.AddInitialVoltage(builder, "icvce", builder.Terminal(element, 0), builder.Terminal(element, 2));
        builder.Conducts(b, e);
        builder.Conducts(b, c);
        builder.Conducts(basePin, b);
        if (laws.Substrate.Saturation > 0)
            builder.Conducts(substrate.From, substrate.To);
        collectorShot = builder.AddNoise(Name, "ic", c, e);
        baseShot = builder.AddNoise(Name, "ib", b, e);
        baseThermal = HasBaseResistance ? builder.AddNoise(Name, "rb", basePin, b) : -1;
        flicker = laws.HasFlicker ? builder.AddNoise(Name, "1overf", b, e, exponent: 1) : -1;

        Path Plain(int from, int to) => new(from, to, laws.Polarity, builder.Slots(from, to), default, default);

        Path Intrinsic(int from, int to) =>
            Plain(from, to) with { ByVbe = builder.Slots(from, to, b, e), ByVbc = builder.Slots(from, to, b, c) };
    }

    public string Name { get; }

    private bool HasBaseResistance => laws.BaseResistance > 0;

    public void Load(in DeviceState state, in Stamps stamps)
    {
        double vbe = emitter.Across(state.X), vbc = collector.Across(state.X);
        BipolarState inside = laws.At(vbe, vbc, copies * state.Gmin);
        transport.Stamp(inside.Transport, stamps.F, stamps.G);
        emitter.Stamp(inside.BaseToEmitter, stamps.F, stamps.G);
        collector.Stamp(inside.BaseToCollector, stamps.F, stamps.G);
        transport.Stamp(laws.DelayCharge(inside), stamps.Q, stamps.C);
        emitter.Stamp(laws.EmitterCharge(vbe, vbc, inside), stamps.Q, stamps.C);
        collector.Stamp(laws.CollectorCharge(vbc, inside), stamps.Q, stamps.C);
        if (HasBaseResistance)
        {
            ScalarDual conductance = laws.BaseConductance(inside);
            baseLead.Stamp(baseLead.Across(state.X) * conductance, stamps.F, stamps.G);
            baseLead.Own.Add(stamps.G, conductance.Value);
        }
        outerCollector.StampOwn(laws.OuterCollectorLayer.Charge(ScalarDual.X(outerCollector.Across(state.X))),
            stamps.Q, stamps.C);
        ScalarDual toSubstrate = ScalarDual.X(substrate.Across(state.X));
        substrate.StampOwn(laws.Substrate.Current(toSubstrate) + copies * state.Gmin * toSubstrate, stamps.F, stamps.G);
        substrate.StampOwn(laws.SubstrateLayer.Charge(toSubstrate), stamps.Q, stamps.C);
    }

    public void Noise(in DeviceState state, Span<double> amplitudes)
    {
        BipolarState inside = laws.At(emitter.Across(state.X), collector.Across(state.X), gmin: 0);
        amplitudes[collectorShot] = Math.Sqrt(2 * Physics.ElementaryCharge * Math.Abs(inside.Collector.Value));
        amplitudes[baseShot] = Math.Sqrt(2 * Physics.ElementaryCharge * Math.Abs(inside.Base.Value));
        if (HasBaseResistance)
            amplitudes[baseThermal] = Math.Sqrt(4 * Physics.Boltzmann * laws.Kelvin * laws.BaseConductance(inside).Value);
        if (laws.HasFlicker)
            amplitudes[flicker] = laws.Polarity * laws.FlickerAmplitude(inside.Base.Value);
    }

    public double SafeFraction(ReadOnlySpan<double> x, ReadOnlySpan<double> step) => Math.Min(
        laws.SafeFraction(emitter.Across(x), emitter.Across(step), collector.Across(x), collector.Across(step)),
        laws.Substrate.SafeFraction(substrate.Across(x), substrate.Across(step)));

    /// <summary>
    /// Under ngspice's names, with an NPN's signs except in the pins' currents and charges. As there, ic and ib leave out
    /// the substrate's leakage.
    /// </summary>
    public Dictionary<string, double> Observe(in DeviceState state)
    {
        double vbe = emitter.Across(state.X), vbc = collector.Across(state.X);
        BipolarState inside = laws.At(vbe, vbc, copies * state.Gmin);
        ScalarDual qbe = laws.EmitterCharge(vbe, vbc, inside), qbc = laws.CollectorCharge(vbc, inside);
        ScalarDual toSubstrate = ScalarDual.X(substrate.Across(state.X)), qsub = laws.SubstrateLayer.Charge(toSubstrate);
        ScalarDual qbx = laws.OuterCollectorLayer.Charge(ScalarDual.X(outerCollector.Across(state.X)));
        var current = AtPins(inside.Transport, inside.BaseToEmitter, inside.BaseToCollector,
            laws.Substrate.Current(toSubstrate) + copies * state.Gmin * toSubstrate);
        double intoCollector = laws.Polarity * inside.Collector.Value, intoBase = laws.Polarity * inside.Base.Value;
        var charge = AtPins(laws.DelayCharge(inside), qbe, qbc + qbx, qsub);
        return new Dictionary<string, double>
        {
            ["vbe"] = vbe,
            ["vbc"] = vbc,
            ["ic"] = intoCollector,
            ["ib"] = intoBase,
            ["ie"] = current.Emitter,
            ["is"] = current.Substrate,
            ["p"] = current.Collector * state.X[pins[0]] + current.Base * state.X[pins[1]] + current.Emitter * state.X[pins[2]]
                + current.Substrate * state.X[pins[3]],
            ["gm"] = inside.Transport.Dx + inside.Transport.Dy,
            ["go"] = -inside.Transport.Dy,
            ["gpi"] = inside.BaseToEmitter.Dx,
            ["gmu"] = inside.BaseToCollector.Dy,
            ["gx"] = HasBaseResistance ? laws.BaseConductance(inside).Value : 0,
            ["qbe"] = qbe.Value,
            ["qbc"] = qbc.Value,
            ["cpi"] = qbe.Dx,
            ["cmu"] = qbc.Dy,
            ["cbx"] = qbx.Dx,
            ["csub"] = qsub.Dx,
            ["qbx"] = qbx.Value,
            ["qsub"] = qsub.Value,
            ["qc"] = charge.Collector,
            ["qb"] = charge.Base,
            ["qe"] = charge.Emitter,
            ["qs"] = charge.Substrate,
        };
    }

    // What enters each pin, of currents or of charges that flow along the paths.
    private (double Collector, double Base, double Emitter, double Substrate) AtPins(
        ScalarDual through, ScalarDual toEmitter, ScalarDual toCollector, ScalarDual ofSubstrate)
    {
        var (vertical, lateral) = laws.IsVertical ? (ofSubstrate.Value, 0.0) : (0.0, ofSubstrate.Value);
        return (laws.Polarity * ((through - toCollector).Value - vertical),
            laws.Polarity * ((toEmitter + toCollector).Value + lateral),
            -laws.Polarity * (through + toEmitter).Value, laws.Polarity * (vertical - lateral));
    }

    /// <summary>Two nodes, with the slots of a flow between them by their own voltage, by Vbe and by Vbc.</summary>
    private sealed record Path(int From, int To, int Polarity, BranchSlots Own, BranchSlots ByVbe, BranchSlots ByVbc)
    {
        public double Across(ReadOnlySpan<double> x) => Polarity * (x[From] - x[To]);

        public void Stamp(ScalarDual flow, Span<double> rows, Span<double> jacobian)
        {
            Add(flow.Value, rows);
            ByVbe.Add(jacobian, flow.Dx);
            ByVbc.Add(jacobian, flow.Dy);
        }

        public void StampOwn(ScalarDual flow, Span<double> rows, Span<double> jacobian)
        {
            Add(flow.Value, rows);
            Own.Add(jacobian, flow.Dx);
        }

        private void Add(double flow, Span<double> rows)
        {
            rows[From] += Polarity * flow;
            rows[To] -= Polarity * flow;
        }
    }
}
