using Chopsim.Amplifiers.Recordings;

namespace Chopsim.Amplifiers.Playback.Signals;

/// <summary>
/// One recorded channel as a band-limited function of time, read as far as it is asked for. It holds its first value before
/// the start and its last after the end, and runs in a straight line across whatever the recording lacks.
/// </summary>
internal sealed class RecordedSignal : IDisposable
{
    private readonly IEnumerator<(double Value, bool IsRecorded)> source;
    private readonly SincKernel forKnots;
    private readonly Lazy<SincKernel> plain = new(() => new SincKernel(0.5, 0));
    private readonly double rate;
    private double[] values = new double[8192];
    private bool[] recorded = new bool[8192];
    private long first;
    private long? end;
    private int count;

    /// <param name="recording">The recording.</param>
    /// <param name="channel">Its channel.</param>
    /// <param name="start">The recording's time that becomes time zero, to the nearest sample.</param>
    /// <param name="interval">The time between the knots that will be joined by straight lines.</param>
    /// <param name="earliest">The first time that will be asked for, which is not positive.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public RecordedSignal(
        Recording recording, RecordingChannel channel, double start, double interval, double earliest,
        CancellationToken cancellation)
    {
        rate = channel.Rate;
        forKnots = new SincKernel(0.5, lift: interval * rate * interval * rate / 12);
        source = Bridged(recording, channel, start, cancellation).GetEnumerator();
        if (!source.MoveNext())
            throw new InputException($"{recording.Name}: '{channel.Label}' has no samples to play.");
        FirstValue = source.Current.Value;
        first = (long)Math.Floor(earliest * rate) - SincKernel.Taps;
        while (first + count < 0)
            Append((FirstValue, false));
        Append(source.Current);
    }

    public double FirstValue { get; }

    /// <summary>Whether anything has had to be bridged so far.</summary>
    public bool IsBroken { get; private set; }

    /// <summary>
    /// The channel's samples from a time on, with lines across gaps and missing samples; none if it has no value at all.
    /// </summary>
    public static IEnumerable<(double Value, bool IsRecorded)> Bridged(
        Recording recording, RecordingChannel channel, double start, CancellationToken cancellation)
    {
        long origin = (long)Math.Round(start * channel.Rate), next = 0;
        double? last = null;
        foreach (SampleBlock block in recording.Read([channel], cancellation))
        {
            long index = (long)Math.Round(block.Time * channel.Rate) - origin;
            foreach (double value in block[0].ToArray())
            {
                if (index++ < next || !double.IsFinite(value))
                    continue;
                for (double from = last ?? value; next < index - 1; next++)
                    yield return (from += (value - from) / (index - next), false);
                yield return (value, true);
                (last, next) = (value, index);
            }
        }
    }

    /// <summary>Adds the signal at evenly spaced times to every <paramref name="stride"/>th place of the knots.</summary>
    public void AddKnots(double time, double interval, Span<double> knots, int stride, double scale = 1)
    {
        int total = (knots.Length + stride - 1) / stride;
        ReadUntil((long)((time + total * interval) * rate) + SincKernel.Taps);
        double origin = time * rate - first, step = interval * rate;
        for (int k = 0; k < total; k++)
        {
            double position = origin + k * step;
            int whole = double.ConvertToIntegerNative<int>(position);
            knots[k * stride] += scale * forKnots.Interpolate(values.AsSpan(whole - SincKernel.Half + 1), position - whole);
        }
    }

    /// <summary>The signal at a time that the knots have passed; NaN if the nearest sample was not recorded.</summary>
    public double At(double time)
    {
        double position = time * rate - first;
        int whole = (int)position, nearest = (int)(position + 0.5);
        return !recorded[nearest] && !(first + nearest == end && recorded[whole]) ? double.NaN
            : Math.Abs(position - nearest) < 1e-6 ? values[nearest]
            : plain.Value.Interpolate(values.AsSpan(whole - SincKernel.Half + 1), position - whole);
    }

    /// <summary>Forgets what only earlier times would need.</summary>
    public void Release(double time)
    {
        int spent = (int)Math.Min(count - 1, (long)Math.Floor(time * rate) - SincKernel.Taps - first);
        if (spent < values.Length / 2)
            return;
        Array.Copy(values, spent, values, 0, count -= spent);
        Array.Copy(recorded, spent, recorded, 0, count);
        first += spent;
    }

    public void Dispose() => source.Dispose();

    private void ReadUntil(long index)
    {
        while (first + count <= index)
        {
            if (end is null && !source.MoveNext())
                end = first + count;
            IsBroken |= end is null && !source.Current.IsRecorded;
            Append(end is null ? source.Current : (values[count - 1], false));
        }
    }

    private void Append((double Value, bool IsRecorded) sample)
    {
        if (count == values.Length)
        {
            Array.Resize(ref values, 2 * count);
            Array.Resize(ref recorded, 2 * count);
        }
        (values[count], recorded[count]) = sample;
        count++;
    }
}
