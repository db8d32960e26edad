namespace Chopsim.Amplifiers.Recordings;

/// <summary>A recording cut from endless generated signals, one for each channel index.</summary>
internal sealed class SyntheticRecording : Recording
{
    private const int MostChannels = 1024;
    private const double LongestSeconds = 1e7;

    private readonly Func<int, IEnumerable<double>> generate;

    public SyntheticRecording(string kind, double rate, double seconds, int channels, Func<int, IEnumerable<double>> generate)
        : base($"synthetic {kind}")
    {
        if (!(seconds > 0 && seconds <= LongestSeconds))
            throw new InputException($"A synthetic {kind} lasts more than 0 s and at most {LongestSeconds} s, not {seconds} s.");
        if (channels is < 1 or > MostChannels)
            throw new InputException($"A synthetic {kind} has 1 to {MostChannels} channels, not {channels}.");
        this.generate = generate;
        long samples = Math.Max(1, (long)Math.Round(seconds * rate));
        Format = "synthetic";
        Channels = [.. Enumerable.Range(0, channels)
            .Select(i => new RecordingChannel(i, channels == 1 ? Name : $"{Name} {i}", "V", rate, samples))];
    }

    private protected override IEnumerable<SampleBlock> ReadBlocks(int[] channels)
    {
        var signals = channels.Select(channel => generate(channel).GetEnumerator()).ToArray();
        var block = new SampleBlock(channels.Select(_ => BlockLength));
        for (long done = 0; done < Channels[0].Samples; done += BlockLength)
        {
            block.Time = done / Channels[0].Rate;
            for (int i = 0; i < signals.Length; i++)
            {
                foreach (ref double sample in block.Resize(i, (int)Math.Min(BlockLength, Channels[0].Samples - done)))
                {
                    signals[i].MoveNext();
                    sample = signals[i].Current;
                }
            }
            yield return block;
        }
    }
}
