using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Design;

/// <summary>Choices for <see cref="Designer"/>.</summary>
public sealed record SizingOptions
{
    /// <summary>Where model files are, and parameters to hold at a value.</summary>
    public DeckOptions Deck { get; init; } = new();

    /// <summary>
    /// The process whose transistor-level deck of the topology is sized, by the specification's ranges; null for blocks.
    /// </summary>
    public string? Process { get; init; }

    /// <summary>Threads, progress and cancellation.</summary>
    public SimulationOptions Simulation { get; init; } = new();
}
