using System.Runtime.ExceptionServices;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design.Flows;
using Chopsim.Amplifiers.Figures;
using Chopsim.Analyses;
using Chopsim.Netlists;
using static Chopsim.Amplifiers.Bench.FigureGroups;

namespace Chopsim.Amplifiers.Design.Sizing;

/// <summary>Simulates designs, measuring no more of each than the goals need.</summary>
internal sealed class Evaluator(Subject subject, Flow flow, Specification specification, SimulationOptions simulation)
{
    /// <summary>A goal this far inside its limit is not measured again until the end, if it costs further simulations.</summary>
    private const double Comfortable = -1.5;

    private const FigureGroups Cheap = Gain | Corners | Noise | Impedance;

    private FigureGroups groups = specification.Groups;
    private int count;

    public Subject Subject => subject;

    public Flow Flow => flow;

    public Goal[] Goals { get; } = [.. specification.Requirements.SelectMany(Goal.Of)];

    public int Count => count;

    public CancellationToken Cancellation => simulation.Cancellation;

    public void Report(string step) => simulation.Progress?.Report($"{subject.Name}: {step}, {count} designs simulated");

    /// <summary>
    /// Stops measuring the costly goals that are comfortable, and the offset tolerance where a closed form can follow it.
    /// </summary>
    public void Economise(Trial trial, bool estimateOffset)
    {
        groups = (specification.Groups & Cheap)
            | Goals.Where((_, i) => trial.Excesses[i] > Comfortable).Aggregate(None, (all, goal) => all | goal.Group);
        if (estimateOffset && flow.OffsetRange is not null)
            groups &= ~OffsetTolerance;
    }

    public Trial Measure(double[] point, Trial? from) => Measure(point, from, simulation.Threads);

    public Trial[] Probe(IReadOnlyList<double[]> points, Trial from) =>
        InParallel(points, point => Measure(point, from, threads: 1));

    /// <summary>A design as a datasheet with every limited figure shows it.</summary>
    public Trial Judge(double[] point, Datasheet sheet) => Judge(point, sheet, specification.Groups, null);

    /// <summary>Measures the written deck from a cold start, as the datasheet command will.</summary>
    public Datasheet Verify(Trial trial)
    {
        Report("checking the sized deck");
        return Sheet(subject.Reload(flow.Values(trial.Point)), specification.Groups | Basic, null, simulation.Threads);
    }

    /// <summary>Datasheets of designs near a known one; null for those that cannot be simulated.</summary>
    public Datasheet?[] Survey(IReadOnlyList<double[]> points, FigureGroups wanted, Trial near) =>
        InParallel(points, point => Attempt(point, wanted, near, threads: 1).Sheet);

    private Trial Measure(double[] point, Trial? from, int threads)
    {
        var (sheet, failure) = Attempt(point, groups, from, threads);
        return Judge(point, sheet, groups, from) with { Failure = failure };
    }

    private Trial Judge(double[] point, Datasheet? sheet, FigureGroups measured, Trial? from)
    {
        double[] excesses = from is null ? new double[Goals.Length] : [.. from.Excesses];
        if (sheet is not { IsStable: true } || sheet[FigureTable.Power].Value is not { } power || power <= 0)
            return new Trial(point, double.PositiveInfinity, excesses);

        // Steps aim a margin inside each limit, so a value whose error reaches one is not worth a finer simulation.
        IReadOnlyList<Verdict> verdicts =
            specification.Check(specification.Figures(sheet, refineValues: from is null), true).Verdicts;
        bool passed = true;
        foreach (var (index, goal) in Goals.Index())
        {
            if ((goal.Group & ~(measured | Gain)) == None)
            {
                Verdict verdict = verdicts.First(each => each.Requirement == goal.Requirement);
                excesses[index] = goal.Excess(verdict);
                passed &= verdict.Passed;
                continue;
            }
            if (goal.Group == OffsetTolerance && flow.OffsetRange is { } range && from is not null
                && Math.Abs(excesses[index]) < Goal.Far)
                excesses[index] += (goal.IsUpper ? 1 : -1) * Math.Log(
                    range(flow.AllValues(point)) / range(flow.AllValues(from.Point)));
            passed &= excesses[index] < Goal.Margin;
        }
        return new Trial(point, Math.Log(power), excesses)
        {
            Orbit = sheet.SteadyState,
            Passed = passed,
            Shortfall = Goals.Select((goal, index) => goal.Weight * Math.Max(excesses[index], 0)).Sum(),
        };
    }

    private (Datasheet? Sheet, Exception? Failure) Attempt(double[] point, FigureGroups wanted, Trial? from, int threads)
    {
        try
        {
            return (Sheet(subject.Deck.WithParameters(flow.Values(point)), wanted, from?.Orbit, threads), null);
        }
        catch (Exception failure) when (failure is ConvergenceException or InputException)
        {
            return (null, failure);
        }
    }

    private Datasheet Sheet(Deck deck, FigureGroups wanted, SteadyState? guess, int threads)
    {
        Interlocked.Increment(ref count);
        return Datasheet.Measure(deck, new DatasheetOptions
        {
            Setup = specification.Setup(deck),
            Groups = wanted,
            Guess = guess,
            Simulation = simulation with { Threads = threads, Progress = null },
        });
    }

    private T[] InParallel<T>(IReadOnlyList<double[]> points, Func<double[], T> measure)
    {
        var results = new T[points.Count];
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = Workers.Count(simulation.Threads),
            CancellationToken = simulation.Cancellation,
        };
        try
        {
            Parallel.For(0, points.Count, options, index => results[index] = measure(points[index]));
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
        return results;
    }
}
