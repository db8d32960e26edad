namespace Chopsim.Devices;

/// <summary>An independent source's value over time. It is continuous: every edge has a finite slope.</summary>
internal abstract class Waveform
{
    public abstract double At(double time);

    /// <summary>The first corner strictly after <paramref name="time"/>, or infinity.</summary>
    public virtual double NextCorner(double time) => double.PositiveInfinity;

    /// <summary>The longest step that follows the waveform between its corners.</summary>
    public virtual double LongestStep => double.PositiveInfinity;

    /// <summary>The period with which it repeats in the long run; null if it ends constant or never repeats.</summary>
    public virtual double? Period => null;

    /// <summary>
    /// What remains in the long run, valid from time zero: a periodic waveform with its delay turned into a phase, or the
    /// constant that a one-off ends at. Null if it neither repeats nor settles.
    /// </summary>
    public abstract Waveform? Settled();
}
