using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace Chopsim.Amplifiers.Recordings.Edf;

/// <summary>Reads EDF, EDF+, BDF and BDF+.</summary>
internal sealed class EdfRecording : Recording
{
    private readonly EdfHeader header;
    private readonly EdfSignal[] signals;
    private readonly EdfSignal? annotations;
    private readonly long records;

    /// <summary>Where each unbroken run of data records begins.</summary>
    private readonly List<(long Record, double Time, double GapBefore)> runs = [(0, 0, 0)];

    public EdfRecording(string path, RecordingOptions options) : base(path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        header = new EdfHeader(path, file);
        Format = header.Format;
        signals = [.. header.Signals.Where(signal => !signal.IsAnnotation)];
        annotations = header.Signals.Find(signal => signal.IsAnnotation);
        if (signals.Length == 0)
            throw new InputException($"{path}: the file holds annotations only, and no signal.");
        if (header.RecordSeconds < 1e-15)
        {
            throw new InputException(
                $"{path}: a data record lasts {header.RecordSeconds} s, so the signals have no sample rate.");
        }
        records = CountRecords(file.Length - header.Bytes);
        if (Format.Contains('+'))
            FindRuns(file, options.Cancellation);
        Gaps = [.. runs.Skip(1).Select(run => new RecordingGap(run.Time - run.GapBefore, run.GapBefore))];

        double padding = PaddingSeconds(file);
        Channels = [.. signals.Select((signal, i) =>
        {
            double rate = signal.Length / header.RecordSeconds;
            long samples = records * signal.Length - (long)Math.Min(Math.Round(padding * rate), signal.Length - 1);
            return new RecordingChannel(i, signal.Label, options.UnitOr(signal.Unit), rate, samples);
        })];
        foreach (var signal in signals.Where(signal => double.IsNaN(signal.Step)))
            Warn($"'{signal.Label}' has no scale, because its minimum equals its maximum; its samples count as missing.");
    }

    private protected override IEnumerable<SampleBlock> ReadBlocks(int[] channels)
    {
        int batch = Math.Max(1, BlockLength / signals.Max(signal => signal.Length));
        var block = new SampleBlock(channels.Select(channel => batch * signals[channel].Length));
        byte[] bytes = new byte[batch * header.RecordBytes];
        using var file = new FileStream(Name, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        file.Position = header.Bytes;
        for (int r = 0; r < runs.Count; r++)
        {
            long end = r + 1 < runs.Count ? runs[r + 1].Record : records;
            for (long record = runs[r].Record; record < end; record += batch)
            {
                int count = (int)Math.Min(batch, end - record);
                file.ReadExactly(bytes, 0, count * header.RecordBytes);
                block.Time = runs[r].Time + (record - runs[r].Record) * header.RecordSeconds;
                block.GapBefore = record == runs[r].Record ? runs[r].GapBefore : 0;
                for (int i = 0; i < channels.Length; i++)
                {
                    var (signal, channel) = (signals[channels[i]], Channels[channels[i]]);
                    int length = (int)Math.Min(count * signal.Length, channel.Samples - record * signal.Length);
                    Decode(bytes, signal, Units.Volts(channel.Unit) ?? 1, block.Resize(i, length));
                }
                yield return block;
            }
        }
    }

    private void Decode(ReadOnlySpan<byte> bytes, EdfSignal signal, double scale, Span<double> samples)
    {
        int width = header.SampleBytes;
        int missing = signal.Transducer == EdfWriter.MissingNote ? -1 << (8 * width - 1) : int.MinValue;
        for (int i = 0, start = signal.Offset; i < samples.Length; start += header.RecordBytes)
        {
            for (int at = start, end = Math.Min(i + signal.Length, samples.Length); i < end; i++, at += width)
            {
                int code = width == 2
                    ? BinaryPrimitives.ReadInt16LittleEndian(bytes[at..])
                    : bytes[at] | bytes[at + 1] << 8 | (sbyte)bytes[at + 2] << 16;
                samples[i] = code == missing
                    ? double.NaN
                    : scale * (signal.PhysicalMinimum + (code - signal.DigitalMinimum) * signal.Step);
            }
        }
    }

    private long CountRecords(long bytes)
    {
        long whole = bytes / header.RecordBytes;
        if (whole < header.Records)
        {
            throw new InputException($"{Name}: the file is truncated: its header promises {header.Records} data records of " +
                $"{header.RecordBytes} bytes, but it holds {whole} whole ones.");
        }
        long count = header.Records > 0 ? header.Records : whole;
        if (count == 0)
            throw new InputException($"{Name}: the file holds no whole data record.");
        if (header.Records <= 0)
            Warn($"the header does not count the data records; the file's size gives {count}.");
        if (bytes > count * header.RecordBytes)
        {
            string cause = header.Records > 0 ? "the file is longer than its header says" : "the last data record is truncated";
            Warn($"{cause}: {bytes - count * header.RecordBytes} bytes after record {count} are not read.");
        }
        return count;
    }

    private void FindRuns(Stream file, CancellationToken cancellation)
    {
        bool continuous = Format.EndsWith('C');
        double tolerance = 0.5 * header.RecordSeconds / signals.Max(signal => signal.Length);
        double origin = Onset(file, 0);
        // Some writers of continuous files leave the onsets blank, which does no harm.
        if (continuous && !(Math.Abs(Onset(file, records - 1) - origin - (records - 1) * header.RecordSeconds) > tolerance))
            return;
        for (long record = 0; record < records; record++)
        {
            cancellation.ThrowIfCancellationRequested();
            double time = Onset(file, record) - origin;
            double late = time - runs[^1].Time - (record - runs[^1].Record) * header.RecordSeconds;
            if (double.IsNaN(time))
                throw new InputException($"{Name}: data record {record + 1} has no start time, which {Format} requires.");
            if (late < -tolerance)
                throw new InputException($"{Name}: data record {record + 1} starts {-late:G6} s before the previous one ends.");
            if (late > tolerance)
                runs.Add((record, time, late));
        }
        if (continuous)
            Warn("the header calls the recording continuous, but its data records' start times show gaps.");
    }

    // A record's first annotation is its own start time: "+12.5", then the byte 20.
    private double Onset(Stream file, long record) => Seconds(Annotations(file, record).Split('\x14', '\x15')[0]);

    // EdfWriter fills out the last record, and says so in an annotation: onset, byte 21, duration, byte 20, text.
    private double PaddingSeconds(Stream file) => Annotations(file, records - 1).Split('\0')
        .Select(annotation => annotation.Split('\x14', '\x15'))
        .Select(parts => parts is [_, var duration, EdfWriter.PaddingNote, ..] ? Seconds(duration) : 0)
        .FirstOrDefault(seconds => seconds > 0);

    private static double Seconds(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : double.NaN;

    private string Annotations(Stream file, long record)
    {
        if (annotations is null)
            return "";
        byte[] bytes = new byte[annotations.Length * header.SampleBytes];
        file.Position = header.Bytes + record * header.RecordBytes + annotations.Offset;
        file.ReadExactly(bytes);
        return Encoding.UTF8.GetString(bytes).TrimEnd('\0');
    }
}
