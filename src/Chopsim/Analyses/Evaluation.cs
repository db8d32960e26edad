using Chopsim.Circuits;
using Chopsim.Devices;

namespace Chopsim.Analyses;

/// <summary>The circuit's equations at one state: F = f + u and Q by unknown, their Jacobians G and C by slot.</summary>
internal sealed class Evaluation(Circuit circuit)
{
    public double[] F { get; } = new double[circuit.Size];

    public double[] Q { get; } = new double[circuit.Size];

    public double[] G { get; } = new double[circuit.Pattern.SlotCount];

    public double[] C { get; } = new double[circuit.Pattern.SlotCount];

    public Stamps Stamps => new(F, Q, G, C);
}

/// <summary>Every unknown and every discrete state at one instant.</summary>
internal sealed record CircuitState(double[] X, bool[] Discrete)
{
    public static CircuitState AtRest(Circuit circuit) =>
        new(new double[circuit.Size], [.. circuit.DiscreteStates.Select(each => each.Initial)]);
}
