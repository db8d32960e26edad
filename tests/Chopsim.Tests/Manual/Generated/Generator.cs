namespace Chopsim.Tests.Manual.Generated;

/// <summary>The tests in this folder check the manual's generated parts or, run by docs/generate, write them.</summary>
internal static class Generator
{
    public const string Advice = "is out of date; run docs/generate";

    public static bool IsWriting => Environment.GetEnvironmentVariable("CHOPSIM_WRITE_MANUAL") == "1";

    public static string Read(string path) => File.ReadAllText(Folders.Repository(path)).ReplaceLineEndings("\n");

    public static void Expect(string path, string text)
    {
        text = text.ReplaceLineEndings("\n");
        if (IsWriting)
            File.WriteAllText(Folders.Repository(path), text);
        Assert.True(Read(path) == text, $"{path} {Advice}");
    }
}
