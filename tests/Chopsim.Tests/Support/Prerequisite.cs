namespace Chopsim.Tests.Support;

/// <summary>Things a test needs from outside the repository: missing ones skip the test, or fail it under CI.</summary>
internal static class Prerequisite
{
    public static void Require(bool present, string reason)
    {
        if (present)
            return;
        if (Environment.GetEnvironmentVariable("CI") == "true")
            Assert.Fail(reason);
        Assert.Skip(reason);
    }

    /// <summary>The full path of a program on PATH.</summary>
    public static string Program(string name)
    {
        string path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Require(path is not null, $"{name} is not on PATH");
        return path;
    }
}
