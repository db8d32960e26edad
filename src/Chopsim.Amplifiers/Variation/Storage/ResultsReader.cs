using System.Text;
using System.Text.Json;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation.Storage;

/// <summary>A results file as it stands, finished or not.</summary>
internal sealed record ResultsFile(string Path, SweepDescription Description, Shard Shard, IReadOnlyList<SweepRun> Runs)
{
    /// <summary>Its runs, if a sweep may carry on from them. An unsharded sweep may have gained samples.</summary>
    public IReadOnlyList<SweepRun> RunsFor(SweepDescription sweep, Shard shard)
    {
        string? fault = Description.Id != sweep.Id ? "another sweep: the deck, an option or Chopsim's version differs"
            : Shard != shard ? (Shard == Shard.Whole ? "the whole sweep, not a shard" : $"shard {Shard}")
            : Description.Samples > sweep.Samples || (Description.Samples < sweep.Samples && shard != Shard.Whole)
                ? $"a sweep of {Description.Samples} samples, not {sweep.Samples}"
            : null;
        return fault is null || Runs.Count == 0
            ? Runs
            : throw new InputException($"'{Path}' holds {fault}. Choose another name, or delete it.");
    }
}

/// <summary>Reads results files. A last line that a kill cut short is left out; any other damage is refused.</summary>
internal static class ResultsReader
{
    private static readonly string Opening = $"{{\"format\":\"{ResultsFormat.Name}\"";

    /// <returns>Null for a file that was cut short before the end of its header.</returns>
    public static ResultsFile? Read(string path)
    {
        if (!File.Exists(path))
            throw new InputException(Directory.Exists(path) ? $"'{path}' is a folder, not a results file."
                : $"There is no file '{path}'.");
        using FileStream stream = Open(path, FileMode.Open, FileAccess.Read, FileShare.Read);
        return Read(stream, path);
    }

    public static FileStream Open(string path, FileMode mode, FileAccess access, FileShare share)
    {
        try
        {
            return new FileStream(path, mode, access, share, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"Cannot open '{path}'{(error is IOException ? ", which another sweep may be writing" : "")}: {error.Message}");
        }
    }

    public static ResultsFile? Read(FileStream stream, string path)
    {
        if (!stream.CanSeek)
            throw new InputException($"'{path}' is a pipe or a device. Results need a file.");
        if (stream.Length == 0)
            return null;
        stream.Position = stream.Length - 1;
        bool lastIsWhole = stream.ReadByte() == '\n';
        stream.Position = 0;
        using var reader = new StreamReader(stream, Encoding.UTF8, true, 1 << 16, leaveOpen: true);
        char[] start = new char[Opening.Length];
        string head = new(start, 0, reader.ReadBlock(start));
        if (!Opening.StartsWith(head, StringComparison.Ordinal))
            throw new InputException($"'{path}' is not a sweep's results file.");

        (SweepDescription Sweep, Shard Shard)? header = null;
        var runs = new Dictionary<int, SweepRun>();
        int number = 1;
        for (string? line = head + reader.ReadLine(); line is not null; line = reader.ReadLine(), number++)
        {
            try
            {
                if (!string.IsNullOrWhiteSpace(line))
                    Add(JsonElement.Parse(line), new SourceLocation(path, number));
            }
            catch (JsonException) when (!lastIsWhole && reader.EndOfStream)
            {
                break;
            }
            catch (Exception error) when (error is JsonException or FormatException or InvalidOperationException
                or KeyNotFoundException or IndexOutOfRangeException or ArgumentException)
            {
                throw new InputException(new(path, number), header is null
                    ? "The header is damaged."
                    : "This line is damaged. Delete it and run the sweep again, which repeats only the missing run.");
            }
        }
        return header is var (description, part) ? new ResultsFile(path, description, part, [.. runs.Values]) : null;

        void Add(JsonElement json, SourceLocation location)
        {
            if (header is not var (sweep, shard))
            {
                int version = json.GetProperty("version").GetInt32();
                header = version == ResultsFormat.Version ? ResultsFormat.ReadHeader(json) : throw new InputException(location,
                    $"The file has format version {version}, and this Chopsim reads version {ResultsFormat.Version}.");
                return;
            }
            if (json.TryGetProperty("format", out _))
                throw new InputException(location, "A second header starts here. Join shards with --merge, not end to end.");
            SweepRun run = ResultsFormat.ReadRun(json, sweep);
            var (first, end) = shard.Range(sweep.RunCount);
            int index = sweep.IndexOf(run);
            if (index < first || index >= end)
                throw new InputException(location,
                    $"This run ({sweep.Label(run.Point, run.Sample)}) is not part of shard {shard}.");
            if (!runs.TryAdd(index, run))
                throw new InputException(location, $"This run ({sweep.Label(run.Point, run.Sample)}) is in the file twice.");
        }
    }
}
