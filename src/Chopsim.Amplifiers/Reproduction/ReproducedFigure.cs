namespace Chopsim.Amplifiers.Catalog;

/// <summary>One published figure beside its closed form and its simulation.</summary>
public sealed record ReproducedFigure
{
    /// <summary>The figure's name in a datasheet, such as <c>gain_db</c>.</summary>
    public required string Name { get; init; }

    /// <summary>Its name for a reader.</summary>
    public required string Label { get; init; }

    /// <summary>The unit of the three values, as in <see cref="Bench.Figure.Unit"/>.</summary>
    public required string Unit { get; init; }

    /// <summary>What tells it from the paper's other values of this figure; may be empty.</summary>
    public required string Condition { get; init; }

    /// <summary>The parameters that were changed to simulate it, such as <c>servo=0 fchop=10k</c>; may be empty.</summary>
    public required string Settings { get; init; }

    /// <summary>The paper's value.</summary>
    public required double Published { get; init; }

    /// <summary>The closed form at the deck's parameters; null where there is none.</summary>
    public double? ClosedForm { get; init; }

    /// <summary>The datasheet's value; null where it has none, for the reason in <see cref="Note"/>.</summary>
    public double? Simulated { get; init; }

    /// <summary>
    /// Simulated less published: in dB for a figure in dB, and otherwise as a fraction of the published value.
    /// </summary>
    public double? Difference => Unit == "dB" ? Simulated - Published : Simulated / Published - 1;

    /// <summary>The largest <see cref="Difference"/> aimed for; null for a figure that has no aim.</summary>
    public double? Aim { get; init; }

    /// <summary>Whether the simulation is within <see cref="Aim"/>; null for a figure that has no aim.</summary>
    public bool? MeetsAim => Aim is null ? null : Difference is { } difference && Math.Abs(difference) <= Aim;

    /// <summary>The deck parameter that was chosen to meet this figure; null where none was.</summary>
    public string? FittedBy { get; init; }

    /// <summary>The parameter that decides this figure and that the paper does not give; null where there is none.</summary>
    public string? Assumes { get; init; }

    /// <summary>How much its agreement with the paper shows.</summary>
    public FigureBasis Basis { get; init; }

    /// <summary>Why the values differ, or what to know in comparing them; may be empty.</summary>
    public string Note { get; init; } = "";
}
