using Chopsim.Netlists;

namespace Chopsim.Devices.Waveforms;

/// <summary>Checks a source's shape and applies ngspice's defaults, in which a time of zero counts as not given.</summary>
internal static class WaveformFactory
{
    /// <summary>Waveforms are continuous, so a jump becomes an edge this fraction as long as the line beside it.</summary>
    private const double JumpFraction = 1e-6;

    /// <summary>Times closer than this fraction are the same time, written in two ways.</summary>
    private const double Rounding = 1e-12;

    /// <summary>Returns a function of the analysis's step and stop time; null for a constant source.</summary>
    public static Func<double, double, Waveform>? For(CircuitBuilder builder, FlatElement element, SourceValues source)
    {
        if (source.Shape is null)
            return null;
        double[] numbers = [.. source.Arguments.Select(number => element.Finite(number, $"{source.Shape} value"))];
        return source.Shape switch
        {
            "pulse" => Pulse(builder, element, Padded(element, numbers, "PULSE(v1 v2 td tr tf pw per np)")),
            "sin" or "sine" => Sine(Padded(element, numbers, "SIN(vo va freq td theta phase)")),
            "exp" => Exponential(element, Padded(element, numbers, "EXP(v1 v2 td1 tau1 td2 tau2)")),
            "pwl" => Lines(element, numbers),
            _ => throw element.Fault($"has the shape '{source.Shape}', which is not supported. Use PULSE, SIN, PWL or EXP."),
        };
    }

    private static double[] Padded(FlatElement element, double[] numbers, string form)
    {
        int most = form.Split(' ').Length;
        return numbers.Length >= 2 && numbers.Length <= most
            ? [.. numbers, .. new double[most - numbers.Length]]
            : throw element.Fault($"has {numbers.Length} values where {form} takes 2 to {most}.");
    }

    private static double Or(this double given, double otherwise) => given != 0 ? given : otherwise;

    private static Func<double, double, Waveform> Sine(double[] numbers) => (_, stop) => numbers[1] == 0
        ? PiecewiseLinear.Constant(numbers[0])
        : new Sine(numbers[0], numbers[1], numbers[2].Or(1 / stop), numbers[3], numbers[4], numbers[5] / 360);

    private static Func<double, double, Waveform> Exponential(FlatElement element, double[] numbers)
    {
        if (numbers[3] < 0 || numbers[5] < 0)
            throw element.Fault("has a negative time constant.");
        if (numbers[4] != 0 && numbers[4] < numbers[2])
            throw element.Fault("starts to fall (td2) before it starts to rise (td1).");
        return (step, _) =>
        {
            double riseStart = numbers[2].Or(step), fallStart = Math.Max(numbers[4].Or(riseStart + step), riseStart);
            return new Exponential(numbers[0], numbers[1], riseStart, numbers[3].Or(step), fallStart, numbers[5].Or(step));
        };
    }

    private static Func<double, double, Waveform> Pulse(CircuitBuilder builder, FlatElement element, double[] numbers)
    {
        if (numbers[3..].Any(number => number < 0))
            throw element.Fault("has a negative rise, fall, width, period or count in its PULSE.");
        double low = numbers[0], high = numbers[1], delay = numbers[2], width = numbers[5], period = numbers[6];
        if (period > 0 && width == 0)
            builder.Warn(element.Location, $"'{element.Name}': as in ngspice, a pulse of zero width lasts to the period's end.");
        else if (period > 0 && numbers[3] + width + numbers[4] > period * (1 + Rounding))
            builder.Warn(element.Location, $"'{element.Name}': the pulse and its edges outlast the period, and are cut short.");

        return (step, _) =>
        {
            double risen = numbers[3].Or(step), falls = risen + width, fallen = falls + numbers[4].Or(step);
            double[] offsets = width > 0 ? [0, risen, falls, fallen] : [0, risen];
            double[] values = width > 0 ? [low, high, high, low] : [low, high];
            return period > 0
                ? Repeat(PiecewiseLinear.Constant(low), delay, period, offsets, values,
                    Math.Ceiling(numbers[7]).Or(double.PositiveInfinity))
                : new PiecewiseLinear([.. offsets.Select(offset => delay + offset)], values);
        };
    }

    private static Func<double, double, Waveform> Lines(FlatElement element, double[] numbers)
    {
        if (numbers.Length == 0 || numbers.Length % 2 != 0)
            throw element.Fault($"has {numbers.Length} values where PWL takes pairs of a time and a value.");
        double delay = element.Finite(element.Given("td") ?? 0, "delay");
        double[] times = [.. numbers.Where((_, i) => i % 2 == 0)], values = [.. numbers.Where((_, i) => i % 2 == 1)];
        for (int i = 1; i < times.Length; i++)
        {
            if (times[i] < times[i - 1] - Rounding * Math.Abs(times[i]))
                throw element.Fault($"goes back in time in its PWL, from {times[i - 1]:G6} s to {times[i]:G6} s.");
        }
        int first = -1;
        if (element.Given("r") is { } repeatFrom and >= 0)
        {
            first = Array.FindLastIndex(times, time => Math.Abs(time - repeatFrom) <= Rounding * repeatFrom);
            if (first < 0 || first == times.Length - 1)
                throw element.Fault($"repeats from r={repeatFrom:G6}, which must be one of its times before the last.");
        }
        double period = first < 0 ? 0 : times[^1] - element.Given("r")!.Value;
        SpreadJumps(times);

        Waveform waveform = new PiecewiseLinear([.. times.Select(time => time + delay)], values);
        if (first >= 0)
        {
            double[] offsets = [.. times[first..].Select(time => time - times[first])];
            waveform = Repeat(waveform, times[first] + delay, period, offsets, values[first..], double.PositiveInfinity);
        }
        return (_, _) => waveform;
    }

    // Moves a point that shares its predecessor's time slightly later.
    private static void SpreadJumps(double[] times)
    {
        for (int i = 1; i < times.Length; i++)
        {
            if (times[i] > times[i - 1] + Rounding * Math.Abs(times[i]))
                continue;
            double line = i + 1 < times.Length ? times[i + 1] - times[i] : times[i] - times[0];
            times[i] = Math.BitIncrement(times[i - 1] + Math.Max(JumpFraction * line, Rounding * Math.Abs(times[i])));
        }
    }

    // Cuts the points off at the period, and closes the cycle with a short edge if it ends away from its first value.
    private static RepeatingLines Repeat(
        Waveform leadIn, double start, double period, double[] offsets, double[] values, double cycles)
    {
        var shape = new PiecewiseLinear(offsets, values);
        int count = offsets.Count(offset => offset < period * (1 - Rounding));
        bool endsOnPoint = count < offsets.Length && offsets[count] <= period * (1 + Rounding);
        if ((endsOnPoint ? values[count] : shape.At(period)) == values[0])
            return new RepeatingLines(leadIn, start, period, offsets[..count], values[..count], cycles);
        double edge = period - JumpFraction * (period - offsets[count - 1]);
        return new RepeatingLines(
            leadIn, start, period, [.. offsets[..count], edge], [.. values[..count], shape.At(edge)], cycles);
    }
}
