using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Specifications;

namespace Chopsim.Amplifiers.Design;

/// <summary>The limits on one figure, in SI units.</summary>
/// <param name="Figure">The <see cref="FigureDefinition.Key"/> of a row of the <see cref="FigureTable"/>.</param>
/// <param name="Minimum">The least that passes, if there is a lower limit.</param>
/// <param name="Maximum">The most that passes, if there is an upper limit.</param>
public sealed record Requirement(string Figure, double? Minimum, double? Maximum)
{
    /// <summary>The figure's name for a reader.</summary>
    public string Label => Definition.FullLabel;

    internal FigureDefinition Definition => FigureTable.Find(Figure) ?? throw new InputException(
        $"A specification cannot limit '{Figure}'.{Spelling.Suggest(Figure, FigureTable.All.Select(figure => figure.Key))}");

    /// <summary>The figure whose reading decides.</summary>
    internal FigureDefinition Subject => JudgedBy ?? Definition.JudgedBy?.Invoke() ?? Definition;

    /// <summary>Replaces the table's choice of <see cref="Subject"/>.</summary>
    internal FigureDefinition? JudgedBy { get; init; }

    /// <summary>Whether a value lies within the limits.</summary>
    public bool IsMetBy(double value) =>
        !double.IsNaN(value) && !(value < Minimum - Rounding(Minimum)) && !(value > Maximum + Rounding(Maximum));

    /// <summary>A value of this figure with its unit, such as <c>660 nV</c>.</summary>
    public string Format(double value) => Quantity.Format(value, Definition.Unit);

    /// <summary>The limits in words, such as <c>at most 1 µV</c>.</summary>
    public override string ToString() => (Minimum, Maximum) switch
    {
        ({ } least, { } most) => $"{Format(least)} to {Format(most)}",
        ({ } least, null) => $"at least {Format(least)}",
        (null, { } most) => $"at most {Format(most)}",
        _ => "any value",
    };

    internal bool IsAtLimit(double value) =>
        Math.Abs(value - Minimum ?? double.NaN) <= Rounding(Minimum)
            || Math.Abs(value - Maximum ?? double.NaN) <= Rounding(Maximum);

    private static double? Rounding(double? limit) => limit is { } value ? 1e-12 * Math.Abs(value) : null;
}
