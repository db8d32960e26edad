using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Scripting;

/// <summary>Does what a deck asks for, as <c>chopsim run</c> does.</summary>
public static class DeckRun
{
    /// <summary>Runs the deck's analysis cards in their order.</summary>
    /// <exception cref="InputException">The deck is faulty, or asks for no analysis.</exception>
    /// <exception cref="ConvergenceException">An analysis found no solution.</exception>
    public static RunResult Execute(Deck deck, SimulationOptions? options = null)
    {
        var simulator = new Simulator(deck, options);
        if (deck.Analyses.Count == 0)
            throw new InputException("The deck asks for no analysis. Add a card such as .op, .ac, .tran or .pss.");
        AnalysisResult[] analyses = [.. deck.Analyses.Select(simulator.Run)];
        return new RunResult(analyses, new Dictionary<string, double>(), simulator.Warnings);
    }
}
