using System.CommandLine;
using Chopsim.Cli.Reports;
using Chopsim.Netlists;
using Chopsim.Scripting;

namespace Chopsim.Cli.Commands;

internal sealed class RunCommand : CliCommand
{
    private readonly Argument<string> deckPath = new("DECK") { Description = "A netlist in ngspice's dialect." };

    private readonly Option<string[]> print = new("--print")
    {
        Description = "List a signal, such as v(op,om), at every point instead of summarising them all. May be repeated.",
        HelpName = "SIGNAL",
    };

    public RunCommand() : base("run", "Run a deck's analyses.")
    {
        Add(deckPath);
        Add(print);
        this.AddJsonOption();
        this.AddSimulationOptions();
    }

    public override IReadOnlyList<string> Examples =>
    [
        "chopsim run amplifier.cir --print 'v(op,om)'",
        "chopsim run amplifier.cir --set cin=12p --pdk ~/pdk --json > results.json",
    ];

    public override ExitCode Run(Invocation call)
    {
        string[] signals = call.Value(print) ?? [];
        if (call.Json && signals.Length > 0)
            throw new InputException("--print chooses what the tables show, and --json gives every signal. Use one of them.");
        Deck deck = Deck.Load(call.Value(deckPath), call.DeckOptions());
        call.Warn(deck.Warnings);
        RunResult result = DeckRun.Execute(deck, call.SimulationOptions());
        call.Warn(result.Warnings);
        if (call.Json)
            call.WriteJson(json => RunJson.Write(json, result), indented: false);
        else
            RunTables.Write(call.Out, deck.Title, result, signals);
        return ExitCode.Done;
    }
}
