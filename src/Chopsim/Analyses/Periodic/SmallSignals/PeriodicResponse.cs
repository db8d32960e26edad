using System.Numerics;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.SmallSignals;

/// <summary>
/// Sweeps a forcing over frequency: forward it gives every signal's response, as an adjoint every source's transfer.
/// </summary>
internal sealed class PeriodicResponse(Signal[] signals, IReadOnlyList<int> sidebands, Complex[][][] values) : IDriveReader
{
    private Projection[] projections = [];
    private int[] points = [];

    /// <summary>The values by sideband, then signal, then frequency.</summary>
    public static Complex[][][] Sweep(
        Orbit orbit, Forcing forcing, IReadOnlyList<double> frequencies, Signal[] signals, IReadOnlyList<int> sidebands)
    {
        ResultLimit.Check(2.0 * frequencies.Count * signals.Length * sidebands.Count, "Ask for fewer frequencies or sidebands.");
        Complex[][][] values = [.. sidebands.Select(_ => signals.Select(_ => new Complex[frequencies.Count]).ToArray())];
        FrequencySweep.Run(
            orbit, forcing, frequencies, () => new PeriodicResponse(signals, sidebands, values), "periodic response");
        return values;
    }

    public void Begin(Drive drive) =>
        (points, projections) = (drive.Points, [.. sidebands.Select(sideband => new Projection(drive, signals, sideband))]);

    public void Visit(int step, StageLanes[] solution)
    {
        foreach (Projection projection in projections)
            projection.Visit(step, solution);
    }

    public void End()
    {
        foreach (var (lane, point) in points.Index())
        {
            for (int k = 0; k < projections.Length; k++)
            {
                for (int i = 0; i < signals.Length; i++)
                    values[k][i][point] = projections[k].Values[i][lane];
            }
        }
    }
}
