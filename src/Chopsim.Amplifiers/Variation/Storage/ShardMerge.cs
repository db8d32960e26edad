namespace Chopsim.Amplifiers.Variation.Storage;

/// <summary>Joins shards, and reports at once all that are foreign, repeated, missing or unfinished.</summary>
internal static class ShardMerge
{
    private const int MostListed = 12;

    public static SweepResults Merge(IReadOnlyList<string> paths)
    {
        if (paths.Count == 0)
            throw new InputException("There are no results files to merge.");
        ResultsFile[] files =
            [.. paths.Select(path => ResultsReader.Read(path) ?? throw new InputException($"'{path}' holds no results."))];
        // The majority says which sweep is meant, so that the one stray file is the one that is named.
        ResultsFile[] own = [.. files.GroupBy(Identity).MaxBy(group => group.Count())!];
        var (sweep, count) = (own[0].Description, own[0].Shard.Count);
        var shards = own.ToLookup(file => file.Shard.Index);
        string[] missing = [.. Enumerable.Range(1, count).Where(index => !shards.Contains(index))
            .Select(index => $"{index}/{count}")];
        string[] faults =
        [
            .. files.Where(file => Identity(file) != Identity(own[0])).Select(file => Foreign(file, own[0])),
            .. missing.Length == 0 ? [] : new[] { $"Missing: shard{(missing.Length > 1 ? "s" : "")} {Listed(missing, ", ")}." },
            .. shards.Where(same => same.Count() > 1)
                .Select(same => $"Repeated: shard {same.Key}/{count} is in "
                    + $"{string.Join(" and ", same.Select(file => $"'{file.Path}'"))}."),
            .. own.Select(Unfinished).OfType<string>(),
        ];
        return faults.Length == 0
            ? new SweepResults(sweep, Shard.Whole, own.SelectMany(file => file.Runs))
            : throw new InputException($"The files do not make one whole sweep.\n  {Listed(faults, "\n  ")}");
    }

    private static (string, int, int, int) Identity(ResultsFile file) =>
        (file.Description.Id, file.Description.Points.Count, file.Description.Samples, file.Shard.Count);

    private static string Foreign(ResultsFile file, ResultsFile own) => $"Foreign: '{file.Path}' " + (
        file.Description.Seed != own.Description.Seed
            ? $"has seed {file.Description.Seed}, and '{own.Path}' has {own.Description.Seed}."
        : file.Description.Id != own.Description.Id
            ? $"comes from another deck, other options or another version than '{own.Path}'."
        : file.Shard.Count != own.Shard.Count ? $"is shard {file.Shard}, and '{own.Path}' is {own.Shard}."
        : $"is of {file.Description.Samples} samples, and '{own.Path}' of {own.Description.Samples}.");

    private static string? Unfinished(ResultsFile file)
    {
        var (first, end) = file.Shard.Range(file.Description.RunCount);
        return file.Runs.Count == end - first ? null
            : $"Unfinished: '{file.Path}' has {file.Runs.Count} of its {end - first} runs. Run its command again to finish it.";
    }

    private static string Listed(string[] items, string separator) =>
        string.Join(separator, items.Take(MostListed))
            + (items.Length > MostListed ? $"{separator}and {items.Length - MostListed} more" : "");
}
