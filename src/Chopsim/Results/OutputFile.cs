using System.ComponentModel;
using System.Text;

namespace Chopsim.Results;

/// <summary>Writes files that are whole or untouched: the content goes to a draft, which then takes the file's place.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class OutputFile
{
    /// <summary>Refuses, before long work starts, a path that cannot be written or that is one of the work's inputs.</summary>
    /// <exception cref="InputException">The path will not do.</exception>
    public static void Check(string path, params IEnumerable<string> inputs)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new InputException("The name of an output file is empty.");
        string target = Resolve(path);
        if (Directory.Exists(target))
            throw new InputException($"Cannot write '{path}': it is a folder.");
        if (!Directory.Exists(Path.GetDirectoryName(target)))
            throw new InputException($"Cannot write '{path}': its folder does not exist.");
        if (File.Exists(target) && IsWriteProtected(target))
            throw new InputException($"Cannot write '{path}': it is write-protected.");
        if (inputs.Any(input => File.Exists(input) && Resolve(input) == target))
            throw new InputException($"Cannot write '{path}': it is also an input. Choose another name.");
    }

    /// <summary>Writes UTF-8 text with Unix line ends.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void WriteText(string path, Action<TextWriter> content) => Write(path, stream =>
    {
        var text = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
        content(text);
        text.Flush();
    });

    /// <summary>Writes bytes. If <paramref name="content"/> throws, the file is left as it was.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, Action<Stream> content)
    {
        Check(path);
        try
        {
            using FileStream? device = OpenDevice(path);
            if (device is null)
                Replace(Resolve(path), content);
            else
                content(device);
        }
        catch (Exception exception) when (Cause(exception) is { } cause)
        {
            throw new InputException($"Cannot write '{path}': {cause}");
        }
    }

    /// <summary>Why a write failed, in words for the user; null for an exception that no disk or limit explains.</summary>
    public static string? Cause(Exception exception) => exception switch
    {
        // The runtime appends the path, which may be the draft's.
        IOException => exception.Message.Split(" : ")[0].TrimEnd('.') + ".",
        UnauthorizedAccessException => "permission denied.",
        // This is how the runtime reports EFBIG. A trimmed build has the message's key in place of its text.
        ArgumentOutOfRangeException when exception.Message.Replace(" ", "", StringComparison.Ordinal)
            .Contains("filelength", StringComparison.OrdinalIgnoreCase) => "it would pass the limit on a file's size.",
        _ => null,
    };

    // A rename asks only for the folder's permission, and root needs none, so the file's own is looked at here.
    private static bool IsWriteProtected(string target)
    {
        var file = new FileInfo(target);
        if (OperatingSystem.IsWindows() ? file.IsReadOnly : !file.UnixFileMode.HasFlag(UnixFileMode.UserWrite))
            return true;
        try
        {
            // A pipe has no length, and opening it would wait for a reader.
            if (file.Length > 0)
                File.OpenHandle(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            return false;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return exception is UnauthorizedAccessException;
        }
    }

    private static void Replace(string target, Action<Stream> content)
    {
        string draft = Path.Combine(Path.GetDirectoryName(target)!, $".chopsim-{Path.GetRandomFileName()}");
        using var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 16);
        EventHandler discard = (_, _) => File.Delete(draft);
        AppDomain.CurrentDomain.ProcessExit += discard;
        try
        {
            if (File.Exists(target) && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
            content(stream);
            stream.Close();
            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= discard;
            File.Delete(draft);
        }
    }

    // A device or a pipe, such as /dev/null, must be written in place: a rename would destroy it.
    private static FileStream? OpenDevice(string path)
    {
        string target = Resolve(path);
        bool isDevice = Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd"
            || Path.GetDirectoryName(target) == "/dev";
        if (!isDevice && new FileInfo(target) is not { Exists: true, Length: 0 })
            return null;
        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (isDevice || !stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }

    // Writing through a symbolic link changes the file that it points to.
    private static string Resolve(string path)
    {
        var file = new FileInfo(path);
        return WithRealFolders(file.LinkTarget is null ? file.FullName
            : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private static string WithRealFolders(string path)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
            return path;
        var folder = new DirectoryInfo(parent);
        string real = folder.LinkTarget is null ? parent : folder.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        return Path.Join(WithRealFolders(Path.TrimEndingDirectorySeparator(real)), Path.GetFileName(path));
    }
}
