using Chopsim.Amplifiers.Bench;

namespace Chopsim.Amplifiers.Variation;

/// <summary>How a run ended.</summary>
public enum RunStatus
{
    /// <summary>It was measured.</summary>
    Ok,

    /// <summary>Its steady state is unstable, with ideal sources or behind the setup's electrode.</summary>
    Unstable,

    /// <summary>It did not converge, or its draws gave a circuit that cannot be simulated.</summary>
    Failed,
}

/// <summary>One datasheet of a sweep.</summary>
/// <param name="Point">The index in <see cref="SweepDescription.Points"/>.</param>
/// <param name="Sample">Counted from 1; 0 is the point's nominal run.</param>
/// <param name="Status">How it ended.</param>
public sealed record SweepRun(int Point, int Sample, RunStatus Status)
{
    /// <summary>The seed that the deck was given; 0 for a nominal run.</summary>
    public int DeckSeed { get; init; }

    /// <summary>Why it failed or how it is unstable; otherwise empty.</summary>
    public string Message { get; init; } = "";

    /// <summary>The figures that have a value, by name.</summary>
    public IReadOnlyDictionary<string, double> Figures { get; init; } = new Dictionary<string, double>();

    /// <summary>Why each of the other figures has none.</summary>
    public IReadOnlyDictionary<string, string> Absent { get; init; } = new Dictionary<string, string>();

    /// <summary>The names of <see cref="Draws"/>.</summary>
    public IReadOnlyList<string> DrawNames { get; init; } = [];

    /// <summary>The sample's random draws, in standard deviations, to single precision.</summary>
    public IReadOnlyList<float> Draws { get; init; } = [];

    /// <summary>A nominal run's warnings, or those of a sample that its nominal run lacks.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Where those of the <see cref="Absent"/> figures lie of which something is known.</summary>
    internal IReadOnlyDictionary<string, Bounds> Bounds { get; init; } = new Dictionary<string, Bounds>();

    /// <summary>A figure's value; null where it has none.</summary>
    public double? this[string figure] => Figures.TryGetValue(figure, out double value) ? value : null;
}
