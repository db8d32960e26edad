namespace Chopsim.Amplifiers.Recordings.Wfdb;

/// <summary>
/// Steps through a signal file in batches of frames, starting <c>skew</c> frames in. Signals with different skews each have a
/// reader, so that a large skew costs no memory.
/// </summary>
internal sealed class WfdbFrameReader(WfdbSignalFile file, long frames, int skew, int batch) : IDisposable
{
    private readonly IEnumerator<ReadOnlyMemory<int>> pieces = file.Codes().GetEnumerator();
    private readonly int[] codes = new int[batch * file.FrameLength];
    private readonly int[] previous = [.. file.Signals.Select(signal => signal.InitialValue)];
    private readonly int[] sums = new int[file.Signals.Length];
    private ReadOnlyMemory<int> piece;
    private long position;
    private int loaded;

    /// <summary>The signals whose samples, read to the end, do not add up to the header's checksum.</summary>
    public IEnumerable<WfdbSignal> Corrupt =>
        file.Signals.Where((signal, i) => signal.Checksum is { } stated && (ushort)stated != (ushort)sums[i]);

    public void Advance(int count)
    {
        while (position < Math.Min(skew, frames))
            Load((int)Math.Min(batch, skew - position));
        Load(count);
    }

    /// <summary>Scales a signal's part of the batch. Samples that the skew moves past the end are missing.</summary>
    public void CopyTo(WfdbSignal signal, Span<double> samples)
    {
        int offset = file.Signals.TakeWhile(other => other != signal).Sum(other => other.PerFrame), written = 0;
        double scale = (Units.Volts(signal.Unit) ?? 1) / signal.Gain;
        long missing = file.Format.Missing;
        for (int frame = 0; frame < loaded; frame++)
        {
            foreach (int code in codes.AsSpan(frame * file.FrameLength + offset, signal.PerFrame))
                samples[written++] = code == missing ? double.NaN : (code - signal.Baseline) * scale;
        }
        samples[written..].Fill(double.NaN);
    }

    public void Dispose() => pieces.Dispose();

    private void Load(int count)
    {
        loaded = (int)Math.Min(count, frames - position);
        for (var rest = codes.AsSpan(0, loaded * file.FrameLength); !rest.IsEmpty;)
        {
            if (piece.IsEmpty)
                piece = pieces.MoveNext() ? pieces.Current : throw new InputException($"{file.Path}: the file is truncated.");
            int length = Math.Min(rest.Length, piece.Length);
            piece.Span[..length].CopyTo(rest);
            piece = piece[length..];
            rest = rest[length..];
        }
        for (int frame = 0, at = 0; frame < loaded; frame++)
        {
            for (int signal = 0; signal < sums.Length; signal++)
            {
                for (int end = at + file.Signals[signal].PerFrame; at < end; at++)
                {
                    if (file.Format.IsDifference)
                        codes[at] = previous[signal] += codes[at];
                    sums[signal] += codes[at];
                }
            }
        }
        position += loaded;
    }
}
