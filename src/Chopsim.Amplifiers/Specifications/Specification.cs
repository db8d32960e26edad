using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;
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

    /// <summary>Capacitance for each unit of area, F/m², where there is no drawn size. The default is 2 fF/µm².</summary>
    public double CapacitorDensity { get; init; } = AreaEstimate.CapacitorDensity;

    /// <summary>
    /// The capacitors, or instances that hold them, which take chip area. Empty takes all but the
    /// <see cref="AreaEstimate.Loads"/>.
    /// </summary>
    public IReadOnlyList<string> Capacitors { get; init; } = [];

    /// <summary>The parts of a datasheet that <see cref="Check(Datasheet)"/> needs.</summary>
    public FigureGroups Groups =>
        Requirements.Aggregate(FigureGroups.None, (groups, requirement) => groups | requirement.Subject.Group);

    /// <summary>The limits on a figure; null where it has none.</summary>
    public Requirement? this[string figure] => Requirements.FirstOrDefault(requirement => requirement.Figure == figure);

    /// <summary>The limits on a figure; null where it has none.</summary>
    public Requirement? this[FigureDefinition figure] => this[figure.Key];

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

    /// <summary>
    /// Judges every channel of a datasheet that was measured with <see cref="Setup"/> and at least <see cref="Groups"/>.
    /// A figure whose reading does not decide its limit is simulated again, more finely.
    /// </summary>
    public Compliance Check(Datasheet sheet) => Check(Figures(sheet), sheet.IsStable);

    /// <summary>Judges figures that were kept from <see cref="Figures(Datasheet)"/>. One that is missing does not pass.</summary>
    public Compliance Check(IReadOnlyList<Figure> figures, bool isStable) => new(isStable,
        [.. Requirements.Select(limit => Judge.Of(limit, figures.FirstOrDefault(figure => figure.Name == limit.Subject.Key)))]);

    /// <summary>
    /// A datasheet's figures, read more finely where a limit calls for it, followed by those that are measured only where they
    /// are limited, such as the capacitors' area.
    /// </summary>
    public IReadOnlyList<Figure> Figures(Datasheet sheet) => Figures(sheet, refineValues: true);

    /// <param name="sheet">What was measured.</param>
    /// <param name="refineValues">Whether to refine a value whose error reaches a limit, or only an unresolved figure.</param>
    internal IReadOnlyList<Figure> Figures(Datasheet sheet, bool refineValues)
    {
        var limits = Requirements.ToLookup(limit => limit.Subject);
        return
        [
            .. sheet.Figures.Select(line => line.Definition is { } figure && limits.Contains(figure) ? Read(figure) : line),
            .. FigureTable.All.Where(figure => figure.OnlyIfLimited && limits.Contains(figure)).Select(Read),
        ];

        Figure Read(FigureDefinition figure) => figure.Line().With(figure == FigureTable.CapacitorArea && CountsOwnCapacitors
            ? [sheet.Parts.Capacitors(Capacitors, CapacitorDensity)]
            : sheet.Read(figure, reading => !sheet.IsStable || (reading.Value is not null && !refineValues)
                || limits[figure].All(limit => Judge.Of(limit, reading) != Outcome.Undetermined)));
    }

    private bool CountsOwnCapacitors => Capacitors.Count > 0 || CapacitorDensity != AreaEstimate.CapacitorDensity;
}
