namespace Chopsim.Analyses.TimeDomain;

/// <summary>Notices steps that have not shrunk to nothing, but will get nowhere.</summary>
internal sealed class CollapseWatch
{
    // No circuit has signals this fast.
    private const double UnphysicalSeconds = 1e-13;
    private const int MostUnphysical = 3000, MostOverruled = 40, Window = 5000;

    private int unphysical, overruled, steps, failures;
    private double elapsed;

    public void Restart() => (unphysical, overruled, steps, failures, elapsed) = (0, 0, 0, 0, 0);

    public void NewtonFailed() => failures++;

    /// <summary>Counts a step, with its error over what is allowed; true once there is no hope.</summary>
    public bool IsStuck(double length, double error, double longestStep, double floor)
    {
        unphysical = length < UnphysicalSeconds && length < 1e-4 * longestStep ? unphysical + 1 : Math.Max(0, unphysical - 10);
        overruled = length <= floor && !(error <= 3) ? overruled + 1 : 0;
        elapsed += length;
        if (++steps == Window)
        {
            if (3 * failures > Window && elapsed < 1e-3 * longestStep)
                return true;
            (steps, failures, elapsed) = (0, 0, 0);
        }
        return unphysical > MostUnphysical || overruled > MostOverruled;
    }
}
