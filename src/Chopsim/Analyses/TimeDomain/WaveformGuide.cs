using System.Runtime.Intrinsics;
using Chopsim.Numerics;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>Uses the steps of a similar stretch of time as the grid and the first guess for new ones.</summary>
internal static class WaveformGuide
{
    /// <summary>
    /// Whether the time between two steps is worth repeating. Flips are found afresh, as are the steps that grow from them.
    /// </summary>
    public static bool IsPlanned(Step step, Step next) => !next.AfterFlip && !step.IsGraded && !step.AfterFlip;

    /// <summary>
    /// Adds the guide's shape, <paramref name="delay"/> earlier, to a step that holds its start value at every stage.
    /// </summary>
    public static void Predict(IReadOnlyList<Step> guide, int first, double delay, Step step)
    {
        Step Holding(double time)
        {
            while (first + 1 < guide.Count && guide[first].End < time - delay)
                first++;
            return guide[first];
        }

        double slack = 1e-4 * step.Length;
        Step before = Holding(step.Start - slack), same = Holding(step.Start + slack);
        StageValues[] values = step.Values;
        if (Math.Abs(same.Start + delay - step.Start) < slack && Math.Abs(same.Length - step.Length) < slack)
        {
            for (int i = 1; i < values.Length; i++)
                values[i].Values += same.Values[i].Values - Vector256.Create(same.Values[i][Step.StartLane]);
            return;
        }

        (StageValues[] Values, Vector256<double> Weights) At(Step near, double time) =>
            (near.Values, near.Weights(Math.Clamp((time - delay - near.Start) / near.Length, 0, 1), isVoltage: true));
        var (start, early) = (At(before, step.Start), At(Holding(step.Time(0)), step.Time(0)));
        var (middle, end) = (At(Holding(step.Time(1)), step.Time(1)), At(Holding(step.End - slack), step.End));
        for (int i = 1; i < values.Length; i++)
        {
            double origin = Vector256.Dot(start.Weights, start.Values[i].Values);
            values[i].Values += Vector256.Create(
                Vector256.Dot(early.Weights, early.Values[i].Values) - origin,
                Vector256.Dot(middle.Weights, middle.Values[i].Values) - origin,
                Vector256.Dot(end.Weights, end.Values[i].Values) - origin,
                0);
        }
    }
}
