using System.Text;

namespace Chopsim.Netlists.Syntax;

/// <summary>
/// A file cut into statements. Only each statement's first word is decoded here: a deck uses a few of a library's
/// thousands of cards, and the rest stay as bytes.
/// </summary>
internal sealed class SourceFile
{
    private readonly List<Statement> statements = [];
    private readonly Dictionary<string, (int First, int End)> sections = [];

    /// <param name="name">The path as messages show it.</param>
    /// <param name="folder">Where its relative includes start.</param>
    /// <param name="bytes">UTF-8 text.</param>
    /// <param name="titled">Whether the first line is a title, as in a deck but not in an included file.</param>
    public SourceFile(string name, string folder, ReadOnlyMemory<byte> bytes, bool titled)
    {
        if (!bytes.Span.Contains((byte)'\n') && bytes.Span.Contains((byte)'\r'))
            bytes = Array.ConvertAll(bytes.ToArray(), code => code == '\r' ? (byte)'\n' : code);
        (Name, Folder, Bytes) = (name, folder, bytes);
        if (bytes.Span.IndexOf((byte)0) is >= 0 and int zero)
            throw new InputException(
                new(name, bytes.Span[..zero].Count((byte)'\n') + 1), "This is a binary file, not a netlist.");
        Split(titled);
        IndexSections();
    }

    public string Name { get; }

    public string Folder { get; }

    public ReadOnlyMemory<byte> Bytes { get; }

    public string Title { get; private set; } = "";

    public IReadOnlyList<Statement> Statements => statements;

    /// <summary>The statements between each <c>.lib name</c> and its <c>.endl</c>.</summary>
    public IReadOnlyDictionary<string, (int First, int End)> Sections => sections;

    private void Split(bool titled)
    {
        ReadOnlySpan<byte> text = Bytes.Span;
        Statement? open = null;
        bool inControl = false;
        for (int start = 0, end, line = 1; start < text.Length; start = end + 1, line++)
        {
            int length = text[start..].IndexOf((byte)'\n');
            end = length < 0 ? text.Length : start + length;
            int first = SkipBlanks(text, start, end);
            if (line == 1 && titled && !text[first..end].StartsWith("."u8))
            {
                Title = Encoding.UTF8.GetString(text[first..end]).Trim();
                continue;
            }
            if (!inControl && text[first..end].StartsWith("*#"u8))
                statements.Add(new Statement(this, line, Statement.HiddenCommand, first) { End = end });
            if (first == end || IsComment(text[first..end]))
                continue;
            if (inControl)
            {
                inControl = Keyword(text[first..end]) != ".endc";
                open!.End = start;
                open = inControl ? open : null;
            }
            else if (text[first] == '+')
            {
                (open ?? throw new InputException(new(Name, line), "This '+' line has no line to continue.")).End = end;
            }
            else
            {
                statements.Add(open = new Statement(this, line, Keyword(text[first..end]), first) { End = end });
                inControl = open.Keyword == ".control";
                if (statements.Count > Limits.Statements)
                    throw new InputException(open.Location, $"The file passes the limit of {Limits.Statements:N0} statements.");
            }
        }
        if (inControl)
            throw new InputException(open!.Location, "This .control block has no .endc.");
    }

    private void IndexSections()
    {
        int open = -1;
        for (int i = 0; i < statements.Count; i++)
        {
            if (statements[i].Keyword == ".lib" && statements[i].PathWords().Count == 1)
            {
                open = i;
            }
            else if (statements[i].Keyword == ".endl" && open >= 0)
            {
                statements[open].SectionEnd = i;
                sections.TryAdd(statements[open].PathWords()[0].ToLowerInvariant(), (open + 1, i));
                open = -1;
            }
        }
    }

    // Text pasted from a page brings no-break spaces, and files joined with cat bring byte-order marks.
    public static int SkipBlanks(ReadOnlySpan<byte> text, int start, int end)
    {
        while (start < end)
        {
            int blank = text[start] <= ' ' ? 1 : text[start..end] switch
            {
                [0xC2, 0xA0, ..] => 2,
                [0xEF, 0xBB, 0xBF, ..] => 3,
                _ => 0,
            };
            if (blank == 0)
                break;
            start += blank;
        }
        return start;
    }

    public static bool IsComment(ReadOnlySpan<byte> line) =>
        line is [(byte)'*' or (byte)';' or (byte)'$' or (byte)'#', ..] or [(byte)'/', (byte)'/', ..];

    private static string Keyword(ReadOnlySpan<byte> line)
    {
        if (line[0] != '.')
            return "";
        int length = 1;
        while (length < line.Length && (char.IsAsciiLetterOrDigit((char)line[length]) || line[length] == '_'))
            length++;
        string word = Encoding.ASCII.GetString(line[..length]).ToLowerInvariant();
        return word switch
        {
            ".inc" or ".incl" => ".include",
            ".option" or ".opt" or ".opts" => ".options",
            ".measure" => ".meas",
            ".fourier" => ".four",
            ".params" or ".parameter" or ".parameters" => ".param",
            ".macro" => ".subckt",
            ".eom" => ".ends",
            ".elif" => ".elseif",
            _ => word,
        };
    }
}
