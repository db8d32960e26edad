using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.SmallSignals;

/// <summary>Collects, step by step, some signals' parts at the drive's frequency plus a multiple of the fundamental.</summary>
internal sealed class Projection(Drive drive, Signal[] signals, int sideband)
{
    public Lanes[] Values { get; } = new Lanes[signals.Length];

    public void Visit(int step, StageLanes[] solution)
    {
        Add(solution, drive.Weights.At(-drive.Sign * (sideband + drive.Shift), step) * drive.Analysis[step]);
        if (drive.Particular(step) is { } particular)
            Add(particular.Envelope, drive.Weights.At(-drive.Sign * sideband, step));
    }

    private void Add(StageLanes[] values, in StageLanes weights)
    {
        for (int i = 0; i < signals.Length; i++)
        {
            var (_, plus, minus) = signals[i];
            Values[i] += minus == 0 ? values[plus].Dot(weights) : (values[plus] - values[minus]).Dot(weights);
        }
    }
}
