namespace Chopsim.Results;

/// <summary>
/// The result of <c>.pstb</c>: vectors <c>frequency</c> and <c>loop_gain</c>. Negative feedback has a positive gain, and
/// -1 is the edge of stability.
/// </summary>
public sealed class LoopGainResult : AnalysisResult
{
    internal LoopGainResult(IReadOnlyList<ResultVector> vectors) : base("pstb", vectors) { }

    /// <summary>Degrees, at the crossing of unit gain that comes nearest to -1; null if the gain never crosses one.</summary>
    public double? PhaseMargin { get; internal init; }

    /// <summary>The frequency of that crossing, Hz.</summary>
    public double? UnityGainFrequency { get; internal init; }

    /// <summary>Decibels below unit gain, at the half-turn of phase that comes nearest to -1; null if there is none.</summary>
    public double? GainMargin { get; internal init; }

    /// <summary>
    /// Whether the orbit is stable, by its Floquet multipliers. A warning says so where this loop's gain suggests otherwise.
    /// </summary>
    public bool IsStable { get; internal init; }
}
