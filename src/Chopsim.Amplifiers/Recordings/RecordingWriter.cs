using Chopsim.Amplifiers.Recordings.Edf;
using Chopsim.Amplifiers.Recordings.Text;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Recordings;

/// <summary>Streams channels of volts, all at one rate, to an EDF+, BDF+ or CSV file that is either whole or untouched.</summary>
public abstract class RecordingWriter
{
    private bool empty = true;

    private protected RecordingWriter(IReadOnlyList<string> labels, double rate) => (Labels, Rate) = ([.. labels], rate);

    private protected string[] Labels { get; }
    private protected double Rate { get; }

    /// <summary>
    /// Writes what <paramref name="content"/> gives the writer, in the format that the extension names: <c>.edf</c>, <c>.bdf</c>
    /// or <c>.csv</c>. If it throws, the file is left as it was.
    /// </summary>
    /// <returns>Warnings about what the format could not hold.</returns>
    /// <exception cref="InputException">The extension is another, or the file cannot be written.</exception>
    public static IReadOnlyList<string> Save(
        string path, IReadOnlyList<string> labels, double rate, Action<RecordingWriter> content,
        CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfZero(labels.Count);
        if (!(rate > 0 && double.IsFinite(rate)))
            throw new ArgumentOutOfRangeException(nameof(rate), rate, "The rate must be positive.");
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (extension is not (".edf" or ".bdf" or ".csv"))
            throw new InputException($"Cannot write '{path}': a recording's name must end in .edf, .bdf or .csv.");
        List<string> notes = [];
        OutputFile.Write(path, output =>
        {
            using var spool = extension == ".csv" ? null : EdfWriter.OpenSpool(path);
            RecordingWriter writer = spool is null
                ? new CsvWriter(output, labels, rate)
                : new EdfWriter(path, output, spool, labels, rate, sampleBytes: extension == ".edf" ? 2 : 3);
            content(writer);
            notes = writer.empty
                ? throw new InputException($"{path}: there are no samples to write.")
                : writer.Finish(cancellation);
        });
        return [.. notes.Select(note => $"{path}: {note}")];
    }

    /// <summary>Saves voltage channels of one rate from a recording.</summary>
    /// <returns>Warnings about what the format could not hold.</returns>
    /// <exception cref="InputException">
    /// A channel is no voltage, the rates differ, or a file cannot be read or written.
    /// </exception>
    public static IReadOnlyList<string> Copy(
        Recording recording, IReadOnlyList<RecordingChannel> channels, string path, CancellationToken cancellation = default)
    {
        var blocks = recording.Read(channels, cancellation);
        if (channels.FirstOrDefault(channel => !channel.IsVoltage) is { } other)
            throw new InputException($"{path}: '{other.Label}' is not a voltage. Choose the channels to write with --channel.");
        if (channels.Any(channel => channel.Rate != channels[0].Rate))
            throw new InputException($"{path}: the channels have different rates. Choose those of one rate with --channel.");
        return Save(path, [.. channels.Select(channel => channel.Label)], channels[0].Rate, CopyBlocks, cancellation);

        void CopyBlocks(RecordingWriter writer)
        {
            double[] frame = new double[channels.Count];
            foreach (var block in blocks)
            {
                writer.Skip(block.GapBefore);
                for (int i = 0; i < block[0].Length; i++)
                {
                    for (int channel = 0; channel < frame.Length; channel++)
                        frame[channel] = block[channel][i];
                    writer.Write(frame);
                }
            }
        }
    }

    /// <summary>Appends one or more frames, each with a sample of every channel in turn. NaN is a missing sample.</summary>
    public void Write(params ReadOnlySpan<double> frames)
    {
        if (frames.Length % Labels.Length != 0)
            throw new ArgumentException($"A frame has {Labels.Length} samples.", nameof(frames));
        for (; !frames.IsEmpty; frames = frames[Labels.Length..], empty = false)
            WriteFrame(frames[..Labels.Length]);
    }

    /// <summary>Leaves a gap before the next frame: a jump in a CSV file's time, or missing samples in EDF+ and BDF+.</summary>
    public void Skip(double seconds)
    {
        if (!(seconds >= 0 && double.IsFinite(seconds)))
            throw new ArgumentOutOfRangeException(nameof(seconds), seconds, "A gap cannot be negative.");
        SkippedSeconds += seconds;
    }

    private protected double SkippedSeconds { get; private set; }

    private protected abstract void WriteFrame(ReadOnlySpan<double> frame);

    private protected virtual List<string> Finish(CancellationToken cancellation) => [];
}
