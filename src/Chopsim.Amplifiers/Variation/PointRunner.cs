using System.Collections.Concurrent;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Variation.Planning;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation;

/// <summary>
/// Measures runs for several threads. A point's nominal datasheet is measured once, and dropped after its last run.
/// </summary>
internal sealed class PointRunner(SweepDescription sweep, SweepPlan plan, SweepDecks decks, int[] wanted,
    CancellationToken cancellation)
{
    private readonly ConcurrentDictionary<int, Lazy<Nominal>> nominals = [];
    private readonly int[] remaining = CountByPoint(sweep, wanted);

    public SweepRun Run(int index)
    {
        var (point, sample) = sweep.At(index);
        Nominal nominal = nominals.GetOrAdd(point, key => new Lazy<Nominal>(() => MeasureNominal(key))).Value;
        if (Interlocked.Decrement(ref remaining[point]) == 0)
            nominals.TryRemove(point, out _);
        return sample == 0 ? nominal.Run : MeasureSample(nominal, sample);
    }

    private static int[] CountByPoint(SweepDescription sweep, int[] runs)
    {
        int[] counts = new int[sweep.Points.Count];
        foreach (int index in runs)
            counts[sweep.At(index).Point]++;
        return counts;
    }

    // A cold start, as the datasheet makes, so that a point has the figures that `datasheet` gives there.
    private Nominal MeasureNominal(int point)
    {
        try
        {
            Deck deck = decks.At(sweep.Points[point]);
            var (run, orbit) = Measure(new SweepRun(point, 0, RunStatus.Ok), decks.Nominal(deck), null);
            return new Nominal(deck, run, orbit);
        }
        catch (InputException error) when (sweep.Axes.Count > 0)
        {
            throw new InputException($"At {sweep.Points[point].Label}: {error.Message}");
        }
    }

    private SweepRun MeasureSample(Nominal nominal, int sample)
    {
        var run = new SweepRun(nominal.Run.Point, sample, RunStatus.Ok) { DeckSeed = SweepDecks.DeckSeed(plan.Seed, sample) };
        try
        {
            var (deck, draws) = decks.Sample(sweep.Points[run.Point], nominal.Deck, sample);
            string[] names = [.. draws.Select(draw => draw.Name)];
            run = run with
            {
                DrawNames = names.SequenceEqual(sweep.DrawNames) ? sweep.DrawNames : names,
                Draws = [.. draws.Select(draw => draw.Value)],
            };
            run = Measure(run, deck, nominal.Orbit).Run;
            return run with { Warnings = [.. run.Warnings.Except(nominal.Run.Warnings)] };
        }
        catch (InputException error)
        {
            // The nominal deck was sound, so it is the draws that made this one impossible.
            return run with { Status = RunStatus.Failed, Message = error.Message };
        }
    }

    private (SweepRun Run, SteadyState? Orbit) Measure(SweepRun run, Deck deck, SteadyState? guess)
    {
        try
        {
            Datasheet sheet = Datasheet.Measure(deck, new DatasheetOptions
            {
                Setup = AmplifierSetup.Read(deck, plan.Conditions),
                Groups = plan.Figures,
                Guess = guess,
                IsSample = run.Sample > 0,
                Simulation = new SimulationOptions { Threads = 1, Cancellation = cancellation },
            });
            return (run.With(sheet, plan.Specification?.Figures(sheet) ?? sheet.Figures, sweep), sheet.SteadyState);
        }
        catch (ConvergenceException error)
        {
            return (run with { Status = RunStatus.Failed, Message = error.Message }, null);
        }
    }

    private sealed record Nominal(Deck Deck, SweepRun Run, SteadyState? Orbit);
}
