using Chopsim.Devices.Linear;
using Chopsim.Netlists;
using Chopsim.Netlists.Expressions;

namespace Chopsim.Devices;

/// <summary>
/// S and W switches: a resistance, with its thermal noise, that closes above threshold + hysteresis and opens below
/// threshold - hysteresis.
/// </summary>
internal sealed class SwitchBatch : Device
{
    private const double DefaultOffResistance = 1e12;

    private readonly Switch[] switches;

    private SwitchBatch(Switch[] switches) => this.switches = switches;

    public override bool IsLinear => true;

    public static void Add(CircuitBuilder builder, IReadOnlyList<FlatElement> elements) =>
        builder.Add(new SwitchBatch([.. elements.Select(element => Create(builder, element))]));

    /// <summary>A switch without hysteresis as a behavioural resistor, whose comparison can become a ramp.</summary>
    public static FlatElement AsResistor(FlatElement element, FlatNetlist netlist)
    {
        Switch item = Create(new CircuitBuilder(netlist, new Dictionary<Jump, Ramp>()), element with { Multiplicity = 1 });
        Expression control = element.Kind == 's'
            ? new VoltageProbe(element.Nodes[2], element.Nodes[3]) : new CurrentProbe(element.References[0]);
        var conductance = new Operation(Operator.Select, new Operation(Operator.Greater, control, new Constant(item.ClosesAbove)),
            new Constant(item.ClosedConductance), new Constant(item.OpenConductance));
        return new FlatElement
        {
            Name = element.Name,
            Kind = 'r',
            Location = element.Location,
            Nodes = element.Nodes,
            Multiplicity = element.Multiplicity,
            Behaviour = new Behaviour('r', new Operation(Operator.Divide, new Constant(1), conductance)),
        };
    }

    public override void Load(in DeviceState state, in Stamps stamps)
    {
        foreach (ref readonly Switch item in switches.AsSpan())
        {
            double conductance = item.Conductance(state);
            double current = conductance * (state.X[item.Plus] - state.X[item.Minus]);
            stamps.F[item.Plus] += current;
            stamps.F[item.Minus] -= current;
            item.Slots.Add(stamps.G, conductance);
        }
    }

    public override void Noise(in DeviceState state, Span<double> amplitudes)
    {
        foreach (ref readonly Switch item in switches.AsSpan())
            amplitudes[item.Noise] = Math.Sqrt(item.FourKT * item.Conductance(state));
    }

    public override void Margins(in DeviceState state, Span<double> margins)
    {
        foreach (ref readonly Switch item in switches.AsSpan())
        {
            double control = item.Control.Scale * (state.X[item.Control.Plus] - state.X[item.Control.Minus]);
            margins[item.State] = state.Discrete[item.State] ? control - item.OpensBelow : item.ClosesAbove - control;
        }
    }

    public override IReadOnlyDictionary<string, double>? Observe(string element, in DeviceState state)
    {
        int index = Array.FindIndex(switches, item => item.Name == element);
        if (index < 0)
            return null;
        double volts = state.X[switches[index].Plus] - state.X[switches[index].Minus];
        double amps = volts * switches[index].Conductance(state);
        return new Dictionary<string, double> { ["v"] = volts, ["i"] = amps, ["p"] = volts * amps };
    }

    private static Switch Create(CircuitBuilder builder, FlatElement element)
    {
        ModelCard model = element.Model ?? throw element.Fault("needs a switch model.");
        var (type, thresholdName, hysteresisName) = element.Kind == 's' ? ("sw", "vt", "vh") : ("csw", "it", "ih");
        element.CheckParameters("on", "off");
        element.CheckModel(builder, [type], [thresholdName, hysteresisName, "ron", "roff"]);
        double threshold = element.Finite(element.Modelled(thresholdName) ?? 0, "threshold");
        double hysteresis = element.Finite(element.Modelled(hysteresisName) ?? 0, "hysteresis");
        if (hysteresis < 0)
        {
            builder.Warn(model.Location, $"A negative {hysteresisName} is taken as zero: the switch changes at {thresholdName}.");
            hysteresis = 0;
        }
        double gmin = builder.Netlist.Options.GetValueOrDefault("gmin");
        double on = element.Modelled("ron") ?? 1, off = element.Modelled("roff") ?? (gmin > 0 ? 1 / gmin : DefaultOffResistance);
        if (!(on > 0 && off > 0))
            throw new InputException(model.Location, $"Model '{model.Name}' needs a positive ron and roff.");

        int plus = builder.Terminal(element, 0), minus = builder.Terminal(element, 1);
        var control = Control.Of(builder, element);
        builder.Conducts(plus, minus);
        return new Switch
        {
            Name = element.Name,
            Plus = plus,
            Minus = minus,
            Slots = plus == minus ? default : builder.Slots(plus, minus),
            Control = control,
            State = builder.AddDiscreteState(element.Name, element.Given("on") > 0, [control.Plus, control.Minus],
                hysteresis == 0 ? new Jump(element.Name, Jump.Whole) : null),
            Noise = builder.AddNoise(element.Name, "thermal", plus, minus),
            ClosesAbove = threshold + hysteresis,
            OpensBelow = threshold - hysteresis,
            ClosedConductance = element.Multiplicity / on,
            OpenConductance = element.Multiplicity / off,
            FourKT = 4 * Physics.Boltzmann * (builder.Netlist.Temperature + Physics.ZeroCelsius),
        };
    }

    private readonly record struct Switch(
        string Name, int Plus, int Minus, BranchSlots Slots, Control Control, int State, int Noise,
        double ClosesAbove, double OpensBelow, double ClosedConductance, double OpenConductance, double FourKT)
    {
        public double Conductance(in DeviceState state) => state.Discrete[State] ? ClosedConductance : OpenConductance;
    }
}
