using Chopsim.Devices.Linear;
using Chopsim.Netlists;
using Chopsim.Numerics.Duals;

namespace Chopsim.Devices.Diodes;

/// <summary>All of a circuit's diodes.</summary>
internal sealed class DiodeBatch : Device
{
    private readonly Wired[] diodes;

    private DiodeBatch(Wired[] diodes) => this.diodes = diodes;

    public override bool IsLinear => false;

    /// <summary>The diodes' series resistances join <paramref name="network"/>.</summary>
    public static void Add(LinearNetwork network, IReadOnlyList<FlatElement> elements) =>
        network.Builder.Add(new DiodeBatch([.. elements.Select(element => Wire(network, element))]));

    public override void Load(in DeviceState state, in Stamps stamps)
    {
        foreach (Wired diode in diodes)
        {
            ScalarDual volts = ScalarDual.X(diode.Across(state.X)), current = diode.Laws.Current(volts);
            diode.Stamp(current + state.Gmin * volts, stamps.F, stamps.G);
            diode.Stamp(diode.Laws.Charge(volts, current), stamps.Q, stamps.C);
        }
    }

    public override void Noise(in DeviceState state, Span<double> amplitudes)
    {
        foreach (Wired diode in diodes)
        {
            double volts = diode.Across(state.X), current = diode.Laws.Current(volts).Value;
            amplitudes[diode.Shot] = Math.Sqrt(diode.Laws.ShotDensity(volts, current));
            if (diode.Laws.HasFlicker)
                amplitudes[diode.Flicker] = diode.Laws.FlickerAmplitude(current);
        }
    }

    public override double SafeFraction(ReadOnlySpan<double> x, ReadOnlySpan<double> step)
    {
        double fraction = 1;
        foreach (Wired diode in diodes)
            fraction = Math.Min(fraction, diode.Laws.SafeFraction(diode.Across(x), diode.Across(step)));
        return fraction;
    }

    public override IReadOnlyDictionary<string, double>? Observe(string element, in DeviceState state)
    {
        if (Array.Find(diodes, diode => diode.Name == element) is not { } diode)
            return null;
        ScalarDual volts = ScalarDual.X(diode.Across(state.X)), current = diode.Laws.Current(volts);
        ScalarDual charge = diode.Laws.Charge(volts, current);
        current += state.Gmin * volts;
        return new Dictionary<string, double>
        {
            ["vd"] = volts.Value,
            ["id"] = current.Value,
            ["gd"] = current.Dx,
            ["cd"] = charge.Dx,
            ["charge"] = charge.Value,
            ["p"] = current.Value * (volts.Value + current.Value * diode.Laws.Resistance),
        };
    }

    private static Wired Wire(LinearNetwork network, FlatElement element)
    {
        CircuitBuilder builder = network.Builder;
        var laws = new Diode(element, builder);
        var (pin, cathode) = network.Terminals(element);
        int anode = network.Behind(element, pin, "anode", "rs", laws.Resistance, laws.Kelvin);
        element.AddInitialVoltage(builder, "ic", pin, cathode);
        builder.Conducts(anode, cathode);
        return new Wired(
            element.Name, laws, anode, cathode, builder.Slots(anode, cathode),
            builder.AddNoise(element.Name, "id", anode, cathode),
            laws.HasFlicker ? builder.AddNoise(element.Name, "1overf", anode, cathode, exponent: 1) : -1);
    }

    private sealed record Wired(string Name, Diode Laws, int Anode, int Cathode, BranchSlots Slots, int Shot, int Flicker)
    {
        public double Across(ReadOnlySpan<double> x) => x[Anode] - x[Cathode];

        public void Stamp(ScalarDual flow, Span<double> rows, Span<double> jacobian)
        {
            rows[Anode] += flow.Value;
            rows[Cathode] -= flow.Value;
            Slots.Add(jacobian, flow.Dx);
        }
    }
}
