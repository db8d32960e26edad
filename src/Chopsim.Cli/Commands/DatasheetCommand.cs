using System.CommandLine;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Variation;
using Chopsim.Cli.Commands.Sweeps;
using Chopsim.Cli.Reports;
using Chopsim.Cli.Reports.Datasheets;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

internal sealed class DatasheetCommand : CliCommand
{
    public static readonly Dictionary<string, FigureGroups> Groups = new()
    {
        ["gain"] = FigureGroups.Gain,
        ["corners"] = FigureGroups.Corners,
        ["noise"] = FigureGroups.Noise,
        ["impedance"] = FigureGroups.Impedance,
        ["rejection"] = FigureGroups.Rejection,
        ["crosstalk"] = FigureGroups.Crosstalk,
        ["loops"] = FigureGroups.Loops,
        ["mismatch"] = FigureGroups.Mismatch,
        ["electrodes"] = FigureGroups.Electrodes,
        ["offset-tolerance"] = FigureGroups.OffsetTolerance,
        ["common-mode-tolerance"] = FigureGroups.CommonModeTolerance,
        ["thd"] = FigureGroups.Distortion,
    };

    private const string SpreadGroup = "spread";

    // With more transistors the spread takes minutes, so it has to be asked for.
    private const int MostTransistorsForSpread = 400;

    // Stating the condition of a slow figure is asking for that figure.
    private static readonly (FigureGroups Group, string[] Options)[] Implied =
    [
        (FigureGroups.Electrodes, ["--electrode", "--imbalance"]),
        (FigureGroups.Mismatch, ["--mismatch", "--mismatch-by", "--source-imbalance"]),
        (FigureGroups.Distortion, ["--thd-at", "--thd-input"]),
        (FigureGroups.CommonModeTolerance, ["--common-mode-at"]),
    ];

    private readonly Argument<string> amplifier = new("AMPLIFIER") { Description = "A deck's path or a built-in name." };
    private readonly Option<bool> quick =
        new("--quick") { Description = "Leave out the large-signal figures and the spread." };
    private readonly Option<bool> full =
        new("--full") { Description = "Measure every figure, even on a deck with transistors." };
    private readonly Option<string> svg = new("--svg") { Description = "Also write each plot as an SVG file.", HelpName = "DIR" };
    private readonly Option<string> csv =
        new("--csv") { Description = "Also write figures and curves as CSV files.", HelpName = "DIR" };
    private readonly Option<bool> transistors =
        new("--transistors") { Description = "List every transistor's operating point, not only those out of saturation." };
    private readonly Option<string> spec = new("--spec") { Description = "Pass or fail by a specification.", HelpName = "FILE" };
    private readonly Option<string[]> spread = PlanOptions.NewSpreadOption();
    private readonly Option<int?> samples = new("--samples")
    {
        Description = "Chips to simulate for the spread. Default: 4 in transistors, otherwise 100.",
        HelpName = "N",
    };

    private readonly AmplifierOptions setup;
    private readonly SubcircuitOptions subcircuit;

    private readonly Option<string> figures = new("--figures")
    {
        Description = $"Measure only these: {string.Join(", ", Groups.Keys)}, {SpreadGroup}.",
        HelpName = "GROUP,...",
    };

    public DatasheetCommand() : base("datasheet", "Characterise an amplifier: gain, noise, power, impedance, ripple and more.")
    {
        Add(amplifier);
        Add(quick);
        Add(full);
        Add(figures);
        Add(transistors);
        Add(spec);
        Add(spread);
        Add(samples);
        this.AddJsonOption();
        this.AddHtmlOption();
        Add(svg);
        Add(csv);
        this.AddProcessOption();
        this.AddSimulationOptions();
        setup = new AmplifierOptions(this);
        subcircuit = new SubcircuitOptions(this);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "chopsim datasheet voltage-servo-ccia --html ccia.html",
        "chopsim datasheet amplifier.spice --input a,b --output op,om --supply vdd --band 1,100",
        "chopsim datasheet pex.spice --subckt ota --input ip,in --output op,on --voltage vdd=1.8,vss=0 --current ibias=30u",
    ];

    public override ExitCode Run(Invocation call)
    {
        string name = call.Value(amplifier);
        string? svgFolder = call.Value(svg), csvFolder = call.Value(csv);
        foreach (string folder in new[] { svgFolder, csvFolder }.OfType<string>())
            PlotFiles.CheckFolder(folder);

        Specification? specification = call.Value(spec) is { } path ? Specification.Load(path) : null;
        var source = subcircuit.Load(call, name, setup);
        var deck = source.Deck;
        call.Warn(deck.Warnings);
        if (call.Html is not null)
            OutputFile.Check(call.Html, [call.Value(spec) ?? name, .. deck.Files]);
        var (groups, skipped) = ChooseGroups(call, Datasheet.DefaultGroups(deck));
        SpreadOptions? chips = ChooseSpread(call, deck);
        bool plotting = (call.Html ?? svgFolder ?? csvFolder) is not null;
        Datasheet sheet = Datasheet.Measure(deck, new DatasheetOptions
        {
            Setup = specification?.Setup(deck, setup.Overrides(call)) ?? setup.Read(call, deck),
            Groups = groups | (specification?.Groups ?? FigureGroups.None),
            Curves = plotting,
            Simulation = call.SimulationOptions(),
        });
        call.Warn(sheet.Warnings);

        AmplifierNotes? notes = source.Notes(sheet.Testbench.Setup);
        var view = new DatasheetView(notes?.Name ?? Title(deck.Title, name), sheet, notes, skipped)
        {
            Compliance = specification?.Check(sheet),
            Chips = chips is null ? null : Chips(call, deck, sheet, chips),
        };
        if (plotting)
            WriteFiles(call, view, svgFolder, csvFolder);
        if (call.Json)
            call.WriteJson(json => DatasheetData.WriteJson(json, view));
        else
            DatasheetText.Write(call.Out, view, call.Value(transistors));
        return sheet.IsStable && view.Compliance is not { Passed: false } ? ExitCode.Done : ExitCode.Missed;
    }

    // The nominal figures stand even where the spread cannot be had, unless a wrong --spread is the cause.
    private static ChipSpread? Chips(Invocation call, Deck deck, Datasheet sheet, SpreadOptions options)
    {
        try
        {
            return sheet is { IsStable: true, Faults: [], Gain: not null } ? ChipSpread.Estimate(deck, sheet, options) : null;
        }
        catch (Exception error) when (error is ConvergenceException || (error is InputException && options.Spreads.Count == 0))
        {
            call.Warn([$"There is no spread from chip to chip. {error.Message}"]);
            return null;
        }
    }

    // A schematic editor's export starts with a comment that holds the schematic's path, not with a title.
    private static string Title(string title, string path) =>
        title.Trim() is ['*', ..] or [] ? Path.GetFileName(path) : title.Trim();

    private static void WriteFiles(Invocation call, DatasheetView view, string? svgFolder, string? csvFolder)
    {
        Plot[] plots = [.. DatasheetPlots.Of(view, AmplifierSource.PublishedDesigns)];
        call.CheckPlotFiles(svgFolder, csvFolder, plots, "figures", "noise-by-block", "noise-by-device");
        if (call.Html is not null)
            DatasheetPage.Build(view, plots, call.Warnings).Write(call.Html);
        if (svgFolder is not null)
            PlotFiles.WriteSvg(svgFolder, plots);
        if (csvFolder is not null)
            DatasheetData.WriteCsv(csvFolder, view, plots);
        call.Note($"Wrote {string.Join(", ", new[] { call.Html, svgFolder, csvFolder }.OfType<string>().Distinct())}.");
    }

    private SpreadOptions? ChooseSpread(Invocation call, Deck deck)
    {
        var options = new SpreadOptions
        {
            Spreads = PlanOptions.Spreads(call, spread),
            FixedParameters = [.. call.DeckOptions().Parameters.Keys],
        };
        if (call.Value(samples) is { } count)
            return options with { Samples = count };
        string[] listed = call.Value(figures)?.Split(',', StringSplitOptions.TrimEntries) ?? [];
        if (options.Spreads.Count > 0 || call.Value(full) || listed.Contains(SpreadGroup, StringComparer.OrdinalIgnoreCase))
            return options;
        if (listed.Length > 0 || call.Value(quick))
            return null;
        if (deck.Elements.Count(element => element.Kind == 'm') <= MostTransistorsForSpread)
            return options;
        call.Note("The spread from chip to chip is slow on a deck this large; --figures spread gives it.");
        return null;
    }

    private (FigureGroups Groups, string Skipped) ChooseGroups(Invocation call, FigureGroups usual)
    {
        string? list = call.Value(figures);
        if (new[] { call.Value(quick), call.Value(full), list is not null }.Count(given => given) > 1)
            throw new InputException("Give only one of --quick, --full and --figures.");
        if (list is not null)
            return (list.Split(',', StringSplitOptions.TrimEntries).Aggregate(FigureGroups.None, With), "not among --figures");
        FigureGroups implied = Implied
            .Where(entry => Options.OfType<Option<string[]>>()
                .Any(o => entry.Options.Contains(o.Name) && call.Value(o) is [_, ..]))
            .Aggregate(FigureGroups.None, (all, entry) => all | entry.Group);
        return call.Value(quick)
            ? ((usual | implied) & ~FigureGroups.LargeSignal, "left out by --quick")
            : (call.Value(full) ? FigureGroups.All : usual | implied, "slow on this deck; add --full");

        static FigureGroups With(FigureGroups all, string name) =>
            name.Equals(SpreadGroup, StringComparison.OrdinalIgnoreCase) ? all | FigureGroups.Gain | FigureGroups.Rejection
            : Groups.TryGetValue(name.ToLowerInvariant(), out FigureGroups group)
                ? all | group
                : throw new InputException($"--figures has no group '{name}'.{Spelling.Suggest(name, Groups.Keys)} "
                    + $"The groups are {string.Join(", ", Groups.Keys)}, {SpreadGroup}.");
    }
}
