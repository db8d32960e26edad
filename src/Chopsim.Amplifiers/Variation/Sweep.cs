using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Variation.Planning;
using Chopsim.Amplifiers.Variation.Storage;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation;

/// <summary>
/// An amplifier's datasheet over corners, parameter grids, supply, temperature and Monte Carlo samples. Each run has one
/// thread and starts from its point's nominal steady state, so its result does not depend on how the work is split.
/// </summary>
public sealed class Sweep
{
    private readonly SweepPlan plan;
    private readonly SweepDecks decks;

    /// <summary>Checks the plan against the deck, and simulates nothing yet.</summary>
    /// <exception cref="InputException">The plan is wrong, too large, or does not fit the deck.</exception>
    public Sweep(Deck deck, SweepPlan plan)
    {
        this.plan = plan = PlanLayout.Checked(plan);
        var bench = new Testbench(deck, AmplifierSetup.Read(deck, plan.Conditions));
        decks = new SweepDecks(deck, plan, bench);
        SweepPoint[] points = PlanLayout.Points(plan);
        string[] draws = plan.Samples == 0 ? [] : decks.DrawNames(points[0]);
        if (plan.Samples > 0 && draws.Length == 0)
        {
            throw new InputException("Nothing in the deck is random, so every sample would be the same. Use a library with "
                + "statistics, call agauss(), or give a parameter or an element a deviation with --spread.");
        }
        Figure[] figures = [.. SweepFigures.Of(plan.Figures), .. SweepFigures.OnlyIn(plan.Specification)];
        var (low, high) = bench.Setup.Band;
        Description = new SweepDescription
        {
            Id = PlanLayout.Id(deck, plan, [.. figures.Where(FirstRelease.NamesSweep)]),
            Title = deck.Title,
            Seed = plan.Seed,
            Samples = plan.Samples,
            Axes = [.. PlanLayout.AxisNames(plan)],
            Points = points,
            Figures = figures,
            Conditions = plan.Conditions.UnionBy([new("band", FormattableString.Invariant($"{low},{high}"))], pair => pair.Key)
                .ToDictionary(),
            Notes = decks.Notes,
            DrawNames = draws,
        };
    }

    /// <summary>The points, figures and identity of the sweep.</summary>
    public SweepDescription Description { get; }

    /// <summary>What the user should know about the plan. Each run carries its own warnings.</summary>
    public IReadOnlyList<string> Warnings => decks.Warnings;

    /// <summary>Does the runs. One that does not converge is kept, as <see cref="RunStatus.Failed"/>.</summary>
    /// <exception cref="InputException">
    /// A point's deck is wrong, or the file cannot be written or holds another sweep.
    /// </exception>
    public SweepResults Run(SweepOptions? options = null)
    {
        options ??= new SweepOptions();
        using ResultsLog? log = options.File is null ? null : new ResultsLog(options.File, Description, options.Shard);
        var (first, end) = options.Shard.Range(Description.RunCount);
        IReadOnlyList<SweepRun> earlier = log?.Earlier ?? [];
        int[] wanted = [.. Enumerable.Range(first, end - first).Except(earlier.Select(Description.IndexOf))];
        var results = new SweepResults(Description, options.Shard, [.. earlier, .. Measure(wanted, earlier.Count, options, log)])
        {
            Resumed = earlier.Count,
        };
        log?.Finish(results);
        return results;
    }

    /// <summary>Runs one sample alone, at every point, with the result that it has in the whole sweep.</summary>
    /// <param name="sample">From 1 to the plan's samples.</param>
    /// <param name="options">Its file and shard are not used.</param>
    public SweepResults RunSample(int sample, SweepOptions? options = null)
    {
        if (sample < 1 || sample > plan.Samples)
            throw new InputException($"There is no sample {sample}; they go from 1 to {plan.Samples}.");
        int[] wanted = [.. Enumerable.Range(0, Description.Points.Count).Select(point => point * (plan.Samples + 1) + sample)];
        return new SweepResults(Description, Shard.Whole, Measure(wanted, 0, options ?? new SweepOptions(), null));
    }

    /// <summary>Whether a file already holds all of a shard's runs.</summary>
    /// <exception cref="InputException">It is damaged, or holds another sweep or shard.</exception>
    public bool IsFinished(string file, Shard shard)
    {
        var (first, end) = shard.Range(Description.RunCount);
        return File.Exists(file) && ResultsReader.Read(file) is { } held && held.RunsFor(Description, shard).Count == end - first
            && held.Description.Samples == Description.Samples;
    }

    private SweepRun[] Measure(int[] wanted, int done, SweepOptions options, ResultsLog? log)
    {
        var runner = new PointRunner(Description, plan, decks, wanted, options.Cancellation);
        var runs = new SweepRun[wanted.Length];
        int total = done + wanted.Length;
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = Workers.Count(options.Threads),
            CancellationToken = options.Cancellation,
        };
        options.Progress?.Report($"sweep: {done} of {total} runs");
        try
        {
            // Handing out one run at a time, in order, keeps few points' steady states alive.
            Parallel.ForEach(Partitioner.Create(Enumerable.Range(0, wanted.Length), EnumerablePartitionerOptions.NoBuffering),
                parallel, i =>
            {
                runs[i] = runner.Run(wanted[i]);
                log?.Append(runs[i]);
                int finished = Interlocked.Increment(ref done);
                options.Progress?.Report($"sweep: {finished} of {total} runs");
            });
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
        return runs;
    }
}
