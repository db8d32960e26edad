using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace Chopsim.Amplifiers.Recordings.Edf;

/// <summary>
/// Writes EDF+C or BDF+C. The header needs each channel's range, so samples wait in a spool file until the last has come.
/// Gaps are written as missing samples, because widely used readers join the pieces of a discontinuous file without a word.
/// </summary>
internal sealed class EdfWriter : RecordingWriter
{
    /// <summary>The transducer field of a signal that follows this convention, for which EDF has none of its own.</summary>
    public const string MissingNote = "Chopsim: the code below the digital minimum is a missing sample";

    // MNE leaves spans whose annotation starts with BAD out of its analyses.
    public const string PaddingNote = "BAD_padding";
    private const string MissingAnnotation = "BAD_missing";

    private const int AnnotationBytes = 144, RecommendedRecordBytes = 61440, MostChannels = 9998;
    private const double LongestGapSamples = 1e8;

    private readonly string path;
    private readonly Stream output, spool;
    private readonly int sampleBytes;
    private readonly double[] least, most;
    private long frames, skippedFrames;

    public EdfWriter(string path, Stream output, Stream spool, IReadOnlyList<string> labels, double rate, int sampleBytes)
        : base(labels, rate)
    {
        (this.path, this.output, this.spool, this.sampleBytes) = (path, output, spool, sampleBytes);
        if (labels.Count > MostChannels || rate is < 1e-6 or > 1e11)
            throw new InputException($"{path}: {Family} takes up to {MostChannels} channels at 1 µHz to 100 GHz. Write CSV.");
        least = [.. labels.Select(_ => double.PositiveInfinity)];
        most = [.. labels.Select(_ => double.NegativeInfinity)];
    }

    private string Family => sampleBytes == 2 ? "EDF" : "BDF";

    private int HighestCode => (1 << (8 * sampleBytes - 1)) - 1;

    /// <summary>A nameless file beside the output, since the temporary folder may be held in memory.</summary>
    public static FileStream OpenSpool(string path)
    {
        string name = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, $".chopsim-{Path.GetRandomFileName()}");
        var file = new FileStream(name, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 16);
        File.Delete(name);
        return file;
    }

    private protected override void WriteFrame(ReadOnlySpan<double> frame)
    {
        if (SkippedSeconds * Rate * frame.Length > LongestGapSamples)
            throw new InputException($"{path}: the gaps would take over {LongestGapSamples:N0} samples to fill. Write CSV.");
        for (; skippedFrames < Math.Round(SkippedSeconds * Rate); skippedFrames++, frames++)
        {
            for (int i = 0; i < frame.Length; i++)
                spool.Write(MemoryMarshal.AsBytes<double>([double.NaN]));
        }
        for (int i = 0; i < frame.Length; i++)
        {
            if (!double.IsFinite(frame[i]))
                continue;
            if (Math.Abs(frame[i]) > EdfScale.Largest)
                throw new InputException($"{path}: '{Labels[i]}' reaches {frame[i]:G3} V, beyond {Family}'s range. Write CSV.");
            (least[i], most[i]) = (Math.Min(least[i], frame[i]), Math.Max(most[i], frame[i]));
        }
        spool.Write(MemoryMarshal.AsBytes(frame));
        frames++;
    }

    private protected override List<string> Finish(CancellationToken cancellation)
    {
        var (length, duration) = ChooseRecord();
        long records = (frames + length - 1) / length;
        if (records > 99_999_999)
            throw new InputException($"{path}: the recording needs more data records than {Family} can count. Write CSV.");
        double recordSeconds = EdfScale.Parse(duration), period = recordSeconds / length;
        EdfScale[] scales = [.. least.Zip(most, (low, high) => new EdfScale(low, high, HighestCode))];
        WriteHeader(scales, length, duration, records);

        double[] samples = new double[length * Labels.Length];
        byte[] bytes = new byte[samples.Length * sampleBytes + AnnotationBytes];
        bool anyMissing = false;
        spool.Position = 0;
        for (long record = 0; record < records; record++)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(length, frames - record * length);
            spool.ReadExactly(MemoryMarshal.AsBytes(samples.AsSpan(0, count * Labels.Length)));
            var (firstMissing, lastMissing) = Encode(samples, count, scales, bytes);

            double onset = record * recordSeconds;
            string Span(int first, int end, string text) =>
                $"+{Seconds(onset + first * period)}\u0015{Seconds((end - first) * period)}\u0014{text}\u0014\0";
            string annotations = $"+{Seconds(onset)}\u0014\u0014\0"
                + (lastMissing >= 0 ? Span(firstMissing, lastMissing + 1, MissingAnnotation) : "")
                + (count < length ? Span(count, length, PaddingNote) : "");
            Encoding.ASCII.GetBytes(annotations.PadRight(AnnotationBytes, '\0'), bytes.AsSpan(^AnnotationBytes));
            output.Write(bytes);
            anyMissing |= lastMissing >= 0;
        }

        List<string> notes = [.. Labels.Where(label => Label(label) != label)
            .Select(label => $"'{label}' is labelled '{Label(label)}', since {Family} allows 16 ASCII characters.")];
        if (anyMissing)
            notes.Add($"gaps and missing samples are annotated {MissingAnnotation}; other programs show the minimum there.");
        if (Math.Abs(period * Rate - 1) > 1e-9)
            notes.Add($"the rate is written as {1 / period:G10} Hz, the nearest to {Rate:G10} Hz that {Family} can state.");
        return notes;
    }

    /// <summary>Fills a record from <paramref name="count"/> frames, repeating the last, and finds the missing ones.</summary>
    private (int First, int Last) Encode(double[] samples, int count, EdfScale[] scales, byte[] bytes)
    {
        int first = int.MaxValue, last = -1, at = 0, length = samples.Length / scales.Length;
        for (int channel = 0; channel < scales.Length; channel++)
        {
            for (int i = 0; i < length; i++)
            {
                int frame = Math.Min(i, count - 1);
                double sample = samples[frame * scales.Length + channel];
                if (!double.IsFinite(sample))
                    (first, last) = (Math.Min(first, frame), Math.Max(last, frame));
                for (int code = scales[channel].Code(sample), b = 0; b < sampleBytes; b++, code >>= 8)
                    bytes[at++] = (byte)code;
            }
        }
        return (first, last);
    }

    // In order of importance: a duration that states the rate exactly, the recommended size, no padding, and about a second.
    private (int Length, string Duration) ChooseRecord()
    {
        int recommended = Math.Max(1, (RecommendedRecordBytes - AnnotationBytes) / (sampleBytes * Labels.Length));
        int worthwhile = AnnotationBytes / (sampleBytes * Labels.Length);
        var best = (Length: 0, Duration: "");
        var lowest = (double.PositiveInfinity, true, true, 0.0);
        for (int length = 1; length <= Math.Max(RecommendedRecordBytes / 2, Rate * 1e-6) && length / Rate < 1e7; length++)
        {
            string duration = EdfScale.Outward(length / Rate, MidpointRounding.ToEven);
            double error = Math.Abs(EdfScale.Parse(duration) * Rate / length - 1);
            bool padded = frames % length != 0 || length < worthwhile;
            var cost = (error < 1e-12 ? 0 : error, length > recommended, padded, Math.Abs(Math.Log(length / Rate)));
            if (cost.CompareTo(lowest) < 0)
                (best, lowest) = ((length, duration), cost);
        }
        return best;
    }

    private void WriteHeader(EdfScale[] scales, int length, string duration, long records)
    {
        var header = new StringBuilder();
        void Field(int width, object value) =>
            header.Append(Convert.ToString(value, CultureInfo.InvariantCulture)!.PadRight(width));
        void Column(int width, Func<int, object> ofSignal, object ofAnnotations)
        {
            for (int i = 0; i < scales.Length; i++)
                Field(width, ofSignal(i));
            Field(width, ofAnnotations);
        }

        // X is EDF+'s word for unknown, and 1 January 1985 its date for the same.
        Field(8, sampleBytes == 2 ? "0" : "\u00ffBIOSEMI");
        Field(80, "X X X X");
        Field(80, "Startdate X X X Chopsim");
        Field(16, "01.01.8500.00.00");
        Field(8, 256 * (scales.Length + 2));
        Field(44, $"{Family}+C");
        Field(8, records);
        Field(8, duration);
        Field(4, scales.Length + 1);
        Column(16, i => Label(Labels[i]), $"{Family} Annotations");
        Column(80, _ => MissingNote, "");
        Column(8, i => scales[i].Unit, "");
        Column(8, i => scales[i].Minimum, -1);
        Column(8, i => scales[i].Maximum, 1);
        Column(8, _ => -HighestCode, -HighestCode - 1);
        Column(8, _ => HighestCode, HighestCode);
        Column(80, _ => "", "");
        Column(8, _ => length, AnnotationBytes / sampleBytes);
        Column(32, _ => "", "");
        output.Write(Encoding.Latin1.GetBytes(header.ToString()));
    }

    private static string Label(string label)
    {
        string ascii = string.Concat(label.Take(16).Select(c => c is '\u00b5' or '\u03bc' ? 'u' : c is < ' ' or > '~' ? '_' : c));
        return ascii.Trim() is "EDF Annotations" or "BDF Annotations" ? ascii.Replace(' ', '_') : ascii;
    }

    private static string Seconds(double value) => value.ToString("0.############", CultureInfo.InvariantCulture);
}
