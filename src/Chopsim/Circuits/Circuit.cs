using Chopsim.Devices;
using Chopsim.Netlists;
using Chopsim.Numerics;

namespace Chopsim.Circuits;

/// <summary>The equations f(x) + dq(x)/dt + u(t) = 0 of a flat netlist. Immutable, so threads share it.</summary>
internal sealed record Circuit
{
    public required FlatNetlist Netlist { get; init; }

    /// <summary>Entry 0 is ground.</summary>
    public required IReadOnlyList<Unknown> Unknowns { get; init; }

    /// <summary>The positions that both Jacobians share.</summary>
    public required SparsePattern Pattern { get; init; }

    /// <summary>Each node's diagonal slot; 0 for a branch.</summary>
    public required int[] DiagonalSlots { get; init; }

    public required Device[] Devices { get; init; }

    public required IReadOnlyList<IndependentSource> Sources { get; init; }

    public required NoiseSource[] NoiseSources { get; init; }

    public required IReadOnlyList<DiscreteState> DiscreteStates { get; init; }

    public required IReadOnlyList<Island> Islands { get; init; }

    /// <summary>Maps each slot in an island's rows to the slot with the same column in the row of its first node.</summary>
    public required IReadOnlyList<(int Row, int From, int To)> IslandSlots { get; init; }

    /// <summary>The elements' <c>ic=</c> values, for a transient that skips the operating point.</summary>
    public required IReadOnlyList<InitialValue> InitialValues { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public IReadOnlyList<Capacitor> Capacitors { get; init; } = [];

    /// <summary>The jumps that were built as ramps.</summary>
    public IReadOnlyDictionary<Jump, Ramp> Ramps { get; init; } = new Dictionary<Jump, Ramp>();

    /// <summary>By unknown; null where it is not known.</summary>
    public Nonlinearity[]? Nonlinearities { get; init; }

    /// <summary>False where every element is plainly passive, so that no disturbance can grow.</summary>
    public bool HasGain => Netlist.Elements.Any(element =>
        element.Behaviour is not null || element.Value < 0 || !"rclkvidsw".Contains(element.Kind));

    /// <summary>The length of x, ground included.</summary>
    public int Size => Pattern.Size;

    /// <summary>Overwrites the stamps with every device's terms.</summary>
    public void Load(in DeviceState state, in Stamps stamps)
    {
        stamps.F.Clear();
        stamps.Q.Clear();
        stamps.G.Clear();
        stamps.C.Clear();
        foreach (Device device in Devices)
            device.Load(state, stamps);
        stamps.F[0] = stamps.Q[0] = stamps.G[0] = stamps.C[0] = 0;
    }

    /// <summary>G and C at some unknowns, with the discrete states as they start.</summary>
    public (double[] G, double[] C) Jacobians(double[] x, double gmin = 0)
    {
        double[] g = new double[Pattern.SlotCount], c = new double[Pattern.SlotCount];
        Load(new DeviceState(x, [.. DiscreteStates.Select(each => each.Initial)], 0, gmin),
            new Stamps(new double[Size], new double[Size], g, c));
        return (g, c);
    }

    /// <summary>What a gmin of one siemens adds to G.</summary>
    public double[] Junctions() =>
        [.. Jacobians(new double[Size], gmin: 1).G.Zip(Jacobians(new double[Size]).G, (with, without) => with - without)];

    /// <summary>The nodes that voltage sources join.</summary>
    public DisjointSets TiedNodes()
    {
        var nodes = Unknowns.Index().Where(each => each.Item.Kind == UnknownKind.Node)
            .ToDictionary(each => each.Item.Name, each => each.Index);
        var tied = new DisjointSets(Size);
        foreach (FlatElement source in Netlist.Elements.Where(element => element.Kind != 'l' && Topology.FixesVoltage(element)))
            tied.Join(nodes[source.Nodes[0]], nodes[source.Nodes[1]]);
        return tied;
    }

    public void Noise(in DeviceState state, Span<double> amplitudes)
    {
        foreach (Device device in Devices)
            device.Noise(state, amplitudes);
    }

    public void Margins(in DeviceState state, Span<double> margins)
    {
        foreach (Device device in Devices)
            device.Margins(state, margins);
    }
}
