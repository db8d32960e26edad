namespace Chopsim.Amplifiers.Recordings.Wfdb;

/// <summary>Reads a WFDB record. An ordinary record is treated as one segment.</summary>
internal sealed class WfdbRecording : Recording
{
    /// <summary>Its sources give each channel's signal and file, or null where the segment lacks the channel.</summary>
    private sealed record Segment(
        long Start, long Frames, bool HasChecksums, (WfdbSignal Signal, WfdbSignalFile File)?[] Sources);

    private readonly List<Segment> segments = [];
    private readonly double frameRate;
    private List<WfdbSignal> layout = [];

    public WfdbRecording(string path, RecordingOptions options) : base(path)
    {
        var header = new WfdbHeader(path);
        Format = "WFDB";
        frameRate = header.FrameRate;
        if (header.SignalCount == 0)
            throw new InputException($"{path}: the record has no signals.");
        long total = header.Segments.Count > 0
            ? AddSegments(header, options.Cancellation)
            : AddSegment(header, 0, 0, byLabel: false);
        long frames = segments.Sum(segment => segment.Frames);
        if (frames == 0)
            throw new InputException($"{path}: the record has no samples.");
        Channels = [.. layout.Select((signal, i) =>
            new RecordingChannel(i, signal.Label, signal.Unit, frameRate * signal.PerFrame, frames * signal.PerFrame))];
        Gaps = [.. segments.Select(segment => segment.Start + segment.Frames).Prepend(0)
            .Zip(segments.Select(segment => segment.Start).Append(total))
            .Where(span => span.Second > span.First)
            .Select(span => new RecordingGap(span.First / frameRate, (span.Second - span.First) / frameRate))];
    }

    private protected override IEnumerable<SampleBlock> ReadBlocks(int[] channels)
    {
        int batch = Math.Max(1, BlockLength / layout.Max(signal => signal.PerFrame));
        var block = new SampleBlock(channels.Select(channel => batch * layout[channel].PerFrame));
        long reached = 0;
        foreach (var segment in segments)
        {
            var sources = channels.Select(channel => segment.Sources[channel]).ToArray();
            var readers = sources.OfType<(WfdbSignal Signal, WfdbSignalFile File)>()
                .Select(source => (source.File, source.Signal.Skew)).Distinct()
                .ToDictionary(key => key, key => new WfdbFrameReader(key.File, segment.Frames, key.Skew, batch));
            try
            {
                for (long done = 0; done < segment.Frames; done += batch)
                {
                    int count = (int)Math.Min(batch, segment.Frames - done);
                    foreach (var reader in readers.Values)
                        reader.Advance(count);
                    for (int i = 0; i < channels.Length; i++)
                    {
                        var samples = block.Resize(i, count * layout[channels[i]].PerFrame);
                        if (sources[i] is var (signal, file))
                            readers[(file, signal.Skew)].CopyTo(signal, samples);
                        else
                            samples.Fill(double.NaN);
                    }
                    block.Time = (segment.Start + done) / frameRate;
                    block.GapBefore = (segment.Start + done - reached) / frameRate;
                    reached = segment.Start + done + count;
                    yield return block;
                }
                foreach (var signal in readers.Values.SelectMany(reader => reader.Corrupt).Where(_ => segment.HasChecksums))
                    Warn($"'{signal.Label}' fails its checksum: {signal.File} is damaged, or does not belong to this header.");
            }
            finally
            {
                foreach (var reader in readers.Values)
                    reader.Dispose();
            }
        }
    }

    // A segment named ~ is a gap. A first segment of no length lists every signal, and the others then match it by label.
    private long AddSegments(WfdbHeader header, CancellationToken cancellation)
    {
        long start = 0;
        bool byLabel = header.Segments[0].Frames == 0;
        foreach (var (location, name, frames) in header.Segments)
        {
            cancellation.ThrowIfCancellationRequested();
            if (name != "~")
            {
                string path = header.Beside(name + ".hea");
                var part = File.Exists(path) ? new WfdbHeader(path) : throw new InputException(location, $"{path} is missing.");
                if (part.Segments.Count > 0)
                    throw new InputException(location, $"segment {name} has segments of its own, which WFDB does not allow.");
                if (Math.Abs(part.FrameRate / frameRate - 1) > 1e-9)
                {
                    throw new InputException(
                        location, $"segment {name} runs at {part.FrameRate} Hz, and the record at {frameRate} Hz.");
                }
                if (part.Frames != 0 && part.Frames != frames)
                {
                    throw new InputException(
                        location, $"segment {name} has {frames} samples here, but {part.Frames} in its own header.");
                }
                if ((layout.Count == 0 || !byLabel) && part.SignalCount != header.SignalCount)
                {
                    throw new InputException(
                        location, $"segment {name} has {part.SignalCount} signals, not {header.SignalCount}.");
                }
                if (frames > 0)
                    AddSegment(part, start, frames, byLabel);
                else if (layout.Count == 0)
                    layout = part.Signals;
            }
            start += frames;
        }
        if (header.Frames != 0 && header.Frames != start)
        {
            throw new InputException(
                $"{Name}: the record line promises {header.Frames} samples, but the segments add up to {start}.");
        }
        return start;
    }

    private long AddSegment(WfdbHeader header, long start, long frames, bool byLabel)
    {
        if (layout.Count == 0)
            layout = header.Signals;
        // Format 0 marks a signal of which nothing was stored.
        WfdbSignalFile[] files = [.. header.Signals.Where(signal => signal.Format != 0).GroupBy(signal => signal.File)
            .Select(group => new WfdbSignalFile(header, [.. group]))];
        if (frames == 0)
            frames = header.Frames > 0 || files.Length == 0 ? header.Frames : files.Max(file => file.Frames);

        var sources = new (WfdbSignal, WfdbSignalFile)?[layout.Count];
        foreach (var file in files)
        {
            if (file.Frames < frames)
            {
                throw new InputException(
                    $"{file.Path}: the file is truncated: it holds {file.Frames} of the record's {frames} frames.");
            }
            // Padding to a whole group or disk block, and samples kept for the skew, are ordinary.
            if ((file.Frames - frames - file.Signals.Max(signal => signal.Skew)) * file.FrameLength > 2)
                Warn($"{file.Path} holds {file.Frames} frames; only the {frames} that the header promises are read.");
            foreach (var signal in file.Signals)
            {
                int channel = byLabel
                    ? Enumerable.Range(0, layout.Count)
                        .FirstOrDefault(i => sources[i] is null && layout[i].Label == signal.Label, -1)
                    : header.Signals.IndexOf(signal);
                RequireMatch(signal, channel);
                sources[channel] = (signal, file);
                if (!signal.IsCalibrated)
                    Warn($"'{signal.Label}' is uncalibrated; WFDB's default gain of {signal.Gain} per {signal.Unit} is used.");
            }
        }
        segments.Add(new Segment(start, frames, header.Frames > 0, sources));
        return frames;
    }

    private void RequireMatch(WfdbSignal signal, int channel)
    {
        if (channel < 0)
            throw new InputException(signal.Location, $"'{signal.Label}' is not in the record's layout segment.");
        var first = layout[channel];
        bool sameKind = Units.Volts(signal.Unit) is not null && Units.Volts(first.Unit) is not null
            || signal.Unit.Equals(first.Unit, StringComparison.OrdinalIgnoreCase);
        if (!sameKind || signal.PerFrame != first.PerFrame)
        {
            throw new InputException(
                signal.Location, $"'{signal.Label}' differs in unit or samples a frame from {first.Location}.");
        }
    }
}
