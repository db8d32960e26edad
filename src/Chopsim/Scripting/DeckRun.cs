using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Scripting.Commands;
using Chopsim.Scripting.Language;

namespace Chopsim.Scripting;

/// <summary>Does what a deck asks for, as <c>chopsim run</c> does.</summary>
public static class DeckRun
{
    /// <summary>
    /// Runs the deck's <c>.control</c> blocks and its analysis cards. The cards run once by themselves unless the script
    /// runs them. An analysis that fails does not stop the others; its exception is thrown at the end, after the deck's files
    /// are written.
    /// </summary>
    /// <exception cref="InputException">The deck is faulty, or asks for nothing.</exception>
    /// <exception cref="ConvergenceException">An analysis found no solution.</exception>
    public static RunResult Execute(Deck deck, SimulationOptions? options = null, ScriptOptions? script = null)
    {
        var workspace = new Workspace(deck, options ?? new(), script ?? new());
        workspace.Warn(deck.Warnings);
        List<Command> commands = Script.Parse(deck.ControlBlocks, warning => workspace.Warn([warning]));
        if (deck.Analyses.Count == 0 && commands.Count == 0)
        {
            workspace.Circuit.Check();
            throw new InputException("The deck asks for no analysis. Add a card such as .op, .ac, .tran or .pss.");
        }
        try
        {
            Run(workspace, deck, commands);
            if (workspace.Failure is { } only && workspace.Circuit.TypesRun.Count == 0)
                throw only;
        }
        catch (Exception failure) when (failure is InputException or ConvergenceException)
        {
            workspace.Files.Commit(finished: false, workspace.Cancellation);
            throw;
        }
        workspace.Files.Commit(finished: true, workspace.Cancellation);
        workspace.AnnounceFailure();
        if (workspace.Failure is { } first && script?.KeepsPartialResults != true)
            throw first;
        bool scriptReports = commands.Count > 0
            && (workspace.HasPrinted || workspace.Files.Written.Count + workspace.Drawings.Count > 0);
        return new RunResult(workspace, scriptReports || deck.Cards("print").Count > 0);
    }

    private static void Run(Workspace workspace, Deck deck, List<Command> commands)
    {
        Command[] all = [.. Script.All(commands)];
        workspace.Circuit.ReadsDevices |= all.Any(command => command.Name == "show"
            || command.Text.Contains('@', StringComparison.Ordinal)
            || command.Text.Contains("savecurrents", StringComparison.OrdinalIgnoreCase));
        workspace.Circuit.DefineConstants();
        bool scriptSimulates = all.Any(Interpreter.Simulates), scriptRunsCards = all.Any(command => command.Name == "run");
        if (!scriptSimulates && deck.Analyses.Count > 0)
            new CardRunner(workspace).Run(inNgspiceOrder: false);
        bool finished = new Interpreter(workspace).Run(commands);
        if (scriptSimulates && !scriptRunsCards && deck.Analyses.Count > 0)
        {
            if (finished)
                new CardRunner(workspace).Run(inNgspiceOrder: false);
            else
                workspace.Warn(
                    [$"{deck.Analyses[0].Location}: The script quits without 'run', so the deck's analysis cards are not run."]);
        }
        if (workspace.Failure is null)
            CardRunner.WarnOfUnusedCards(workspace, deck);
    }
}
