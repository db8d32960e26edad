using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.SmallSignals;

/// <summary>Turns the periodic small-signal solution of one drive after another into results.</summary>
internal interface IDriveReader
{
    void Begin(Drive drive);

    void Visit(int step, StageLanes[] solution);

    void End();
}

/// <summary>
/// Finds the periodic response to a forcing at each frequency of a sweep. A period from rest ends in a state p; the state
/// that repeats solves (e^(jωT) - M) y = p; a second period from y is the answer.
/// </summary>
internal static class FrequencySweep
{
    public static void Run(
        Orbit orbit, Forcing forcing, IReadOnlyList<double> frequencies, Func<IDriveReader> newReader, string activity)
    {
        int[][] groups = Drive.Groups(orbit, frequencies);
        bool IsSlow(int[] points) => points.All(point => frequencies[point] <= RestResponse.Highest(orbit));
        RestResponse? fromRest = orbit.RestResponses.Find(known => known.Forcing.SameAs(forcing));
        if (fromRest is null && groups.Count(IsSlow) > 1)
            orbit.RestResponses.Add(fromRest = new RestResponse(orbit, forcing));

        int[][][] bundles = Propagator.Bundles(orbit, groups);
        var boundary = new PeriodicBoundary(orbit, groups.Length);
        int finished = 0;
        orbit.Context.InParallel(bundles.Length, () => new List<Worker>(), (index, workers) =>
        {
            while (workers.Count < bundles[index].Length)
                workers.Add(new Worker(new Propagator(orbit), newReader()));
            Passage[] passages = [.. bundles[index].Select((points, i) =>
                new Passage(workers[i].Propagator, new Lanes[orbit.Size], new Drive(orbit, forcing, frequencies, points), null))];
            Propagator.Together(
                orbit, [.. passages.Where(each => fromRest is null || !IsSlow(each.Drive!.Points))], forcing.IsAdjoint);
            for (int i = 0; i < passages.Length; i++)
            {
                Drive drive = passages[i].Drive!;
                Lanes[] end = fromRest is not null && IsSlow(drive.Points) ? fromRest.At(drive.Frequency) : passages[i].State;
                workers[i].Reader.Begin(drive);
                passages[i] = passages[i] with
                {
                    State = boundary.Solve(end, drive.PhasePerPeriod, drive.IsAdjoint),
                    Visit = workers[i].Reader.Visit,
                };
            }
            Propagator.Together(orbit, passages, forcing.IsAdjoint);
            for (int i = 0; i < passages.Length; i++)
                workers[i].Reader.End();
            orbit.Context.Report($"{activity}: {100 * Interlocked.Increment(ref finished) / bundles.Length} %");
        });
    }

    private sealed record Worker(Propagator Propagator, IDriveReader Reader);
}
