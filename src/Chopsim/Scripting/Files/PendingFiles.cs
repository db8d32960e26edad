using Chopsim.Results;

namespace Chopsim.Scripting.Files;

/// <summary>
/// The files that a deck writes. They are held back until the run ends, so that one built up line by line is whole or
/// untouched too, and they must lie in a folder that the user allows.
/// </summary>
internal sealed class PendingFiles(ScriptOptions options, IEnumerable<string> inputs)
{
    private readonly OrderedDictionary<string, (bool KeepsOld, bool Whole, List<Action<Stream>> Parts)> files = [];
    private readonly string workingFolder = Path.GetFullPath(options.WorkingFolder ?? ".");
    private HashSet<string>? inputFiles;

    public List<string> Written { get; } = [];

    public void Add(string name, bool append, Action<Stream> content, bool whole = true)
    {
        string path = Allowed(name);
        if (append && files.TryGetValue(path, out var file))
        {
            file.Parts.Add(content);
            files[path] = file with { Whole = false };
            return;
        }
        files[path] = (append, whole && !append, [content]);
        if (files.Count > ScriptLimits.Files)
            throw CommandException.PastLimit(ScriptLimits.Files, "output files");
    }

    /// <summary>After a failure, only the files that one <c>write</c> or <c>wrdata</c> made whole are kept.</summary>
    public void Commit(bool finished, CancellationToken cancellation)
    {
        foreach (var (path, (keepsOld, whole, parts)) in files.Take(ScriptLimits.Files))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!whole && !finished)
                continue;
            try
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new InputException($"Cannot write '{path}': {error.Message}");
            }
            OutputFile.Write(path, stream =>
            {
                if (keepsOld && new FileInfo(path) is { Exists: true, Length: > 0 })
                {
                    using FileStream old = File.OpenRead(path);
                    old.CopyTo(stream);
                }
                parts.ForEach(part => part(stream));
            });
            Written.Add(path);
        }
    }

    private string Allowed(string name)
    {
        if (name.Length == 0)
            throw new CommandException("A file name is missing.");
        string path = Resolve(name.StartsWith("~/", StringComparison.Ordinal)
            ? Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), name[2..])
            : Path.Combine(workingFolder, name.Replace('\\', '/')));
        string[][] within =
            [.. options.WritableFolders.Prepend(workingFolder).Select(folder => Path.GetRelativePath(Resolve(folder), path))
            .Where(relative => !Path.IsPathRooted(relative)).Select(relative => relative.Split(Path.DirectorySeparatorChar))
            .Where(parts => parts[0] != "..")];
        if (within.Length == 0)
            throw new CommandException(
                $"'{name}' is not written: it is outside the working folder. Allow its folder with --allow-write.");
        if (Directory.Exists(path))
            throw new CommandException($"'{name}' is not written: it is a folder.");
        // Hidden files, such as a shell's start-up file or a git hook, are how written text comes to be run.
        if (within.All(parts => parts.Any(part => part.StartsWith('.'))))
            throw new CommandException($"'{name}' is not written: a deck may not write hidden files, or into hidden folders.");
        return (inputFiles ??= [.. inputs.Select(Resolve)]).Contains(path)
            ? throw new CommandException($"'{name}' is not written: it is one of the deck's own files.") : path;
    }

    // Follows the links in every part of a path, since any of them can lead out of a folder.
    private static string Resolve(string path)
    {
        try
        {
            for (int links = 0; links < 40; links++)
            {
                path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
                string? link = null;
                for (string? part = path; part is not null; part = Path.GetDirectoryName(part))
                    link = new FileInfo(part).LinkTarget is null ? link : part;
                if (link is null)
                    return path;
                path = Path.Join(Path.Combine(Path.GetDirectoryName(link)!, new FileInfo(link).LinkTarget!), path[link.Length..]);
            }
            throw new IOException("Its links form a loop.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CommandException($"'{path}' is not written. {error.Message}");
        }
    }
}
