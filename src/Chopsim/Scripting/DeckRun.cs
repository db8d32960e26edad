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
    /// runs them. The deck's files are written when it ends.
    /// </summary>
    /// <exception cref="InputException">The deck is faulty, or asks for nothing.</exception>
    /// <exception cref="ConvergenceException">An analysis found no solution.</exception>
    public static RunResult Execute(Deck deck, SimulationOptions? options = null, ScriptOptions? script = null)
    {
        List<Command> commands = Script.Parse(deck.ControlBlocks);
        var session = new Session(deck, options ?? new(), script ?? new());
        session.Warn(deck.Warnings);
        if (deck.Analyses.Count == 0 && commands.Count == 0)
        {
            session.Circuit.Check();
            throw new InputException("The deck asks for no analysis. Add a card such as .op, .ac, .tran or .pss.");
        }
        try
        {
            Run(session, deck, commands);
        }
        catch (Exception failure) when (failure is InputException or ConvergenceException)
        {
            session.Files.Commit(finished: false, session.Cancellation);
            throw;
        }
        session.Files.Commit(finished: true, session.Cancellation);
        bool scriptReports = commands.Count > 0
            && session.Printed.Length + session.Files.Written.Count + session.Drawings.Count > 0;
        return new RunResult(session, scriptReports || deck.Cards("print").Count > 0);
    }

    private static void Run(Session session, Deck deck, List<Command> commands)
    {
        Command[] all = [.. Script.All(commands)];
        session.Circuit.ReadsDevices |= all.Any(command => command.Name == "show"
            || command.Text.Contains('@', StringComparison.Ordinal)
            || command.Text.Contains("savecurrents", StringComparison.OrdinalIgnoreCase));
        session.Circuit.DefineConstants();
        bool scriptSimulates = all.Any(Interpreter.Simulates), scriptRunsCards = all.Any(command => command.Name == "run");
        if (!scriptSimulates && deck.Analyses.Count > 0)
            new CardRunner(session).Run(inNgspiceOrder: false);
        bool finished = new Interpreter(session).Run(commands);
        if (scriptSimulates && !scriptRunsCards && deck.Analyses.Count > 0)
        {
            if (finished)
                new CardRunner(session).Run(inNgspiceOrder: false);
            else
                session.Warn(
                    [$"{deck.Analyses[0].Location}: The script quits without 'run', so the deck's analysis cards are not run."]);
        }
        CardRunner.WarnOfUnusedCards(session, deck);
    }
}
