namespace Chopsim.Devices.Linear;

/// <summary>All of a circuit's R, C, L, K, E, F, G and H elements, and the branches of its voltage sources.</summary>
internal sealed class LinearBatch(LinearNetwork network) : Device
{
    private readonly LinearTerms currents = new(network.Builder, network.Currents);
    private readonly LinearTerms charges = new(network.Builder, network.Charges);
    private readonly ResistorNoise[] noise = [.. network.Noise];
    private readonly Dictionary<string, LinearProbe> probes = network.Probes;

    public override bool IsLinear => true;

    public override void Load(in DeviceState state, in Stamps stamps)
    {
        currents.Add(state.X, stamps.F, stamps.G);
        charges.Add(state.X, stamps.Q, stamps.C);
    }

    public override void Noise(in DeviceState state, Span<double> amplitudes)
    {
        foreach (ref readonly ResistorNoise source in noise.AsSpan())
            amplitudes[source.Index] = source.Amplitude(state.X);
    }

    public override IReadOnlyDictionary<string, double>? Observe(string element, in DeviceState state)
    {
        if (!probes.TryGetValue(element, out LinearProbe? probe))
            return null;
        double volts = state.X[probe.Current.Plus] - state.X[probe.Current.Minus];
        double amps = probe.Current.Flow(state.X);
        return new Dictionary<string, double>
        {
            [probe.Quantity] = probe.Value,
            ["v"] = volts,
            ["i"] = amps,
            ["p"] = volts * amps,
        };
    }
}
