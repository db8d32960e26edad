using System.Text;

namespace Chopsim.Results;

/// <summary>Writes files that are whole or untouched: the content goes to a draft, which then takes the file's place.</summary>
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
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            string cause = exception is IOException ? exception.Message : "permission denied.";
            throw new InputException($"Cannot write '{path}': {cause}");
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
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }
}
