namespace Chopsim.Amplifiers.Recordings;

/// <summary>
/// Statistics of a whole channel, in volts or the channel's own unit. They leave out missing samples, and are null if every
/// sample is missing.
/// </summary>
public sealed class ChannelSummary
{
    private const int Listed = 5;

    private readonly List<double> first = [];
    private readonly List<long> firstMissing = [];
    private double sum, squares, least = double.PositiveInfinity, most = double.NegativeInfinity;
    private long seen;

    private ChannelSummary(RecordingChannel channel) => Channel = channel;

    /// <summary>The channel described.</summary>
    public RecordingChannel Channel { get; }

    /// <summary>The mean.</summary>
    public double? Mean => IfAny(sum / (seen - Missing));

    /// <summary>The root mean square, DC included.</summary>
    public double? Rms => IfAny(Math.Sqrt(squares / (seen - Missing)));

    /// <summary>The lowest sample.</summary>
    public double? Minimum => IfAny(least);

    /// <summary>The highest sample.</summary>
    public double? Maximum => IfAny(most);

    /// <summary>The first five samples; a missing one is NaN.</summary>
    public IReadOnlyList<double> First => first;

    /// <summary>How many samples are missing.</summary>
    public long Missing { get; private set; }

    /// <summary>The indices, from 0, of the first five missing samples.</summary>
    public IReadOnlyList<long> FirstMissing => firstMissing;

    /// <summary>Summarises the channels in one pass over the recording.</summary>
    public static IReadOnlyList<ChannelSummary> Measure(
        Recording recording, IReadOnlyList<RecordingChannel> channels, CancellationToken cancellation = default)
    {
        ChannelSummary[] summaries = [.. channels.Select(channel => new ChannelSummary(channel))];
        foreach (var block in recording.Read(channels, cancellation))
        {
            for (int i = 0; i < summaries.Length; i++)
                summaries[i].Add(block[i]);
        }
        return summaries;
    }

    private double? IfAny(double value) => seen > Missing ? value : null;

    private void Add(ReadOnlySpan<double> samples)
    {
        first.AddRange(samples[..Math.Min(samples.Length, Listed - first.Count)]);
        // Summing each block apart keeps rounding small over a long recording.
        double blockSum = 0, blockSquares = 0;
        foreach (double sample in samples)
        {
            if (!double.IsNaN(sample))
            {
                blockSum += sample;
                blockSquares += sample * sample;
                (least, most) = (Math.Min(least, sample), Math.Max(most, sample));
            }
            else if (++Missing <= Listed)
            {
                firstMissing.Add(seen);
            }
            seen++;
        }
        sum += blockSum;
        squares += blockSquares;
    }
}
