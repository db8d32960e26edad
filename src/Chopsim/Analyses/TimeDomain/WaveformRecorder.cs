using System.Runtime.Intrinsics;
using Chopsim.Results;
using Chopsim.Results.Storage;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>Samples steps' polynomials densely enough that straight lines between the points are as good as the steps.</summary>
internal sealed class WaveformRecorder(
    Signal[] signals, bool[] isVoltage, double widestSpacing, double straightness, double leastPoints = 0)
{
    private const int MostPointsForCurvature = 16;

    private readonly SampleTable table = new(1 + signals.Length, leastPoints);

    // The latest point: its time, and then each signal.
    private readonly double[] row = new double[1 + signals.Length];
    private readonly double[] low = [.. signals.Select(_ => double.PositiveInfinity)];
    private readonly double[] high = [.. signals.Select(_ => double.NegativeInfinity)];

    public void Add(double time, double[] x)
    {
        row[0] = time;
        for (int i = 0; i < signals.Length; i++)
            row[1 + i] = x[signals[i].Plus] - x[signals[i].Minus];
        table.Add(row);
    }

    /// <summary>Records the part of a step between two times, at times moved by <paramref name="shift"/>.</summary>
    public void Add(Step step, double from, double to, double shift = 0)
    {
        double first = Math.Max(0, (from - step.Start) / step.Length), last = Math.Min(1, (to - step.Start) / step.Length);
        if (!(last > first))
            return;
        if (table.Rows == 0)
            Sample(step, first, from + shift);
        // A jump gets a point just behind it, or the line to the next point would add area.
        if (first == 0 && (step.AfterCorner || step.AfterFlip))
            Sample(step, 1e-4 * last, step.Start + shift + 1e-4 * last * step.Length);
        int count = (int)Math.Max(PointsForCurvature(step), Math.Ceiling((last - first) * step.Length / widestSpacing - 1e-6));
        for (int point = 1; point <= count; point++)
        {
            double position = first + (last - first) * point / count;
            Sample(step, position, (point == count ? Math.Min(to, step.End) : step.Start + position * step.Length) + shift);
        }
    }

    /// <summary>The vectors, with the last time set exactly.</summary>
    public ResultVector[] Finish(double lastTime)
    {
        table.SetLast(0, lastTime);
        return [.. table.Finish().Select((column, i) => new ResultVector(i == 0 ? "time" : signals[i - 1].Name, column))];
    }

    private int PointsForCurvature(Step step)
    {
        Vector256<double> bow = Numerics.Radau.Parabola(0.5) - (Numerics.Radau.Parabola(0) + Numerics.Radau.Parabola(1)) / 2;
        double worst = 0;
        for (int i = 0; i < signals.Length; i++)
        {
            Vector256<double> value = step.Values[signals[i].Plus].Values - step.Values[signals[i].Minus].Values;
            double end = value[Step.EndLane];
            (low[i], high[i]) = (Math.Min(low[i], end), Math.Max(high[i], end));
            // A current's spikes are far taller than its mean, so its own size is the measure that keeps its area right.
            double allowed = isVoltage[signals[i].Plus]
                ? straightness * (high[i] - low[i]) + 1e-8
                : 4 * straightness * Math.Abs(value[0]) + 1e-12;
            worst = Math.Max(worst, Math.Abs(Vector256.Dot(bow, value)) / allowed);
        }
        return (int)Math.Clamp(Math.Ceiling(Math.Sqrt(worst)), 1, MostPointsForCurvature);
    }

    private void Sample(Step step, double position, double time)
    {
        if (table.Rows > 0 && time <= row[0])
            return;
        row[0] = time;
        Vector256<double> voltage = step.Weights(position, isVoltage: true), current = step.Weights(position, isVoltage: false);
        for (int i = 0; i < signals.Length; i++)
        {
            var (_, plus, minus) = signals[i];
            Vector256<double> lanes = step.Values[plus].Values - step.Values[minus].Values;
            // Working from the end value leaves a constant exactly as it is.
            double end = lanes[Step.EndLane];
            row[1 + i] = end + Vector256.Dot(isVoltage[plus] ? voltage : current, lanes - Vector256.Create(end));
        }
        table.Add(row);
    }
}
