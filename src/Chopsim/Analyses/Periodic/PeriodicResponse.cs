using System.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>Sweeps a stimulus over frequency: forward it gives every signal's response, as an adjoint every source's transfer.</summary>
internal static class PeriodicResponse
{
    /// <summary>The values by sideband, then signal, then frequency.</summary>
    public static Complex[][][] Sweep(Orbit orbit, Stimulus stimulus, IReadOnlyList<double> frequencies, Signal[] signals, IReadOnlyList<int> sidebands)
    {
        ResultLimit.Check(2.0 * frequencies.Count * signals.Length * sidebands.Count, "Ask for fewer frequencies or sidebands.");
        Complex[][][] values = [.. sidebands.Select(_ => signals.Select(_ => new Complex[frequencies.Count]).ToArray())];
        int[][] groups = Drive.Groups(orbit, frequencies);
        orbit.Context.InParallel(groups.Length, () => new Sweep(orbit), (group, sweep) =>
        {
            var drive = new Drive(orbit, stimulus, frequencies, groups[group]);
            Projection[] projections = [.. sidebands.Select(sideband => new Projection(drive, signals, sideband))];
            sweep.Periodic(drive, (step, solution) =>
            {
                foreach (Projection projection in projections)
                    projection.Visit(step, solution);
            });
            foreach (var (lane, point) in drive.Points.Index())
            {
                for (int k = 0; k < projections.Length; k++)
                {
                    for (int i = 0; i < signals.Length; i++)
                        values[k][i][point] = projections[k].Values[i][lane];
                }
            }
            orbit.Context.Report($"periodic response: {100 * group / groups.Length} %");
        });
        return values;
    }
}
