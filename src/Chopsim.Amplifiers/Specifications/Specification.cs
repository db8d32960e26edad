using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Specifications;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Design;

/// <summary>What an amplifier must do, and the conditions under which it is judged.</summary>
public sealed record Specification
{
    private const int LargestFile = 1 << 20;

    /// <summary>The limits, one entry for each figure.</summary>
    public IReadOnlyList<Requirement> Requirements { get; init; } = [];

    /// <summary>Band, electrode, test frequencies and terminals, as overrides for <see cref="AmplifierSetup.Read"/>.</summary>
    public IReadOnlyDictionary<string, string> Conditions { get; init; } = new Dictionary<string, string>();

    /// <summary>The built-in amplifier to size, if one is named.</summary>
    public string? Topology { get; init; }

    /// <summary>The path of a deck to size, if one is named.</summary>
    public string? DeckPath { get; init; }

    /// <summary>Parameters that sizing may vary, or must hold.</summary>
    public IReadOnlyList<ParameterRange> Parameters { get; init; } = [];

    /// <summary>Capacitance for each unit of chip area, F/m². The default is 2 fF/µm².</summary>
    public double CapacitorDensity { get; init; } = AreaEstimate.CapacitorDensity;

    /// <summary>
    /// The capacitors, or instances that hold them, which take chip area. Empty takes the floating ones under 1 nF.
    /// </summary>
    public IReadOnlyList<string> Capacitors { get; init; } = [];

    /// <summary>The parts of a datasheet that <see cref="Check(Datasheet)"/> needs.</summary>
    public FigureGroups Groups =>
        Requirements.Aggregate(FigureGroups.None, (groups, requirement) => groups | FigureKey.Get(requirement.Figure).Group);

    /// <summary>The limits on a figure; null where it has none.</summary>
    public Requirement? this[string figure] => Requirements.FirstOrDefault(requirement => requirement.Figure == figure);

    /// <summary>Reads a TOML file.</summary>
    /// <exception cref="InputException">It cannot be read, or a key, value or unit is wrong.</exception>
    public static Specification Load(string path) => Parse(TextFile.Read(path, LargestFile), path);

    /// <summary>Reads TOML text.</summary>
    /// <param name="text">The text.</param>
    /// <param name="path">Its name in messages. A <c>deck</c> key is relative to its folder.</param>
    /// <exception cref="InputException">A key, value or unit is wrong.</exception>
    public static Specification Parse(string text, string path = "specification") => SpecificationReader.Read(text, path);

    /// <summary>A deck's own setup, under this specification's conditions.</summary>
    /// <param name="deck">The amplifier.</param>
    /// <param name="overrides">Keys of the <c>.amplifier</c> card that come before both.</param>
    public AmplifierSetup Setup(Deck deck, IReadOnlyDictionary<string, string>? overrides = null) =>
        AmplifierSetup.Read(deck, (overrides ?? Conditions).Concat(Conditions).DistinctBy(pair => pair.Key).ToDictionary());

    /// <summary>Judges a datasheet that was measured with <see cref="Setup"/> and at least <see cref="Groups"/>.</summary>
    public Compliance Check(Datasheet sheet) => Check(Figures(sheet), sheet.IsStable);

    /// <summary>Judges figures that were kept from <see cref="Figures"/>. One that is missing fails.</summary>
    public Compliance Check(IReadOnlyList<Figure> figures, bool isStable) => new(isStable,
        [.. Requirements.Select(limit => Judge.Of(limit, figures.FirstOrDefault(figure => figure.Name == limit.Figure)))]);

    /// <summary>A datasheet's figures, followed by the supply voltage and the capacitors' area where these are limited.</summary>
    public IReadOnlyList<Figure> Figures(Datasheet sheet) => [.. sheet.Figures, .. Judge.FurtherFigures(sheet, this)];
}
