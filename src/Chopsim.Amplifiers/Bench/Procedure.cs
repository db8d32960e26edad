using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Bench;

/// <summary>Schedules one channel's measurements by what they provide and need. It knows no figure by name.</summary>
internal sealed class Procedure(Session session, IEnumerable<Measurement> measurements)
{
    // A sweep may refine the steady state's grid and so move later figures' last digits. The order is therefore fixed, and by
    // nothing that depends on where a measurement or a row was written.
    private readonly Measurement[] all = [.. measurements
        .OrderBy(measurement => measurement.Provides.Min(figure => figure.Group))
        .ThenBy(measurement => measurement.Provides[0].Key, StringComparer.Ordinal)];

    private readonly HashSet<Measurement> finished = [];
    private readonly List<Measurement> measured = [];

    public Procedure(Session session) : this(session, Measurement.CreateAll()) { }

    public Session Session => session;

    /// <summary>
    /// The figures that the table does not list one by one, such as each loop's margins, as they were measured.
    /// </summary>
    public List<FigureDefinition> Details { get; } = [];

    public Reading this[FigureDefinition figure] => session.Readings.GetValueOrDefault(figure) ?? Reading.NotRequested;

    /// <summary>Measures the figures that are still open, and whatever they need.</summary>
    public void Run(IEnumerable<FigureDefinition> figures)
    {
        foreach (Measurement measurement in all.Except(finished).ToList())
        {
            if (Record(measurement, measurement.Foregone(session)) > 0)
                finished.Add(measurement);
        }
        HashSet<Measurement> wanted = [];
        foreach (FigureDefinition figure in figures)
            Want(figure);
        for (List<Measurement> waiting; (waiting = [.. all.Where(wanted.Contains).Except(finished)]).Count > 0;)
        {
            List<Measurement> ready = waiting.FindAll(each => each.Needs.All(need => finished.Contains(Provider(need))));
            if (ready.Count == 0)
                throw new InvalidOperationException($"These need each other: {string.Join(", ", waiting)}.");
            RunTogether(ready.Find(each => !each.RunsApart) is { } next ? [next] : ready);
        }

        void Want(FigureDefinition figure)
        {
            if (Provider(figure) is var provider && wanted.Add(provider))
                provider.Needs.ToList().ForEach(Want);
        }
    }

    public Curves Draw(bool dense)
    {
        var curves = new Curves(dense);
        measured.ForEach(measurement => measurement.Draw(session, curves));
        return curves;
    }

    private Measurement Provider(FigureDefinition figure) => all.Single(measurement => measurement.Provides.Contains(figure));

    private void RunTogether(List<Measurement> batch)
    {
        finished.UnionWith(batch);
        batch.RemoveAll(IsPointless);
        batch.ForEach(measurement => measurement.Prepare(session));
        measured.AddRange(batch);
        int threads = session.Bench.Simulation.Threads;
        if (batch.Count <= 1)
        {
            batch.ForEach(Attempt);
            return;
        }
        try
        {
            // Later groups take longer, so they start first.
            Parallel.ForEach(Partitioner.Create(Enumerable.Reverse(batch), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = Workers.Count(threads) }, Attempt);
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }

    private bool IsPointless(Measurement measurement)
    {
        Reading? reason = measurement.NeedsStability && !session.Orbit.IsStable
            ? Reading.Absent(Absence.Unstable, "the amplifier is unstable")
            : measurement.Needs.Select(need => this[need]).FirstOrDefault(reading => reading.Absence is not null);
        if (reason is not null)
            LeaveOut(measurement, reason);
        return reason is not null;
    }

    private void Attempt(Measurement measurement)
    {
        try
        {
            Record(measurement, measurement.Measure(session));
        }
        catch (ConvergenceException error) when (measurement.MayFail)
        {
            var lost = LeaveOut(measurement, Reading.Absent(Absence.NotSettled, "its simulation did not converge"));
            session.Warn($"There is no figure for: {string.Join(", ", lost.Select(figure => figure.Label))}. {error.Message}");
        }
    }

    private List<FigureDefinition> LeaveOut(Measurement measurement, Reading reason)
    {
        List<FigureDefinition> open = [.. measurement.Provides.Where(figure => !session.Readings.ContainsKey(figure))];
        Record(measurement, open.Select(figure => (figure, reason)));
        return open;
    }

    private int Record(Measurement measurement, IEnumerable<(FigureDefinition, Reading)> readings)
    {
        int count = 0;
        foreach (var (figure, reading) in readings)
        {
            if (!measurement.Provides.Contains(figure.Parent ?? figure) || !session.Readings.TryAdd(figure, reading))
                throw new InvalidOperationException($"{measurement} gives {figure} twice, or without providing it.");
            if (figure.Parent is not null)
                Details.Add(figure);
            count++;
        }
        return count;
    }
}
