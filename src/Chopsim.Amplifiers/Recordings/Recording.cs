using System.Globalization;
using Chopsim.Amplifiers.Recordings.Edf;
using Chopsim.Amplifiers.Recordings.Text;
using Chopsim.Amplifiers.Recordings.Wfdb;

namespace Chopsim.Amplifiers.Recordings;

/// <summary>
/// Evenly sampled channels, read in blocks so that memory does not grow with length. Time is in seconds from the start of the
/// recording. No file is held open between reads, and several reads may run at once.
/// </summary>
public abstract class Recording
{
    /// <summary>About how many samples of a channel make a block.</summary>
    private protected const int BlockLength = 4096;

    private readonly List<string> warnings = [];

    private protected Recording(string name) => Name = name;

    /// <summary>The file's path, or a description of a synthetic recording.</summary>
    public string Name { get; }

    /// <summary>The format that was found, such as <c>EDF+D</c> or <c>WFDB</c>.</summary>
    public string Format { get; private protected init; } = "";

    /// <summary>Whether the samples are generated here, and come from no person or instrument.</summary>
    public bool IsSynthetic => this is SyntheticRecording;

    /// <summary>The channels in file order, without annotation, time and index columns.</summary>
    public IReadOnlyList<RecordingChannel> Channels { get; private protected init; } = [];

    /// <summary>The spans in which nothing was recorded, in order.</summary>
    public IReadOnlyList<RecordingGap> Gaps { get; private protected init; } = [];

    /// <summary>The length in seconds, gaps included.</summary>
    public double Duration => Channels[0].Samples / Channels[0].Rate + Gaps.Sum(gap => gap.Duration);

    /// <summary>What the user should know. Reading to the end can add to it, since checksums are tested there.</summary>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            lock (warnings)
                return [.. warnings];
        }
    }

    /// <summary>
    /// Opens an EDF, BDF, WFDB or text file. A WFDB record is named by its header, its signal file or its stem.
    /// </summary>
    /// <exception cref="InputException">The file is missing, truncated, inconsistent or ambiguous.</exception>
    public static Recording Open(string path, RecordingOptions? options = null)
    {
        options ??= new RecordingOptions();
        options.Validate();
        Recording recording;
        try
        {
            recording = OpenByContent(path, options);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be read: {fault.Message}");
        }
        if (options.Unit is not null && recording.Channels.All(channel => !channel.IsVoltage || channel.Unit != options.Unit))
            recording.Warn("--unit is not used: it applies only to channels whose unit the file leaves out.");
        if (options.DescribesText && recording is not TextRecording)
            recording.Warn($"the options for text files are not used: {recording.Format} states its own rate and layout.");
        return recording;
    }

    /// <summary>A synthetic ECG at 500 Hz: about 72 beats a minute, with an R wave near 1 mV in the first channel.</summary>
    public static Recording SyntheticEcg(double seconds, int channels = 1, int seed = 0) =>
        new SyntheticRecording("ECG", 500, seconds, channels, channel => SyntheticSignals.Ecg(500, channel, seed));

    /// <summary>A synthetic EEG at 250 Hz: a 10 Hz alpha rhythm on a 1/f background, about 20 µV rms in all.</summary>
    public static Recording SyntheticEeg(double seconds, int channels = 1, int seed = 0) =>
        new SyntheticRecording("EEG", 250, seconds, channels, channel => SyntheticSignals.Eeg(250, channel, seed));

    /// <summary>
    /// Finds a channel by its label (failing that, ignoring case and padding dots) or by its index from 0. Write <c>#2</c> for
    /// index 2 where a channel is labelled <c>2</c>.
    /// </summary>
    /// <exception cref="InputException">No channel matches, or several do.</exception>
    public RecordingChannel Channel(string labelOrIndex)
    {
        static string Plain(string label) => label.Trim().TrimEnd('.').Normalize().ToUpperInvariant();

        var matches = Channels.Where(channel => channel.Label == labelOrIndex).ToList();
        if (matches.Count == 0)
            matches = [.. Channels.Where(channel => Plain(channel.Label) == Plain(labelOrIndex))];
        if (matches.Count == 1)
            return matches[0];
        if (matches.Count > 1)
        {
            string indices = string.Join(" and ", matches.Select(channel => channel.Index));
            throw new InputException($"{Name}: channels {indices} are labelled '{labelOrIndex}'. Choose one by its index.");
        }
        if (int.TryParse(labelOrIndex.TrimStart('#'), NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            && index < Channels.Count)
        {
            return Channels[index];
        }
        const int Listed = 20;
        string known = string.Join(", ", Channels.Take(Listed).Select(channel => $"{channel.Index} '{channel.Label}'"));
        string suggestion = Spelling.Suggest(labelOrIndex, Channels.Select(channel => channel.Label.TrimEnd('.')));
        string more = Channels.Count > Listed ? $" and {Channels.Count - Listed} more" : "";
        throw new InputException($"{Name}: there is no channel '{labelOrIndex}'.{suggestion} The channels are {known}{more}.");
    }

    /// <summary>
    /// Reads the given channels from start to end. A block never spans a gap, and its samples are valid only until the next
    /// block is taken.
    /// </summary>
    /// <exception cref="InputException">The samples turn out to be damaged or unreadable.</exception>
    public IEnumerable<SampleBlock> Read(IReadOnlyList<RecordingChannel> channels, CancellationToken cancellation = default)
    {
        if (channels.Count == 0 || channels.Any(channel => Channels.ElementAtOrDefault(channel.Index) != channel))
            throw new ArgumentException("Give one or more of this recording's channels.", nameof(channels));
        return Guarded(ReadBlocks([.. channels.Select(channel => channel.Index)]), cancellation);
    }

    private protected abstract IEnumerable<SampleBlock> ReadBlocks(int[] channels);

    internal void Warn(string message)
    {
        string text = $"{Name}: {message}";
        lock (warnings)
        {
            if (!warnings.Contains(text))
                warnings.Add(text);
        }
    }

    private IEnumerable<SampleBlock> Guarded(IEnumerable<SampleBlock> source, CancellationToken cancellation)
    {
        using var blocks = source.GetEnumerator();
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                if (!blocks.MoveNext())
                    yield break;
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                throw new InputException($"{Name}: cannot be read: {fault.Message}");
            }
            yield return blocks.Current;
        }
    }

    private static Recording OpenByContent(string path, RecordingOptions options)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (!File.Exists(path))
        {
            if (File.Exists(path + ".hea"))
                return new WfdbRecording(path + ".hea", options);
            throw new InputException(
                Directory.Exists(path) ? $"{path}: this is a folder, not a recording." : $"{path}: no such file.");
        }
        Span<byte> start = stackalloc byte[256];
        using (var file = File.OpenRead(path))
        {
            if (!file.CanSeek)
            {
                throw new InputException(
                    $"{path}: a recording is read more than once, so it cannot be a pipe. Save it to a file.");
            }
            start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }
        if (start.IsEmpty)
            throw new InputException($"{path}: the file is empty.");
        if (extension == ".hea")
            return new WfdbRecording(path, options);
        if (extension is ".edf" or ".bdf" || EdfHeader.Recognises(start))
            return new EdfRecording(path, options);
        string header = Path.ChangeExtension(path, ".hea");
        if (extension is not (".csv" or ".tsv" or ".txt") && File.Exists(header))
            return new WfdbRecording(header, options);
        if (start.StartsWith("PK\x03\x04"u8) || start is [0x1f, 0x8b, ..] or [0xd0, 0xcf, 0x11, 0xe0, ..])
            throw new InputException($"{path}: this is a workbook or an archive. Save the sheet as CSV, or unpack the file.");
        return new TextRecording(path, options);
    }
}
