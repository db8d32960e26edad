namespace Chopsim.Amplifiers.Recordings;

/// <summary>The samples of several channels over one unbroken span of time. A missing sample is NaN.</summary>
public sealed class SampleBlock
{
    private readonly double[][] buffers;
    private readonly int[] lengths;

    internal SampleBlock(IEnumerable<int> capacities)
    {
        buffers = [.. capacities.Select(capacity => new double[capacity])];
        lengths = new int[buffers.Length];
    }

    /// <summary>The time of each channel's first sample, in seconds.</summary>
    public double Time { get; internal set; }

    /// <summary>
    /// The seconds of gap between the previous block (or time zero) and this one; exactly 0 where there is none.
    /// </summary>
    public double GapBefore { get; internal set; }

    /// <summary>The samples of one channel, by its position in the list that was asked for. Faster channels have more.</summary>
    public ReadOnlySpan<double> this[int position] => buffers[position].AsSpan(0, lengths[position]);

    /// <summary>Sets a channel's length, keeping its samples, and returns them for filling.</summary>
    internal Span<double> Resize(int position, int length) => buffers[position].AsSpan(0, lengths[position] = length);
}
