using System.CommandLine;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Amplifiers.Design;
using Chopsim.Cli.Reports.Designs;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

internal sealed class DesignCommand : CliCommand
{
    private readonly Argument<string> spec = new("SPEC") { Description = "A specification, in TOML." };
    private readonly Option<string> output =
        new("--out") { Description = "Write the sized deck, or the nearest.", HelpName = "FILE" };
    private readonly AmplifierOptions setup;

    private readonly Option<string> amplifier = new("--amplifier")
    {
        Description = "Size this deck or built-in amplifier, whichever the specification names.",
        HelpName = "AMPLIFIER",
    };

    public DesignCommand() : base("design", "Size an amplifier for the least power that meets a specification.")
    {
        Add(spec);
        Add(output);
        Add(amplifier);
        this.AddJsonOption();
        this.AddHtmlOption();
        this.AddProcessOption();
        this.AddSimulationOptions();
        setup = new AmplifierOptions(this);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "chopsim design examples/specifications/biopotential.toml --amplifier voltage-servo-ccia --out sized.cir",
        "chopsim design examples/specifications/biopotential.toml --html ranking.html",
    ];

    public override ExitCode Run(Invocation call)
    {
        Specification specification = Read(call);
        string? deckPath = call.Value(output);
        foreach (string path in new[] { deckPath, call.Html }.OfType<string>())
            OutputFile.Check(path, specification.DeckPath is { } own ? AmplifierSource.Load(own, call.DeckOptions()).Deck.Files
                : []);
        if (deckPath is not null && call.Html is not null && Path.GetFullPath(deckPath) == Path.GetFullPath(call.Html))
            throw new InputException("--out and --html name the same file.");

        var options = new SizingOptions
        {
            Deck = call.DeckOptions(),
            Simulation = call.SimulationOptions(),
            Process = call.Process,
        };
        var view = new DesignView(Designer.Size(specification, options));
        call.Warn(view.Best.Sheet.Warnings);
        if (specification is { Topology: null, DeckPath: null })
        {
            call.Warn(BuiltInAmplifier.All.Select(each => each.Name).Except(view.Ranking.Select(each => each.Name))
                .Select(name => $"{name} is not ranked: its steady state was not found."));
        }

        if (deckPath is not null)
        {
            string text = view.Best.DeckText(Path.GetDirectoryName(deckPath) ?? "");
            OutputFile.WriteText(deckPath, file => file.Write(OutputKind.Marked(text)));
            call.Note(view.Best.Compliance.Passed ? $"Wrote {deckPath}." : $"Wrote the nearest design to {deckPath}.");
        }
        if (call.Html is not null)
        {
            DesignPage.Build(view, view.Best.TradeOffs(), call.Warnings).Write(call.Html);
            call.Note($"Wrote {call.Html}.");
        }
        if (call.Json)
            call.WriteJson(view.WriteJson);
        else
            view.WriteText(call.Out);
        return view.Best.Compliance.Passed ? ExitCode.Done : ExitCode.Missed;
    }

    private Specification Read(Invocation call)
    {
        Specification specification = Specification.Load(call.Value(spec));
        if (call.Value(amplifier) is { } name)
        {
            BuiltInAmplifier? builtIn = AmplifierSource.Load(name, call.DeckOptions()).BuiltIn;
            specification = specification with { Topology = builtIn?.Name, DeckPath = builtIn is null ? name : null };
        }
        return specification with
        {
            Conditions = setup.Overrides(call).UnionBy(specification.Conditions, pair => pair.Key).ToDictionary(),
        };
    }
}
