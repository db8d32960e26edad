namespace Chopsim.Analyses.TimeDomain;

/// <summary>Notices discrete states that slide along their thresholds, and reports them to <see cref="Chatter"/>.</summary>
internal sealed class ChatterWatch(Equations equations, EventDetector detector)
{
    private const int FlipsInARun = 64;

    // In widths, so about a millivolt.
    private const double NearThreshold = 1e3;

    private readonly int[] flips = new int[equations.Circuit.DiscreteStates.Count];
    private readonly double[] runStart = new double[equations.Circuit.DiscreteStates.Count];

    public void Restart() => Array.Clear(flips);

    /// <summary>For states that flip back at the instant they have flipped: whether a ramp can help any.</summary>
    public bool Reverses(int[] states, CircuitState state, double time) => states.Where(index => flips[index] > 2)
        .Aggregate(false, (any, index) => equations.Context.Chatter.Report(equations, state, time, index) | any);

    /// <summary>Counts flips; true once a state has made dozens within one longest step without leaving its threshold.</summary>
    public bool Hovers(int[] flipped, CircuitState state, double time, double longestStep)
    {
        foreach (int index in flipped)
        {
            if (flips[index] == 0 || time - runStart[index] > longestStep)
                (flips[index], runStart[index], detector.Peaks[index]) = (0, time, 0);
            if (++flips[index] < FlipsInARun)
                continue;
            flips[index] = 0;
            if (detector.Peaks[index] < NearThreshold * Chatter.Width(equations, state, time, index)
                && equations.Context.Chatter.Report(equations, state, time, index))
            {
                return true;
            }
        }
        return false;
    }
}
