using System.Text.Json.Serialization;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Design;

/// <summary>How a reading stands to a limit, from best to worst.</summary>
public enum Outcome
{
    /// <summary>All that the reading allows is within the limit.</summary>
    Pass,

    /// <summary>The reading allows both sides of the limit, or the figure is absent. This is no pass.</summary>
    Undetermined,

    /// <summary>All that the reading allows is outside the limit.</summary>
    Fail,
}

/// <summary>One requirement against one amplifier: against its worst channel, where it has several.</summary>
/// <param name="Requirement">What was asked.</param>
/// <param name="Value">What was measured; null where the figure has no value.</param>
/// <param name="Passed">Whether it is met, whatever the figure is within its error or its interval.</param>
/// <param name="Note">The condition of the measurement, or the reason why there is no value.</param>
public sealed record Verdict(Requirement Requirement, double? Value, bool Passed, string Note)
{
    /// <summary>Pass, fail or undetermined.</summary>
    public Outcome Outcome => Passed ? Outcome.Pass : IsUndetermined ? Outcome.Undetermined : Outcome.Fail;

    /// <summary>The figure that was judged, with any finer readings that the limit called for; null if it was missing.</summary>
    [JsonIgnore]
    public Figure? Figure { get; internal init; }

    /// <summary>The channel that decided, counted from 0.</summary>
    public int Channel { get; internal init; }

    /// <summary>That channel's reading.</summary>
    [JsonIgnore]
    public Reading Reading => Reading.Behind(Value, Note, Figure?.Channels[Channel]);

    internal bool IsUndetermined { get; init; }
}

/// <summary>An amplifier against a whole specification.</summary>
/// <param name="IsStable">Whether it is stable, without which it fails.</param>
/// <param name="Verdicts">One for each requirement, in the specification's order.</param>
public sealed record Compliance(bool IsStable, IReadOnlyList<Verdict> Verdicts)
{
    /// <summary>Whether it is stable and meets every requirement.</summary>
    public bool Passed => Outcome == Outcome.Pass;

    /// <summary>The worst of the verdicts; a fail if it is unstable.</summary>
    public Outcome Outcome => IsStable ? Verdicts.Select(verdict => verdict.Outcome).DefaultIfEmpty().Max() : Outcome.Fail;
}
