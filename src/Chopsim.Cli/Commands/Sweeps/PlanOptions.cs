using System.CommandLine;
using System.Globalization;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Variation;
using Chopsim.Netlists;

namespace Chopsim.Cli.Commands.Sweeps;

/// <summary>The options that say what a sweep covers and measures.</summary>
internal sealed class PlanOptions
{
    private const string ListForms = "A,B,C or FROM:TO:STEP or FROM:TO:xFACTOR";

    private static readonly string[] AllCorners = ["tt", "ff", "ss", "fs", "sf"];

    private static readonly Dictionary<string, VariationKinds> Kinds = new()
    {
        ["mismatch"] = VariationKinds.Mismatch,
        ["process"] = VariationKinds.Process,
        ["all"] = VariationKinds.Mismatch | VariationKinds.Process,
        ["none"] = VariationKinds.None,
    };

    private static readonly Dictionary<string, FigureGroups> Groups = new(DatasheetCommand.Groups)
    {
        ["ripple"] = FigureGroups.None,
        ["power"] = FigureGroups.None,
        ["offset"] = FigureGroups.Gain,
        ["cmrr"] = FigureGroups.Rejection,
        ["psrr"] = FigureGroups.Rejection,
        ["all"] = FigureGroups.All,
    };

    private readonly Option<string[]> grid =
        List("--grid", "NAME=VALUES", $"Sweep a .param or an element over {ListForms}. May be repeated.");
    private readonly Option<string[]> corner =
        List("--corner", "NAME,...", "Process corners, such as ss,ff or ss+res_ff; all is tt,ff,ss,fs,sf.");
    private readonly Option<string[]> supply =
        List("--supply-scale", "VALUES", "Factors on the supplies, such as 0.9,1,1.1 or 90%,110%.");
    private readonly Option<string[]> temperature = List("--temp", "VALUES", "Temperatures in °C.");
    private readonly Option<int?> samples =
        CommonOptions.WholeNumber("--samples", "Monte Carlo samples at each point.", 1, SweepPlan.MostRuns);
    private readonly Option<int?> sample =
        CommonOptions.WholeNumber("--sample", "Run only this sample, and list its draws.", 1, SweepPlan.MostRuns);

    private readonly Option<string[]> vary =
        List("--vary", "KIND", "Library statistics: mismatch, process, all or none. Default: all; at a corner, mismatch.");

    private readonly Option<string[]> spread = NewSpreadOption();

    private readonly Option<string[]> figures =
        List("--figures", "NAME,...",
            "What to measure: the datasheet's groups, or figures such as cmrr_db. Default: see the manual.");

    public PlanOptions(Command command) =>
        Array.ForEach<Option>([grid, corner, supply, temperature, samples, sample, vary, spread, figures], command.Add);

    /// <summary>The one sample to run, if one is named.</summary>
    public int? Sample(Invocation call) => call.Value(sample);

    /// <summary>The figures that were asked for by their own names.</summary>
    public IReadOnlyList<string> NamedFigures(Invocation call) =>
        [.. Words(call, figures).Where(name => !Groups.ContainsKey(name))];

    /// <summary>The plan, without the deck's options, conditions and specification.</summary>
    public SweepPlan Read(Invocation call)
    {
        var plan = new SweepPlan
        {
            Grid = [.. Pairs(call, grid).Select(pair => new GridAxis(pair.Name, Values(pair.Text, $"--grid {pair.Name}")))],
            Corners = [.. Words(call, corner).SelectMany(name => name == "all" ? AllCorners : [name])],
            SupplyScales = [.. Texts(call, supply).SelectMany(text => Values(text, supply.Name))],
            Temperatures = [.. Texts(call, temperature).SelectMany(text => Values(text, temperature.Name))],
            Samples = call.Value(samples) ?? call.Value(sample) ?? 0,
            Vary = Texts(call, vary).Length == 0
                ? null
                : Words(call, vary).Aggregate(VariationKinds.None, (all, word) => all | Kind(word)),
            Spreads = Spreads(call, spread),
        };
        if (plan is { Samples: 0, Grid: [], Corners: [], SupplyScales: [], Temperatures: [], Spreads: [], Vary: null })
            throw new InputException("Say what to sweep, with --samples, --grid, --corner, --supply-scale or --temp.");
        if (Texts(call, figures).Length > 0)
            return plan with { Figures = Words(call, figures).Aggregate(FigureGroups.None, (all, word) => all | Group(word)) };
        return plan.Samples > 0 ? plan : plan with { Figures = FigureGroups.Basic };
    }

    public static Option<string[]> NewSpreadOption() => List("--spread", "NAME=SIGMA",
        "Give a .param or elements a normal deviation, such as vos=1m or 'cin*=0.1%'. May be repeated.");

    public static Spread[] Spreads(Invocation call, Option<string[]> option) =>
        [.. Pairs(call, option).Select(pair => new Spread(pair.Name, Number(pair.Text, option.Name), pair.Text.EndsWith('%')))];

    /// <summary>A SPICE number, or a percentage.</summary>
    public static double Number(string text, string option) =>
        text.Trim() is var trimmed && SpiceNumber.TryParse(trimmed.TrimEnd('%'), out double value)
            ? (trimmed.EndsWith('%') ? Rounded(value / 100) : value)
            : throw new InputException($"{option} needs a number, such as 2.5, 50m or 10%, not '{text}'.");

    private static Option<string[]> List(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static string[] Texts(Invocation call, Option<string[]> option) => call.Value(option) ?? [];

    private static IEnumerable<string> Words(Invocation call, Option<string[]> option) =>
        Texts(call, option).SelectMany(text => text.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries));

    private static IEnumerable<(string Name, string Text)> Pairs(Invocation call, Option<string[]> option) =>
        Texts(call, option).Select(text =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, { Length: > 0 } value]
            ? (name, value)
            : throw new InputException($"{option.Name} needs {option.HelpName}, not '{text}'."));

    private static VariationKinds Kind(string word) => Kinds.TryGetValue(word, out VariationKinds kind) ? kind
        : throw new InputException(
            $"--vary takes {string.Join(", ", Kinds.Keys)}, not '{word}'.{Spelling.Suggest(word, Kinds.Keys)}");

    private static FigureGroups Group(string word) => Groups.TryGetValue(word, out FigureGroups group) ? group
        : SweepFigures.GroupsFor(word) ?? throw new InputException($"--figures has no group or figure '{word}'."
            + Spelling.Suggest(word, Groups.Keys.Concat(SweepFigures.Of(FigureGroups.All).Select(figure => figure.Name)))
            + $" The groups are {string.Join(", ", Groups.Keys)}.");

    private static double[] Values(string text, string option) =>
        [.. text.Split(',').SelectMany(item => item.Split(':', StringSplitOptions.TrimEntries) switch
    {
        [string one] => [Number(one, option)],
        [string from, string to, string step] => Range(Number(from, option), Number(to, option), step, option),
        _ => throw new InputException($"{option} needs {ListForms}, not '{item}'."),
    })];

    private static IEnumerable<double> Range(double from, double to, string step, string option)
    {
        bool geometric = step is ['x' or 'X', ..];
        double size = Number(geometric ? step[1..] : step, option);
        double steps = from == to ? 0 : geometric ? Math.Log(to / from) / Math.Log(size) : (to - from) / size;
        if (!(steps >= 0 && double.IsFinite(steps)) || (geometric && size <= 0))
            throw new InputException($"{option}: a step of {step} never leads from {from} to {to}.");
        if (steps >= SweepPlan.MostPoints)
            throw new InputException($"{option} has {steps + 1:G6} values; the limit is {SweepPlan.MostPoints:N0}.");
        return Enumerable.Range(0, (int)(steps + 1e-9) + 1).Select(i => geometric ? from * Math.Pow(size, i) : from + i * size)
            .Select(value => !geometric && Math.Abs(value) < 1e-9 * Math.Abs(size) && value != from ? 0 : Rounded(value));
    }

    // So that a range gives the very numbers that a list would.
    private static double Rounded(double value) =>
        double.Parse(value.ToString("G13", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
