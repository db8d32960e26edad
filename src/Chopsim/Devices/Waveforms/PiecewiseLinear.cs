namespace Chopsim.Devices.Waveforms;

/// <summary>Straight lines between points of rising time, constant before the first and after the last.</summary>
internal sealed class PiecewiseLinear(double[] times, double[] values) : Waveform
{
    public static PiecewiseLinear Constant(double value) => new([double.NegativeInfinity], [value]);

    public override double At(double time)
    {
        int next = FirstAfter(time);
        if (next == 0 || next == times.Length)
            return values[Math.Max(next - 1, 0)];
        return Between(time, times[next - 1], values[next - 1], times[next], values[next]);
    }

    public override double NextCorner(double time) =>
        FirstAfter(time) is var next && next < times.Length ? times[next] : double.PositiveInfinity;

    public override Waveform Settled() => Constant(values[^1]);

    /// <summary>Exact at the start, and along a level line.</summary>
    public static double Between(double time, double startTime, double startValue, double endTime, double endValue) =>
        startValue + (endValue - startValue) * ((time - startTime) / (endTime - startTime));

    private int FirstAfter(double time) => Array.BinarySearch(times, time) is var found && found >= 0 ? found + 1 : ~found;
}
