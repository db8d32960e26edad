using System.Runtime.Intrinsics;
using Chopsim.Results;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>Samples steps' polynomials densely enough that straight lines between the points are as good as the steps.</summary>
internal sealed class WaveformRecorder(Signal[] signals, bool[] isVoltage, double widestSpacing, double straightness)
{
    private const int MostPointsForCurvature = 16;

    private readonly List<double> times = [];
    private readonly List<double>[] values = [.. signals.Select(_ => new List<double>())];
    private readonly double[] low = [.. signals.Select(_ => double.PositiveInfinity)];
    private readonly double[] high = [.. signals.Select(_ => double.NegativeInfinity)];

    public void Add(double time, double[] x)
    {
        times.Add(time);
        for (int i = 0; i < signals.Length; i++)
            values[i].Add(x[signals[i].Plus] - x[signals[i].Minus]);
    }

    /// <summary>Records the part of a step between two times, at times moved by <paramref name="shift"/>.</summary>
    public void Add(Step step, double from, double to, double shift = 0)
    {
        double first = Math.Max(0, (from - step.Start) / step.Length), last = Math.Min(1, (to - step.Start) / step.Length);
        if (!(last > first))
            return;
        if (times.Count == 0)
            Sample(step, first, from + shift);
        // A jump gets a point just behind it, or the line to the next point would add area.
        if (first == 0 && (step.AfterCorner || step.AfterFlip))
            Sample(step, 1e-4 * last, step.Start + shift + 1e-4 * last * step.Length);
        int count = (int)Math.Max(PointsForCurvature(step), Math.Ceiling((last - first) * step.Length / widestSpacing - 1e-6));
        ResultLimit.CheckWaveforms(times.Count + (double)count, signals.Length);
        for (int point = 1; point <= count; point++)
        {
            double position = first + (last - first) * point / count;
            Sample(step, position, (point == count ? Math.Min(to, step.End) : step.Start + position * step.Length) + shift);
        }
    }

    /// <summary>The vectors, with the last time set exactly.</summary>
    public ResultVector[] Finish(double lastTime)
    {
        times[^1] = lastTime;
        return [new ResultVector("time", times), .. signals.Select((signal, i) => new ResultVector(signal.Name, values[i]))];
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
        if (times.Count > 0 && time <= times[^1])
            return;
        times.Add(time);
        Vector256<double> voltage = step.Weights(position, isVoltage: true), current = step.Weights(position, isVoltage: false);
        for (int i = 0; i < signals.Length; i++)
        {
            var (_, plus, minus) = signals[i];
            Vector256<double> lanes = step.Values[plus].Values - step.Values[minus].Values;
            // Working from the end value leaves a constant exactly as it is.
            double end = lanes[Step.EndLane];
            values[i].Add(end + Vector256.Dot(isVoltage[plus] ? voltage : current, lanes - Vector256.Create(end)));
        }
    }
}
