using System.CommandLine;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Cli.Reports;
using Chopsim.Cli.Reports.Reproductions;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

internal sealed class ReproduceCommand : CliCommand
{
    private readonly Argument<string[]> names = new("NAME") { Description = "Built-in amplifiers. Default: all of them." };
    private readonly Option<bool> quick = new("--quick") { Description = "Leave out the large-signal figures." };
    private readonly Option<bool> curves = new("--curves") { Description = "Also print the papers' curves." };
    private readonly Option<string> svg = new("--svg")
    {
        Description = "Also write each curve as an SVG file.",
        HelpName = "DIR",
    };
    private readonly Option<string> csv = new("--csv")
    {
        Description = "Also write each curve as a CSV file.",
        HelpName = "DIR",
    };
    private readonly Option<int?> samples = CommonOptions.WholeNumber(
        "--samples", "With --process: Monte Carlo samples for CMRR and PSRR. Default: 200.", 0, 100_000);

    public ReproduceCommand() : base("reproduce", "Set simulated figures beside the published ones.")
    {
        Add(names);
        Add(quick);
        Add(curves);
        this.AddJsonOption();
        this.AddHtmlOption();
        Add(svg);
        Add(csv);
        this.AddProcessOption();
        Add(samples);
        this.AddSimulationOptions();
    }

    public override IReadOnlyList<string> Examples =>
        ["chopsim reproduce --html papers.html", "chopsim reproduce compact-ccia --quick --set cmiller=20p"];

    public override ExitCode Run(Invocation call)
    {
        IReadOnlyList<BuiltInAmplifier> amplifiers = call.Value(names) is [_, ..] given
            ? [.. given.Select(BuiltInAmplifier.Get).Distinct()]
            : BuiltInAmplifier.All;
        string? svgFolder = call.Value(svg), csvFolder = call.Value(csv);
        string[] folders = [.. new[] { svgFolder, csvFolder }.OfType<string>().Distinct()];
        if (call.Html is not null)
            OutputFile.Check(call.Html);
        Array.ForEach(folders, PlotFiles.CheckFolder);

        // Every deck is read before the first is simulated, so that a wrong --set is refused at once.
        Reproduction[] reproductions =
            [.. amplifiers.Select(each => new Reproduction(each, call.DeckOptions(), call.SimulationOptions()))];
        TransistorReproduction?[] inTransistors = [.. amplifiers.Select(each => InTransistors(each, call))];
        if (call.DeckOptions().Parameters.Keys.ToArray() is [_, ..] changed)
            call.Warn($"--set changes {string.Join(", ", changed)}; the published values and notes do not follow.");
        bool files = call.Html is not null || folders.Length > 0;
        FigureGroups groups = call.Value(quick) ? FigureGroups.SmallSignal : FigureGroups.All;
        bool drawing = files || call.Value(curves);
        ReproductionView[] views = [.. amplifiers.Zip(reproductions, (amplifier, reproduction) =>
            new ReproductionView(amplifier, reproduction.Figures(groups), drawing ? reproduction.Curves() : []))];
        call.Warn(reproductions.SelectMany(reproduction => reproduction.Warnings));
        views = [.. views.Zip(inTransistors, (view, deck) =>
            view with { Transistors = deck?.Values(groups, call.Value(samples) ?? 200) })];
        call.Warn(inTransistors.SelectMany(deck => deck?.Warnings ?? []));

        call.CheckPlotFiles(svgFolder, csvFolder, views.SelectMany(view => view.Plots));
        if (call.Html is not null)
            ReproductionReport.Page(views, call.Warnings).Write(call.Html);
        if (svgFolder is not null)
            PlotFiles.WriteSvg(svgFolder, views.SelectMany(view => view.Plots));
        if (csvFolder is not null)
            PlotFiles.WriteCsv(csvFolder, views.SelectMany(view => view.Plots));
        if (files)
            call.Note($"Wrote {string.Join(", ", folders.Prepend(call.Html).OfType<string>())}.");
        if (call.Json)
            call.WriteJson(json => ReproductionJson.Write(json, views));
        else
            ReproductionReport.WriteText(call.Out, views, call.Value(curves));
        return ExitCode.Done;
    }

    // --set names the block-level deck's parameters, so it does not reach the transistors.
    private static TransistorReproduction? InTransistors(BuiltInAmplifier amplifier, Invocation call)
    {
        if (call.Process is null)
            return null;
        var process = OpenProcess.Get(call.Process);
        if (amplifier.Processes.Contains(process))
        {
            var options = call.DeckOptions() with { Parameters = new Dictionary<string, string>() };
            return new TransistorReproduction(amplifier.OnProcess(process.Name), options, call.SimulationOptions());
        }
        call.Warn($"{amplifier.Name} has no deck on {process.Title}.");
        return null;
    }
}
