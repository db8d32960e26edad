namespace Chopsim.Amplifiers.Design;

/// <summary>One requirement against one amplifier.</summary>
/// <param name="Requirement">What was asked.</param>
/// <param name="Value">What was measured; null where the figure has no value.</param>
/// <param name="Passed">
/// Whether it is met. A figure with no value passes only if it lies beyond the bench's range on the good side.
/// </param>
/// <param name="Note">The condition of the measurement, or the reason why there is no value.</param>
public sealed record Verdict(Requirement Requirement, double? Value, bool Passed, string Note)
{
    /// <summary>The value, or else the bound that the bench put on it.</summary>
    internal double? Reading { get; init; }
}

/// <summary>An amplifier against a whole specification.</summary>
/// <param name="IsStable">Whether it is stable, without which it fails.</param>
/// <param name="Verdicts">One for each requirement, in the specification's order.</param>
public sealed record Compliance(bool IsStable, IReadOnlyList<Verdict> Verdicts)
{
    /// <summary>Whether it is stable and meets every requirement.</summary>
    public bool Passed => IsStable && Verdicts.All(verdict => verdict.Passed);
}
