namespace Chopsim.Amplifiers.Variation;

/// <summary>Choices for <see cref="ChipSpread.Estimate"/>.</summary>
public sealed record SpreadOptions
{
    /// <summary>
    /// The chips to simulate in full. From 30 on, they give the spread of a figure that is not first order. The default is 4
    /// for a deck with transistors, and otherwise 100.
    /// </summary>
    public int? Samples
    {
        get;
        init => field = value is null or (>= 2 and <= 10_000)
            ? value
            : throw new InputException("A datasheet takes from 2 to 10,000 sample chips. For more, use sweep.");
    }

    /// <summary>Deviations for parameters and elements that have no statistics of their own.</summary>
    public IReadOnlyList<Spread> Spreads { get; init; } = [];

    /// <summary>Parameters that the caller has set. Where one is a library's switch, it keeps its value.</summary>
    public IReadOnlyCollection<string> FixedParameters { get; init; } = [];
}
