using System.CommandLine;
using Chopsim.Cli.Reports;
using Chopsim.Netlists;
using Chopsim.Results;
using Chopsim.Scripting;

namespace Chopsim.Cli.Commands;

internal sealed class RunCommand : CliCommand
{
    private const int FilesNamed = 10;

    // The text is written as it comes, and a page shows only its first lines.
    private const int PrintedForPage = 4_000_000;

    private readonly Argument<string> deckPath = new("DECK") { Description = "A netlist in ngspice's dialect." };

    private readonly Option<string[]> print = new("--print")
    {
        Description = "List a signal, such as v(op,om), at every point instead of summarising them all. May be repeated.",
        HelpName = "SIGNAL",
    };

    private readonly Option<string> raw = new("--rawfile", "-r")
    {
        Description = "Write every analysis to a raw file, as ngspice does.",
        HelpName = "FILE",
    };

    private readonly Option<string> log = new("--output", "-o")
    {
        Description = "Write the text and the warnings to a log instead of standard output.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> writable = new("--allow-write")
    {
        Description = "Let the deck write below this folder too, not only below the working directory. May be repeated.",
        HelpName = "DIR",
    };

    public RunCommand() : base("run", "Run a deck's analyses and its .control block.")
    {
        Add(deckPath);
        Add(print);
        Add(new Option<bool>("--batch", "-b") { Description = "Accepted for ngspice's sake: every run is a batch run." });
        Add(raw);
        Add(log);
        Add(writable);
        this.AddJsonOption();
        this.AddHtmlOption();
        this.AddSimulationOptions();
    }

    public override IReadOnlyList<string> Examples =>
    [
        "chopsim run amplifier.cir --print 'v(op,om)'",
        "chopsim run amplifier.cir --set cin=12p --pdk ~/pdk --json > results.json",
        "chopsim run -b testbench.spice -r testbench.raw -o testbench.log",
    ];

    public override ExitCode Run(Invocation call)
    {
        if (call.Json && call.Value(print) is [_, ..])
            throw new InputException("--print chooses what the tables show, and --json gives every signal. Use one of them.");
        string[] outputs = [.. new[] { call.Value(raw), call.Value(log), call.Html }.OfType<string>()];
        Array.ForEach(outputs, path => OutputFile.Check(path, call.Value(deckPath)));
        var uses = outputs.Where(path => path != "/dev/null").CountBy(Path.GetFullPath);
        if (uses.FirstOrDefault(path => path.Value > 1).Key is { } twice)
            throw new InputException($"'{twice}' is named for two outputs.");

        // A flow that reads the log must not find the last run's success there, so a failure is logged too.
        Deck? deck = null;
        ExitCode status = ExitCode.Done;
        Exception? failure = Attempt(() =>
        {
            deck = Deck.Load(call.Value(deckPath), call.DeckOptions());
            Array.ForEach(outputs, path => OutputFile.Check(path, deck.Files));
        });
        if (call.Value(log) is { } logPath)
        {
            OutputFile.Check(logPath, deck?.Files ?? []);
            OutputFile.WriteText(logPath, logged =>
            {
                failure ??= Attempt(() => status = Simulate(call, deck!, logged));
                if (failure is not null)
                    logged.WriteLine($"error: {failure.Message}");
            });
        }
        else if (failure is null)
        {
            status = Simulate(call, deck!, null);
        }
        return failure is null ? status : throw failure;
    }

    private static Exception? Attempt(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (Exception failure) when (failure is InputException or ConvergenceException)
        {
            return failure;
        }
    }

    private ExitCode Simulate(Invocation call, Deck deck, TextWriter? logged)
    {
        RunResult result = DeckRun.Execute(deck, call.SimulationOptions(), new ScriptOptions
        {
            WritableFolders = call.Value(writable) ?? [],
            Output = logged is not null ? logged.Write : call.Json ? null : text => Show(call.Out, text),
            KeepsPartialResults = true,
            PrintedKept = call.Json ? null : PrintedForPage,
            Warning = warning =>
            {
                call.Warn(warning);
                logged?.WriteLine($"warning: {warning}");
            },
        });
        bool? ascii = Environment.GetEnvironmentVariable("SPICE_ASCIIRAWFILE") == "1" ? true : null;
        if (call.Value(raw) is { } rawPath)
            result.WriteRaw(rawPath, ascii, call.Cancellation);
        if (call.Html is { } page)
            RunPage.Build(deck.Title, result).Write(page);
        foreach (string file in result.Files.Take(FilesNamed))
            call.Note($"Wrote {Path.GetRelativePath(".", file)}");
        if (result.Files.Count > FilesNamed)
            call.Note($"Wrote {result.Files.Count - FilesNamed} more files");
        if (result.Plots.Count > 0 && call.Html is null && !call.Json)
            call.Note("To see the deck's plots, add --html FILE.");

        string[] signals = call.Value(print) ?? [];
        if (call.Json)
            call.WriteJson(json => RunJson.Write(json, result), indented: false);
        else if (signals.Length > 0 || (!result.ChoosesOutput && call.Value(raw) is null))
            RunTables.Write(logged ?? call.Out, deck.Title, result, signals);
        return result.Failure is { } failure ? throw failure : result.QuitStatus == 0 ? ExitCode.Done : ExitCode.Missed;
    }

    private static void Show(TextWriter output, string text)
    {
        output.Write(Text.Printable(text));
        output.Flush();
    }
}
