using System.Text;

namespace Chopsim.Netlists.Syntax;

/// <summary>Finds and reads the files that a deck includes, each once.</summary>
internal sealed class IncludeFinder(DeckOptions options, List<string> notes, IncludeFinder? earlier = null)
{
    private readonly Dictionary<(string Folder, string Path), SourceFile> byRequest = [];
    private readonly Dictionary<string, SourceFile> byFullPath = [];
    private readonly string? pdkRoot = options.PdkRoot ?? Environment.GetEnvironmentVariable("PDK_ROOT");
    private PdkFolder? pdk;

    public IEnumerable<string> FilesRead => byFullPath.Keys;

    public IEnumerable<SourceFile> Sources => byFullPath.Values;

    public SourceFile Find(string path, Statement statement)
    {
        if (!byRequest.TryGetValue((statement.File.Folder, path), out SourceFile? file))
            byRequest[(statement.File.Folder, path)] = file = Locate(path, statement);
        return file;
    }

    private SourceFile Locate(string written, Statement statement)
    {
        string path = Expand(written.Replace('\\', '/')), beside = Path.Combine(statement.File.Folder, path);
        if (File.Exists(beside) || File.Exists(path))
            return Read(File.Exists(beside) ? beside : path, statement);
        if (InAnyCase(beside) is { } recased)
            return Read(recased, statement);
        foreach (var (name, text) in options.Files)
        {
            if (!name.Equals(path, StringComparison.OrdinalIgnoreCase))
                continue;
            if (!byFullPath.TryGetValue(name, out SourceFile? given))
                byFullPath[name] =
                    given = new SourceFile(name, statement.File.Folder, Encoding.UTF8.GetBytes(text), titled: false);
            return given;
        }
        if (Directory.Exists(beside))
            throw statement.Error($"'{written}' is a folder, not a file.");
        string missing = $"There is no file '{written}'";
        if (string.IsNullOrEmpty(pdkRoot))
            throw statement.Error(
                $"{missing}.{Suggest(beside)} If it is part of a PDK, name that folder with --pdk or $PDK_ROOT.");
        if (!Directory.Exists(pdkRoot))
            throw statement.Error($"{missing}, and the PDK folder '{pdkRoot}' does not exist.");
        string found = (pdk ??= new PdkFolder(pdkRoot)).Match(path, statement.Location)
            ?? throw statement.Error($"{missing}, here or under the PDK folder '{pdkRoot}'.{Suggest(beside)}");
        notes.Add($"{statement.Location}: '{written}' does not exist here; using '{found}'.");
        return Read(found, statement);
    }

    private SourceFile Read(string path, Statement statement)
    {
        string fullPath = Path.GetFullPath(path);
        if (byFullPath.TryGetValue(fullPath, out SourceFile? file))
            return file;
        if (earlier?.byFullPath.GetValueOrDefault(fullPath) is { } known)
            return byFullPath[fullPath] = known;
        ReadOnlyMemory<byte> bytes;
        try
        {
            // A pipe or a device reports no length, and opening one could wait for ever.
            FileSystemInfo target = File.ResolveLinkTarget(fullPath, returnFinalTarget: true) ?? new FileInfo(fullPath);
            bytes = target is FileInfo { Exists: true, Length: 0 } ? default : TextFile.ReadUtf8(path, Limits.FileBytes);
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            throw statement.Error(error.Message);
        }
        if (bytes.IsEmpty)
            notes.Add($"{statement.Location}: '{path}' is empty, or not an ordinary file; nothing is read from it.");
        return byFullPath[fullPath] = new SourceFile(path, Path.GetDirectoryName(path) ?? "", bytes, titled: false);
    }

    private string Expand(string path)
    {
        if (!path.AsSpan().ContainsAny('$', '~'))
            return path;
        return string.Join('/', path.Split('/').Select((part, index) => part switch
        {
            "~" when index == 0 => Environment.GetFolderPath(Environment.SpecialFolder.UserProfile),
            "$PDK_ROOT" or "${PDK_ROOT}" when !string.IsNullOrEmpty(pdkRoot) => Path.GetFullPath(pdkRoot),
            ['$', _, ..] => Environment.GetEnvironmentVariable(part.Trim('$', '{', '}')) ?? part,
            _ => part,
        }));
    }

    // A deck from Windows, or one in capitals, may not spell a path as the disk does.
    private static string? InAnyCase(string path)
    {
        string found = Path.GetPathRoot(path) ?? "";
        foreach (string part in path[found.Length..].Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries))
        {
            string? name = Path.Exists(Path.Combine(found, part)) ? part
                : Entries(found).FirstOrDefault(entry => entry.Equals(part, StringComparison.OrdinalIgnoreCase));
            if (name is null)
                return null;
            found = Path.Combine(found, name);
        }
        return File.Exists(found) ? found : null;
    }

    private static string Suggest(string path) =>
        Spelling.Suggest(Path.GetFileName(path), Entries(Path.GetDirectoryName(path) ?? ""));

    private static string[] Entries(string folder)
    {
        try
        {
            return [.. new DirectoryInfo(folder.Length == 0 ? "." : folder).EnumerateFileSystemInfos()
                .Select(entry => entry.Name)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
