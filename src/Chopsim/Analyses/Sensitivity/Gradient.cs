using System.Numerics;
using Chopsim.Netlists;

namespace Chopsim.Analyses.Sensitivity;

/// <summary>One of the states at which the equations were solved: a stage of a time step, or the operating point.</summary>
internal sealed record Instant(double[] X, bool[] Discrete, double Time);

/// <summary>An adjoint solution, as weights on a change of f and of q, by instant and then by equation.</summary>
internal sealed record AdjointWeights(Complex[][] OnCurrent, Complex[][] OnCharge)
{
    /// <summary>Counts the change of charge that a pinned island's equation feels as a current.</summary>
    public AdjointWeights Through(ChargePin[] pins)
    {
        foreach (var (island, _, rate) in pins)
        {
            foreach (var (current, charge) in OnCurrent.Zip(OnCharge))
            {
                foreach (int node in island.Nodes)
                    charge[node] += rate * current[island.Nodes[0]];
            }
        }
        return this;
    }
}

/// <summary>
/// How one quantity answers to any small change of the equations, summed over the instants:
/// <code>Δy = Σ νf·Δf + νq·Δq + λf·ΔG δx + λq·ΔC δx + w·Δa.</code>
/// The changes are taken at fixed x. <paramref name="Bias"/> is ν, and counts everything that follows from x moving.
/// </summary>
internal sealed record Gradient(Complex Value, AdjointWeights Bias)
{
    /// <summary>For a gain or noise: λ, and the small signal δx by instant.</summary>
    public (AdjointWeights Adjoint, Complex[][] Signal)? SmallSignal { get; init; }

    /// <summary>For noise: w, the weight on each source's amplitude a, by instant.</summary>
    public double[][]? OnNoise { get; init; }

    /// <summary>Whether the quantity is real, so that it changes by the real part of the sum.</summary>
    public bool IsReal { get; init; }
}

/// <summary>A solved circuit and some quantities of it, as <see cref="SensitivitySolver"/> needs them.</summary>
internal interface ISensitivityProblem
{
    Equations Equations { get; }

    Instant[] Instants { get; }

    int Count { get; }

    /// <summary>Whether sources follow their waveforms, and not their DC values.</summary>
    bool RunsClocks { get; }

    /// <summary>Null where the adjoint cannot serve, so that each parameter needs simulations of its own.</summary>
    Gradient? Differentiate(int quantity);

    bool IsReal(int quantity);

    /// <summary>The quantities of a slightly different deck, by simulating it.</summary>
    Complex[] Simulate(Deck deck);
}
