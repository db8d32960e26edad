using Chopsim.Numerics;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>
/// Steps a clocked circuit on the grid of the clock period before, starting each solve from that period's waveform. Edges
/// then cost no rejected steps and mostly one Newton iteration. Every step is still checked, and cut if it fails.
/// </summary>
internal sealed class RepeatingStepper(Integrator integrator, double period)
{
    // Merging two steps multiplies the error estimate by about sixteen.
    private const double MergeableError = 0.02;

    private readonly List<Step> recent = [];
    private readonly Stack<Step> spare = [];
    private Action<Step>? predict;
    private int oldest;
    private double planned = double.NegativeInfinity;

    /// <summary>Forgets the past, after the integrator has been started afresh.</summary>
    public void Reset()
    {
        recent.ForEach(spare.Push);
        recent.Clear();
        (oldest, planned) = (0, double.NegativeInfinity);
    }

    public Step Advance(double limit)
    {
        double then = integrator.Time - period;
        while (oldest + 1 < recent.Count && recent[oldest + 1].End <= then)
            oldest++;
        bool guided = oldest < recent.Count && recent[oldest].Start <= then;
        if (guided && (integrator.HasReached(planned) || integrator.IsAtCorner))
            planned = NextLimit();
        integrator.FollowsLimits = guided;
        integrator.Predictor = guided ? predict ??= step => WaveformGuide.Predict(recent, oldest, period, step) : null;
        Step step = integrator.Advance(guided ? Math.Min(limit, planned) : limit);
        Remember(step);
        return step;
    }

    private double NextLimit()
    {
        for (int i = oldest; i + 1 < recent.Count; i++)
        {
            Step step = recent[i], next = recent[i + 1];
            if (integrator.HasReached(step.End + period - 0.01 * step.Length) || !WaveformGuide.IsPlanned(step, next))
                continue;
            bool merges = !next.AfterCorner && !step.AfterCorner && Math.Max(step.Error, next.Error) < MergeableError
                && i + 2 < recent.Count && step.Length + next.Length < integrator.LongestStep && next.Length < 2 * step.Length;
            // A corner is found exactly by the integrator itself; a limit a rounding short of it would leave a sliver.
            Step last = merges ? next : step;
            return last.End + period + (recent[merges ? i + 2 : i + 1].AfterCorner ? 1e-3 * last.Length : 0);
        }
        return integrator.Time + period;
    }

    private void Remember(Step step)
    {
        if (oldest > recent.Count / 2 && oldest > 16)
        {
            recent.Take(oldest).ToList().ForEach(spare.Push);
            recent.RemoveRange(0, oldest);
            oldest = 0;
        }
        StageValues[] values = spare.Count > 0 ? spare.Pop().Values : new StageValues[step.Values.Length];
        step.Values.CopyTo(values, 0);
        recent.Add(step with { Values = values });
    }
}
