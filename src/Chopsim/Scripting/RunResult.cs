using Chopsim.Results;

namespace Chopsim.Scripting;

/// <summary>Everything that running a deck produced.</summary>
public sealed class RunResult
{
    internal RunResult(
        IReadOnlyList<AnalysisResult> analyses,
        IReadOnlyDictionary<string, double> measurements,
        IReadOnlyList<string> warnings) =>
        (Analyses, Measurements, Warnings) = (analyses, measurements, warnings);

    /// <summary>The analyses' results, in the order that they ran.</summary>
    public IReadOnlyList<AnalysisResult> Analyses { get; }

    /// <summary>Measured values by name; one that could not be measured is NaN.</summary>
    public IReadOnlyDictionary<string, double> Measurements { get; }

    /// <summary>The warnings of the deck and of its analyses.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
