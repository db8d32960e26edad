using Chopsim.Amplifiers.Bench;

namespace Chopsim.Amplifiers.Variation;

/// <summary>What a sweep's runs mean. It heads the results file, so that the file can be reported without the deck.</summary>
public sealed record SweepDescription
{
    internal SweepDescription() { }

    /// <summary>A hash of all that decides a run's result. The number of samples is not part of it.</summary>
    public string Id { get; internal init; } = "";

    /// <summary>The deck's title.</summary>
    public string Title { get; internal init; } = "";

    /// <summary>The plan's seed.</summary>
    public int Seed { get; internal init; }

    /// <summary>Samples at each point, besides its nominal run.</summary>
    public int Samples { get; internal init; }

    /// <summary>The swept quantities: <c>corner</c>, the grid's names, <c>supply_scale</c> and <c>temperature_c</c>.</summary>
    public IReadOnlyList<string> Axes { get; internal init; } = [];

    /// <summary>Every combination of the axes' values; with no axes, one point.</summary>
    public IReadOnlyList<SweepPoint> Points { get; internal init; } = [];

    /// <summary>The figures that each run was asked for, without values.</summary>
    public IReadOnlyList<Figure> Figures { get; internal init; } = [];

    /// <summary>The keys of the <c>.amplifier</c> card that the plan set, and always the band.</summary>
    public IReadOnlyDictionary<string, string> Conditions { get; internal init; } = new Dictionary<string, string>();

    /// <summary>What was done to the deck, in words: sections chosen, switches set, supplies scaled.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The number of runs, nominal ones included.</summary>
    public int RunCount => Points.Count * (Samples + 1);

    /// <summary>The draws of the first point's samples, which most runs share.</summary>
    internal IReadOnlyList<string> DrawNames { get; init; } = [];

    /// <summary>A run in words, such as <c>corner=ss, sample 7</c>.</summary>
    public string Label(int point, int sample) => (Points[point].Label, sample) switch
    {
        ("", 0) => "nominal",
        ("", _) => $"sample {sample}",
        (string label, 0) => Samples > 0 ? $"{label}, nominal" : label,
        (string label, _) => $"{label}, sample {sample}",
    };

    internal int IndexOf(SweepRun run) => run.Point * (Samples + 1) + run.Sample;

    internal (int Point, int Sample) At(int index) => Math.DivRem(index, Samples + 1);
}

/// <summary>One combination of a sweep's axes.</summary>
/// <param name="Corner">Null where corners are not swept.</param>
/// <param name="Values">The other axes' values, in the order of <see cref="SweepDescription.Axes"/>.</param>
public sealed record SweepPoint(string? Corner, IReadOnlyList<KeyValuePair<string, double>> Values)
{
    /// <summary>The name of the axis of process corners.</summary>
    public const string CornerAxis = "corner";

    /// <summary>The name of the axis of factors on the supplies.</summary>
    public const string SupplyAxis = "supply_scale";

    /// <summary>The name of the axis of temperatures, °C.</summary>
    public const string TemperatureAxis = "temperature_c";

    /// <summary>Each axis's value as text, the corner first.</summary>
    public IReadOnlyList<string> Cells =>
        [.. Corner is null ? [] : new[] { Corner }, .. Values.Select(value => Spell(value.Value))];

    /// <summary>Such as <c>corner=ss cin=9p</c>; empty where nothing is swept.</summary>
    public string Label =>
        string.Join(' ', Values.Select(value => $"{value.Key}={Spell(value.Value)}")
            .Prepend(Corner is null ? "" : $"corner={Corner}")).Trim();

    // As a deck spells it, so that it can be pasted into --set.
    private static string Spell(double value) => Math.Abs(value) is >= 0.01 and < 1000 or >= 1e15 or < 1e-15
        ? FormattableString.Invariant($"{value:G8}")
        : Results.Engineering.Brief(value, digits: 8).Replace(" ", "", StringComparison.Ordinal).Replace('µ', 'u')
            .Replace("M", "meg", StringComparison.Ordinal).ToLowerInvariant();
}
