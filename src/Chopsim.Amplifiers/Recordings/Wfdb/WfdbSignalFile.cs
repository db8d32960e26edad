namespace Chopsim.Amplifiers.Recordings.Wfdb;

/// <summary>A file whose frames interleave one or more signals.</summary>
internal sealed class WfdbSignalFile
{
    public WfdbSignalFile(WfdbHeader header, WfdbSignal[] signals)
    {
        Signals = signals;
        Path = header.Beside(signals[0].File);
        Format = WfdbFormat.Of(signals[0]);
        FrameLength = signals.Sum(signal => signal.PerFrame);
        if (Array.Find(signals, signal => signal.Format != Format.Number) is { } other)
        {
            throw new InputException(
                other.Location, $"signals in one file must share a format, not {Format.Number} and {other.Format}.");
        }
        if (!File.Exists(Path))
            throw new InputException(signals[0].Location, $"the signal file {Path} is missing.");
        if (Format.IsFlac)
        {
            using var flac = new FlacDecoder(Path);
            if (flac.Channels != signals.Length || flac.Bits != Format.Bits
                || signals.Any(s => s.PerFrame != signals[0].PerFrame))
            {
                throw new InputException(signals[0].Location,
                    $"{Path} holds {flac.Channels} signals of {flac.Bits} bits at one rate, unlike the header.");
            }
            Frames = flac.Samples > 0 ? Math.Max(0, flac.Samples - signals[0].ByteOffset) / signals[0].PerFrame : header.Frames;
        }
        else
        {
            using var file = File.OpenRead(Path);
            Frames = Format.SamplesIn(Math.Max(0, file.Length - signals[0].ByteOffset)) / FrameLength;
        }
    }

    public string Path { get; }
    public WfdbSignal[] Signals { get; }
    public WfdbFormat Format { get; }
    public int FrameLength { get; }

    /// <summary>The whole frames that the file holds.</summary>
    public long Frames { get; }

    /// <summary>The stored codes in frame order, in pieces of any length that are valid until the next is taken.</summary>
    public IEnumerable<ReadOnlyMemory<int>> Codes() => Format.IsFlac ? Decompressed() : Unpacked();

    private IEnumerable<ReadOnlyMemory<int>> Unpacked()
    {
        const int Groups = 4096;
        byte[] bytes = new byte[Groups * Format.GroupBytes];
        int[] codes = new int[Groups * Format.GroupSamples];
        using var file = File.OpenRead(Path);
        file.Position = Signals[0].ByteOffset;
        while (file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) is > 0 and int length)
        {
            Format.Unpack(bytes, codes);
            yield return codes.AsMemory(0, (int)Format.SamplesIn(length));
        }
    }

    // In a compressed file the offset counts samples, not bytes.
    private IEnumerable<ReadOnlyMemory<int>> Decompressed()
    {
        using var flac = new FlacDecoder(Path);
        int[] frame = new int[FrameLength];
        int perFrame = Signals[0].PerFrame, filled = 0;
        long skip = Signals[0].ByteOffset;
        while (flac.ReadBlock() is > 0 and int length)
        {
            for (int i = 0; i < length; i++)
            {
                if (skip-- > 0)
                    continue;
                for (int signal = 0; signal < Signals.Length; signal++)
                    frame[signal * perFrame + filled] = flac.Block[signal][i];
                filled = (filled + 1) % perFrame;
                if (filled == 0)
                    yield return frame;
            }
        }
    }
}
