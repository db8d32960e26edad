using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Chopsim.Results.Storage;

/// <summary>
/// A temporary file of numbers. It has no name once it is open, so it is gone however the process ends, and the garbage
/// collector closes it when no result uses it.
/// </summary>
internal sealed class ScratchFile(SafeFileHandle handle, string folder)
{
    private const string Advice = "Set TMPDIR to a folder with more room, save fewer signals or shorten the run.";
    private const long BytesBetweenCollections = 1L << 30;

    private static long bytesSinceCollection;

    /// <summary>Null where no folder for temporary files can be written.</summary>
    public static ScratchFile? Open()
    {
        // The collector does not know what these files cost, so a loop of long runs would fill the disk with dead ones.
        if (Interlocked.Read(ref bytesSinceCollection) > BytesBetweenCollections)
        {
            Interlocked.Exchange(ref bytesSinceCollection, 0);
            GC.Collect();
        }
        // /tmp is often held in memory; /var/tmp is not.
        bool chosen = OperatingSystem.IsWindows() || Environment.GetEnvironmentVariable("TMPDIR") is { Length: > 0 };
        return (chosen ? null : OpenIn("/var/tmp")) ?? OpenIn(Path.TrimEndingDirectorySeparator(Path.GetTempPath()));
    }

    /// <summary>Refuses at once a result that the disk cannot hold.</summary>
    public void CheckRoom(double values)
    {
        double needed = values * sizeof(double), free;
        try
        {
            free = new DriveInfo(Path.GetFullPath(folder)).AvailableFreeSpace;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // Some network folders do not say. A write that fails still will.
            return;
        }
        if (needed > free)
        {
            throw new InputException($"The result needs at least {Engineering.Brief(needed, "B", 3)} of temporary space, "
                + $"and '{folder}' has {Engineering.Brief(free, "B", 3)} free. {Advice}");
        }
    }

    public void Write(long position, ReadOnlySpan<double> values)
    {
        try
        {
            RandomAccess.Write(handle, MemoryMarshal.AsBytes(values), position * sizeof(double));
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // The room is given back at once, so that a log of the failure can be written.
            handle.Dispose();
            string cause = error is IOException ? error.Message.Split(" : ")[0].TrimEnd('.') : "The file is too large";
            throw new InputException($"Cannot keep the result in a temporary file in '{folder}': {cause}. {Advice}");
        }
        Interlocked.Add(ref bytesSinceCollection, values.Length * (long)sizeof(double));
    }

    public void Read(long position, Span<double> values)
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        for (int done = 0, read; done < bytes.Length; done += read)
        {
            if ((read = RandomAccess.Read(handle, bytes[done..], position * sizeof(double) + done)) == 0)
                throw new IOException($"A temporary file in '{folder}' was cut short.");
        }
    }

    private static ScratchFile? OpenIn(string folder)
    {
        string path = Path.Combine(folder, $"chopsim-{Path.GetRandomFileName()}");
        try
        {
            SafeFileHandle handle = File.OpenHandle(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None,
                OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None);
            if (!OperatingSystem.IsWindows())
                File.Delete(path);
            return new ScratchFile(handle, folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
