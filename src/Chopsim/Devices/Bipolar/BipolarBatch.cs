using Chopsim.Devices.Linear;
using Chopsim.Netlists;

namespace Chopsim.Devices.Bipolar;

/// <summary>All of a circuit's bipolar transistors.</summary>
internal sealed class BipolarBatch : Device
{
    private readonly BipolarTransistor[] transistors;

    private BipolarBatch(BipolarTransistor[] transistors) => this.transistors = transistors;

    public override bool IsLinear => false;

    /// <summary>The transistors' collector and emitter resistances join <paramref name="network"/>.</summary>
    public static void Add(LinearNetwork network, IReadOnlyList<FlatElement> elements) =>
        network.Builder.Add(new BipolarBatch([.. elements.Select(element => new BipolarTransistor(network, element))]));

    public override void Load(in DeviceState state, in Stamps stamps)
    {
        foreach (BipolarTransistor transistor in transistors)
            transistor.Load(state, stamps);
    }

    public override void Noise(in DeviceState state, Span<double> amplitudes)
    {
        foreach (BipolarTransistor transistor in transistors)
            transistor.Noise(state, amplitudes);
    }

    public override double SafeFraction(ReadOnlySpan<double> x, ReadOnlySpan<double> step)
    {
        double fraction = 1;
        foreach (BipolarTransistor transistor in transistors)
            fraction = Math.Min(fraction, transistor.SafeFraction(x, step));
        return fraction;
    }

    public override IReadOnlyDictionary<string, double>? Observe(string element, in DeviceState state) =>
        Array.Find(transistors, transistor => transistor.Name == element)?.Observe(state);
}
