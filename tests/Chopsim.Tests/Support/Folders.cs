namespace Chopsim.Tests.Support;

internal static class Folders
{
    private static readonly string Root = FindRoot();

    /// <summary>A path in this repository.</summary>
    public static string Repository(string relative = "") => Path.GetFullPath(Path.Combine(Root, relative));

    /// <summary>A path in the third-party material that $CHOPSIM_SHARED names (default ../shared).</summary>
    public static string Shared(string relative)
    {
        string folder = Environment.GetEnvironmentVariable("CHOPSIM_SHARED") ?? "../shared";
        string path = Path.GetFullPath(Path.Combine(Root, folder, relative));
        Prerequisite.Require(Path.Exists(path), $"{path} is missing; set CHOPSIM_SHARED to the folder that holds {relative}");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Chopsim.slnx")))
            folder = folder.Parent;
        return folder.FullName;
    }
}
