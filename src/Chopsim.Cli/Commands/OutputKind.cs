using System.Text;
using System.Text.RegularExpressions;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

/// <summary>
/// A kind of file that commands write. A command replaces an earlier output of the same kind, and any other file only with
/// --force.
/// </summary>
/// <param name="Name">The kind, in a sentence.</param>
/// <param name="MayReplace">Whether a file that exists, given by its path and its first lines, is of this kind.</param>
internal sealed partial record OutputKind(string Name, Func<string, string, bool> MayReplace)
{
    private const int HeadBytes = 1 << 16;
    private const string PageMark = "<link rel=\"icon\" href=\"data:,\">";
    private const string SizedMark = "* Sized by chopsim design; checksum ";

    public static OutputKind Page { get; } = new("a report that Chopsim wrote", (_, head) =>
        head.StartsWith("<!DOCTYPE html>", StringComparison.Ordinal) && head.Contains(PageMark, StringComparison.Ordinal));

    public static OutputKind Picture { get; } = new("an SVG plot", (path, head) => !IsInput(path, head));

    public static OutputKind SweepTable { get; } = new("a sweep's table", (_, head) => SweepHeadings().IsMatch(head));

    public static OutputKind PlotTable { get; } = new("a table that Chopsim wrote", (_, head) => PlotHeadings().IsMatch(head));

    public static OutputKind Recording { get; } =
        new("a recording that Chopsim wrote", (_, head) => OwnRecording().IsMatch(head));

    public static OutputKind SizedDeck { get; } = new("a deck as 'design' wrote it", (path, _) =>
        new FileInfo(path).Length < 1 << 28 && File.ReadAllText(path) is var text && text == Marked(text));

    public static OutputKind Raw { get; } = new("a raw file", (path, head) =>
        head.StartsWith("Title:", StringComparison.Ordinal) || (HasEnding(path, ".raw") && !IsInput(path, head)));

    public static OutputKind Log { get; } = new("a log", (path, head) => !IsInput(path, head));

    /// <summary>A sized deck with a last line by which a later run knows that nobody has edited it.</summary>
    public static string Marked(string deck)
    {
        string text = string.Join('\n', deck.Split('\n').Where(line => !line.StartsWith(SizedMark, StringComparison.Ordinal)));
        text = text.EndsWith('\n') ? text : text + "\n";
        return $"{text}{SizedMark}{System.IO.Hashing.Crc32.HashToUInt32(Encoding.UTF8.GetBytes(text)):x8}\n";
    }

    /// <summary>Refuses a path that cannot be written, or that holds something else.</summary>
    public void Check(string path, bool force)
    {
        OutputFile.Check(path);
        var file = new FileInfo(path);
        // Standard output, redirected to a file that the shell has opened, is no file of the user's choosing.
        if (force || !file.Exists || file.FullName.StartsWith("/dev/", StringComparison.Ordinal)
            || (file.ResolveLinkTarget(returnFinalTarget: true) ?? file) is not FileInfo { Exists: true, Length: > 0 } target)
        {
            return;
        }
        byte[] head = new byte[HeadBytes];
        int length;
        using (var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite))
            length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        if (!MayReplace(target.FullName, Encoding.UTF8.GetString(head, 0, length).TrimStart('\ufeff')))
            throw new InputException($"'{path}' exists and is not {Name}. Choose another name, or add --force to replace it.");
    }

    private static bool HasEnding(string path, params string[] endings) =>
        endings.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether it is a deck, a specification, a sweep's results or a recording.</summary>
    private static bool IsInput(string path, string head) =>
        HasEnding(path, ".cir", ".sp", ".spi", ".spice", ".net", ".ckt", ".lib", ".inc", ".mod", ".sch", ".ngspice", ".toml",
            ".jsonl", ".edf", ".bdf", ".hea", ".csv")
        || head.Contains('\0', StringComparison.Ordinal) || InputText().IsMatch(head);

    [GeneratedRegex(@"\A\{""format"":|^\.(end|ends|model|param|include|lib|tran|op|amplifier)\b",
        RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex InputText();

    [GeneratedRegex(@"\A(.*,)?sample,status,.*passed,message\r?\n")]
    private static partial Regex SweepHeadings();

    [GeneratedRegex(
        @"\A(Series,Label,|Name,Figure,|(Block|Device),Noise|(Code|[A-Z][^,\n]* \([^,\n]+\)),.* \([^,\n]+\)""?\r?\n)")]
    private static partial Regex PlotHeadings();

    [GeneratedRegex(@"\A(time \(s\),.* \(V\)""?\n|.{88}Startdate [^\n]{0,60}Chopsim)")]
    private static partial Regex OwnRecording();
}
