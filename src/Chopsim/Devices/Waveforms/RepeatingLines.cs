namespace Chopsim.Devices.Waveforms;

/// <summary>
/// A cycle of straight lines that repeats from <paramref name="start"/>. A corner's time is always computed as
/// start + cycle × period + offset, so that it does not drift, and the value there is exactly the corner's.
/// </summary>
/// <param name="leadIn">The waveform before the start, where it equals the cycle's first value.</param>
/// <param name="start">When the first cycle begins.</param>
/// <param name="period">The cycle's length.</param>
/// <param name="offsets">The corners' times within a cycle, from zero and below the period.</param>
/// <param name="values">The corners' values. The last line returns to the first of them.</param>
/// <param name="cycles">How many cycles there are; may be infinite.</param>
internal sealed class RepeatingLines(
    Waveform leadIn, double start, double period, double[] offsets, double[] values, double cycles)
    : Waveform
{
    public override double? Period => double.IsFinite(cycles) ? null : period;

    public override double At(double time)
    {
        if (time < start)
            return leadIn.At(time);
        var (cycle, line) = Locate(time);
        if (cycle >= cycles)
            return values[0];
        double endValue = values[line + 1 < values.Length ? line + 1 : 0];
        return PiecewiseLinear.Between(time, Corner(cycle, line), values[line], Corner(cycle, line + 1), endValue);
    }

    public override double NextCorner(double time)
    {
        if (time < start)
            return Math.Min(leadIn.NextCorner(time), start);
        var (cycle, line) = Locate(time);
        return cycle >= cycles ? double.PositiveInfinity : Math.Max(Corner(cycle, line + 1), Math.BitIncrement(time));
    }

    public override Waveform Settled()
    {
        if (double.IsFinite(cycles))
            return PiecewiseLinear.Constant(values[0]);
        double phase = start % period;
        return new RepeatingLines(leadIn, phase >= 0 ? phase - period : phase, period, offsets, values, cycles);
    }

    private double Corner(double cycle, int index) =>
        index < offsets.Length ? start + cycle * period + offsets[index] : start + (cycle + 1) * period;

    // The line that starts at or before the time and ends after it.
    private (double Cycle, int Line) Locate(double time)
    {
        double cycle = Math.Floor((time - start) / period);
        if (time < Corner(cycle, 0))
            cycle--;
        else if (time >= Corner(cycle + 1, 0))
            cycle++;
        int low = 0, high = offsets.Length;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = Corner(cycle, middle) <= time ? (middle, high) : (low, middle);
        }
        return (cycle, low);
    }
}
