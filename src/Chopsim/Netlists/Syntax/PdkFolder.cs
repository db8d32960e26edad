using System.IO.Enumeration;

namespace Chopsim.Netlists.Syntax;

/// <summary>Finds, in this machine's copy of a PDK, a file that a deck names by its path on another machine.</summary>
internal sealed class PdkFolder(string root)
{
    private static readonly string[] Processes = ["sky130", "180mcu", "sg13", "asap7", "freepdk", "tsmc", "gpdk", "ptm"];

    private readonly Dictionary<string, string[]> byFileName = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The file whose path ends most like the wanted one; null if none has its name.</summary>
    public string? Match(string wanted, SourceLocation location)
    {
        string[] parts = Parts(wanted);
        if (parts.Length == 0)
            return null;
        string[] named = Named(parts[^1]);
        string? process = ProcessOf(parts);
        var ranked = named
            .Select(path => (Path: path, Parts: Parts(Path.GetFullPath(path))))
            .Where(file => process is null || (ProcessOf(file.Parts) ?? process) == process)
            .Select(file =>
                (file.Path, Process: ProcessOf(file.Parts), Score: Score(parts, file.Parts), Depth: file.Parts.Length))
            .OrderByDescending(file => file.Score).ThenBy(file => file.Depth)
            .ThenBy(file => file.Path, StringComparer.Ordinal).ToList();
        if (ranked.Count == 0 && named.Length > 0)
            throw new InputException(location, $"There is no file '{wanted}', and '{named[0]}' belongs to another process.");
        if (ranked.Count == 0)
            return null;
        var best = ranked[0];
        // Depth settles a tie only inside one known process, where a library's entry file lies above its parts.
        var rivals = ranked.Skip(1)
            .Where(file => file.Score == best.Score
                && (file.Depth == best.Depth || file.Process is null || file.Process != best.Process))
            .Where(file => !SameBytes(file.Path, best.Path)).Select(file => $"'{file.Path}'").Take(4).ToList();
        return rivals.Count == 0 ? best.Path : throw new InputException(location,
            $"There is no file '{wanted}', and it could be '{best.Path}' or {string.Join(" or ", rivals)}. "
                + "Point --pdk at the folder of one.");
    }

    private string[] Named(string fileName)
    {
        if (byFileName.TryGetValue(fileName, out string[]? paths))
            return paths;
        // The depth bounds a loop of links; PDK managers install through links, so they must be followed.
        var walk = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 10, AttributesToSkip = 0 };
        var files = new FileSystemEnumerable<string>(root, (ref FileSystemEntry entry) => entry.ToSpecifiedFullPath(), walk)
        {
            ShouldIncludePredicate = (ref FileSystemEntry entry) =>
                entry.FileName.Equals(fileName, StringComparison.OrdinalIgnoreCase) && !entry.IsDirectory,
            ShouldRecursePredicate = (ref FileSystemEntry entry) => entry.FileName is not (".git" or "mag" or "maglef" or "gds"),
        };
        return byFileName[fileName] = [.. files];
    }

    private static (int Suffix, int Shared) Score(string[] wanted, string[] found)
    {
        int suffix = 1;
        while (suffix < Math.Min(wanted.Length, found.Length) && Alike(wanted[^(suffix + 1)], found[^(suffix + 1)]))
            suffix++;
        return (suffix, wanted.Intersect(found).Count());
    }

    // Installations rename folders a little: gf180mcuD for gf180mcu, combined for combined_models.
    private static bool Alike(string a, string b) => a == b || (Math.Min(a.Length, b.Length) >= 6
        && (a.StartsWith(b, StringComparison.Ordinal) || b.StartsWith(a, StringComparison.Ordinal)));

    private static string? ProcessOf(string[] parts) => Enumerable.Reverse(parts)
        .Select(part => part.Replace("gf180", "180mcu", StringComparison.Ordinal)
            .Replace("skywater", "sky130", StringComparison.Ordinal))
        .Select(part => Array.Find(
            Processes, process => process.Length > 3 ? part.Contains(process, StringComparison.Ordinal) : part == process))
        .FirstOrDefault(process => process is not null);

    private static string[] Parts(string path) =>
        path.ToLowerInvariant().Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries);

    private static bool SameBytes(string a, string b) =>
        TextFile.ReadUtf8(a, Limits.FileBytes).Span.SequenceEqual(TextFile.ReadUtf8(b, Limits.FileBytes).Span);
}
