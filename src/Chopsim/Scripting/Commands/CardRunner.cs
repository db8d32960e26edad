using System.Text.RegularExpressions;
using Chopsim.Netlists;
using Chopsim.Netlists.Flattening;
using Chopsim.Netlists.Syntax;
using Chopsim.Scripting.Language;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Commands;

/// <summary>Runs a deck's analysis cards at each <c>.step</c>, and the cards that report on them.</summary>
internal sealed partial class CardRunner(Workspace workspace)
{
    private const string StepUsage =
        "the form is .step [lin|dec|oct] [param] name start stop step, or .step [param] name list values";

    /// <summary>The cards that report on an analysis. Measurements made from others come after them all, as in ngspice.</summary>
    public static IEnumerable<DeckCard> Reports(Deck deck) => deck.Cards("meas")
        .OrderBy(card => card.Statement.Fields.Any(field => field.Name == "param"))
        .Concat(((string[])["four", "print", "plot"]).SelectMany(deck.Cards));

    public static void WarnOfUnusedCards(Workspace workspace, Deck deck)
    {
        foreach (DeckCard card in Reports(deck))
        {
            if (AnalysisOf(card) is var type && !workspace.Circuit.TypesRun.Contains(type)
                && (type.Length > 0 || workspace.Circuit.TypesRun.Count == 0))
                workspace.Warn([$"{card.Location}: No {type} analysis ran, so this .{card.Name} has no effect."]);
        }
        if (!workspace.Circuit.RanCards && deck.Cards("step") is [var step, ..])
            workspace.Warn(
                [$"{step.Location}: .step repeats the deck's analysis cards, and none ran. In a script, use foreach."]);
    }

    /// <summary>For the command <c>run</c>, at its line.</summary>
    public void Run(SourceLocation location)
    {
        if (workspace.Circuit.Loaded.Analyses.Count == 0)
            workspace.Warn([$"{location}: 'run' has no analysis card to run."]);
        else
            workspace.AttemptAnalysis(location, "unknown", () => Run(inNgspiceOrder: true));
    }

    public void Run(bool inNgspiceOrder)
    {
        Deck deck = workspace.Circuit.Deck;
        workspace.Circuit.RanCards = true;
        (string Name, bool IsParameter, double[] Values)[] steps = [.. deck.Cards("step").Select(card => ReadStep(deck, card))];
        double count = steps.Aggregate(1.0, (product, step) => product * step.Values.Length);
        if (count * deck.Analyses.Count > ScriptLimits.Analyses)
            throw new InputException(deck.Cards("step") is [.., var last] ? last.Location : deck.Analyses[^1].Location,
                $"The deck asks for {count * deck.Analyses.Count:G6} analyses, past the limit of {ScriptLimits.Analyses:N0}.");
        for (int index = 0; index < count; index++)
        {
            // The first card varies fastest.
            var (stepped, values, rest) = (deck, new Dictionary<string, double>(), index);
            foreach (var (name, isParameter, list) in steps)
            {
                double value = values[name] = list[rest % list.Length];
                rest /= list.Length;
                stepped = isParameter ? stepped.WithParameters(new Dictionary<string, double> { [name] = value })
                    : name == "temp" ? stepped.WithTemperature(value) : stepped.WithValue(name, value);
            }
            if (steps.Length > 0 && Reports(deck).Any())
                workspace.PrintLine(
                    $"Step {index}: {string.Join(' ', values.Select(pair => $"{pair.Key}={NumberText.General(pair.Value)}"))}");
            workspace.Circuit.Using(stepped, () => RunOnce(inNgspiceOrder, values, steps.Length > 0 ? $"[{index}]" : ""));
        }
    }

    /// <summary>Before an analysis: if it fails, its <c>.meas</c> cards must not keep an earlier pass's values.</summary>
    public void ForgetMeasurements(string type, string suffix)
    {
        foreach (DeckCard card in Reports(workspace.Circuit.Loaded)
            .Where(card => card.Name == "meas" && AnalysisOf(card) == type))
        {
            if (card.Statement.Fields is [_, _, { Name: null } name, _, ..])
                workspace.Measurements[name.Text.Trim('\'', '"') + suffix] = double.NaN;
        }
    }

    /// <summary>Carries out the <c>.meas</c>, <c>.four</c>, <c>.print</c> and <c>.plot</c> cards for an analysis.</summary>
    public void Report(DataPlot plot, string suffix)
    {
        (DataPlot current, workspace.Plots.Current) = (workspace.Plots.Current, plot);
        foreach (DeckCard card in Reports(workspace.Circuit.Deck))
        {
            string type = AnalysisOf(card), rest = card.Statement.Rest;
            if (type != plot.Type && type.Length > 0)
                continue;
            workspace.Attempt(card.Location, () =>
            {
                rest = card.Name == "meas" ? rest : WithNamedSignals(rest, plot);
                string signals = type.Length > 0 ? Words.First(rest).After : rest;
                if (card.Name == "meas")
                    MeasureCommand.Run(workspace, rest, card, suffix);
                else if (card.Name == "four")
                    SpectrumCommands.Fourier(workspace, rest, suffix);
                else if (card.Name == "plot")
                    PlotCommand.Run(workspace, PlotLimits().Replace(signals, " "));
                else
                    PrintCommands.Print(workspace, signals);
            });
        }
        workspace.Plots.Current = current;
    }

    // The "(0, 5)" that may follow a signal on a .plot card.
    [GeneratedRegex(@" \( *[-+.\d][^ ,()]* *, *[-+.\d][^ ,()]* *\)")]
    private static partial Regex PlotLimits();

    [GeneratedRegex(@"(\w+)=(par\('[^']*'\))", RegexOptions.IgnoreCase)]
    private static partial Regex NamedSignal();

    // name=par('expression') makes a vector of that name.
    private string WithNamedSignals(string text, DataPlot plot) => NamedSignal().Replace(text, match =>
    {
        string name = match.Groups[1].Value.ToLowerInvariant();
        plot.Set(workspace.Evaluate(match.Groups[2].Value) with { Name = name }, saved: false);
        return name;
    });

    private static string AnalysisOf(DeckCard card) => card.Name == "four" ? "tran"
        : Words.First(card.Statement.Rest).Word.ToLowerInvariant() is var word
        && (AnalysisReader.Names.Contains(word) || word == "sp") ? word : "";

    private void RunOnce(bool inNgspiceOrder, Dictionary<string, double> step, string suffix)
    {
        // A script relies on the order for its plots' names, and for which of them is current afterwards.
        var cards = workspace.Circuit.Deck.Analyses.OrderBy(card => !inNgspiceOrder ? 0 : card switch
        {
            AcCard => 0,
            DcCard => 1,
            OpCard => 2,
            TranCard => 3,
            TfCard => 4,
            _ => 5,
        });
        foreach (AnalysisCard card in cards)
        {
            workspace.AttemptAnalysis(card.Location, card.Type, () =>
            {
                ForgetMeasurements(card.Type, suffix);
                DataPlot plot = new AnalysisRunner(workspace).Run(card);
                plot.Step = step;
                Report(plot, suffix);
            });
        }
    }

    private static (string Name, bool IsParameter, double[] Values) ReadStep(Deck deck, DeckCard card)
    {
        List<Field> words = [.. card.Statement.Fields.Skip(1)];
        string spacing = Take("lin", "dec", "oct") ?? "lin";
        bool isParameter = Take("param") is not null;
        if (words.Count < 2 || words.Exists(word => word.Name is not null))
            throw card.Statement.Error($"Cannot read this .step; {StepUsage}.");
        string name = words[0].Text;
        words.RemoveAt(0);
        spacing = Take("list", "lin", "dec", "oct") ?? spacing;
        bool isElement = deck.Flat.Elements.Any(element => element.Name == name);
        isParameter |= name != "temp" && !isElement;
        if (isParameter && deck.Parameter(name) is null)
            throw card.Statement.Error(
                $"There is no parameter '{name}' to step; define it with .param.{Spelling.Suggest(name, deck.Parameters.Keys)}");
        return (name, isParameter, (spacing, words.Select(card.Number).ToArray()) switch
        {
            ("list", [_, ..] list) => list,
            ("lin", [var start, var stop, var step]) => AnalysisReader.Linear(start, stop, step, card.Location),
            ("dec" or "oct", [> 0 and var start, var stop, >= 1 and var count]) when stop >= start =>
                AnalysisReader.Geometric(spacing == "dec" ? 10 : 2, count, start, stop, card.Location),
            _ => throw card.Statement.Error($"Cannot read this .step; {StepUsage}."),
        });

        string? Take(params string[] choices)
        {
            if (words is not [{ Name: null, Text: var first }, ..] || !choices.Contains(first))
                return null;
            words.RemoveAt(0);
            return first;
        }
    }
}
