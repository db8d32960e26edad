using System.Buffers;
using System.Text;

namespace Chopsim.Netlists.Syntax;

/// <summary>
/// A line with its continuations. It is decoded and split when first needed; threads that race get equal results.
/// </summary>
internal sealed class Statement(SourceFile file, int line, string keyword, int start)
{
    /// <summary>The keyword of a script's command that is written as a comment.</summary>
    public const string HiddenCommand = "*#";

    private static readonly SearchValues<char> PathEnds = SearchValues.Create(" \t\r\u00a0;\"'");

    private string? written;
    private Field[]? fields;
    private Field[]? binLimits;

    public SourceFile File => file;

    public SourceLocation Location => new(file.Name, line);

    /// <summary>The card's name with its dot, in lower case and its usual spelling; empty for an element.</summary>
    public string Keyword => keyword;

    /// <summary>The offset just past its last line.</summary>
    public int End { get; set; }

    /// <summary>For a <c>.lib name</c> that opens a section, the index of its <c>.endl</c>.</summary>
    public int? SectionEnd { get; set; }

    /// <summary>The lines as they stand in the file.</summary>
    public string Verbatim => Encoding.UTF8.GetString(file.Bytes.Span[start..End]);

    /// <summary>One line without comments, in its own letter case.</summary>
    public string Written => written ??= Join(End);

    /// <summary>What follows the first word, in its own letter case.</summary>
    public string Rest =>
        Written[(Written.AsSpan().IndexOfAny(' ', '(', '{') is >= 0 and int end ? end : Written.Length)..].Trim();

    /// <summary>The fields, the keyword or element name first.</summary>
    public Field[] Fields => fields
        ?? Interlocked.CompareExchange(ref fields, FieldSplitter.Split(Written, Location, isModel: keyword == ".model"), null)
        ?? fields;

    /// <summary>The name that a <c>.model</c> or <c>.subckt</c> defines, read without splitting the whole card.</summary>
    public string DefinedName()
    {
        for (int size = 0; ; size = 2 * size + 100)
        {
            int end = LineEndAfter(size);
            Field[] head = FieldSplitter.Split(Join(end), Location);
            if (head is [_, { Name: null } name, ..])
                return name.Text;
            if (end == End)
                throw Error($"{keyword} needs a name.");
        }
    }

    /// <summary>A model's lmin, lmax, wmin and wmax, read from as little of the card as holds them.</summary>
    public Field[] BinLimits()
    {
        for (int size = 250; binLimits is null; size *= 3)
        {
            int end = LineEndAfter(size);
            Field[] head = FieldSplitter.Split(Join(end), Location, isModel: true);
            // The last field may go on in the next line.
            Field[] limits =
                Array.FindAll(end == End ? head : head[..^1], field => field.Name is "lmin" or "lmax" or "wmin" or "wmax");
            if (limits.Length >= 4 || end == End)
                binLimits = limits;
        }
        return binLimits;
    }

    /// <summary>The words after the keyword in their own case, unquoted. A path may hold <c>$</c> and <c>//</c>.</summary>
    public List<string> PathWords()
    {
        var words = new List<string>();
        ReadOnlySpan<char> rest = Verbatim.Replace("\n+", " ", StringComparison.Ordinal).Split('\n')[0];
        while ((rest = rest.TrimStart()).Length > 0 && rest is not ([';' or '*', ..] or ['$'] or ['$', ' ' or '\t' or '\r', ..]))
        {
            if (rest[0] == '$' && words.Count > 1)
                break;
            bool quoted = rest[0] is '"' or '\'';
            int length = quoted ? rest[1..].IndexOf(rest[0]) : rest.IndexOfAny(PathEnds);
            if (quoted && length < 0)
                throw Error("The quote round the file name is not closed.");
            length = length < 0 ? rest.Length : length;
            words.Add(rest.Slice(quoted ? 1 : 0, length).ToString());
            rest = rest[(length + (quoted ? 2 : 0))..];
        }
        return words[1..];
    }

    public InputException Error(string cause) => new(Location, cause);

    private int LineEndAfter(int size)
    {
        int from = Math.Min(start + size, End), length = file.Bytes.Span[from..End].IndexOf((byte)'\n');
        return length < 0 ? End : from + length;
    }

    private static bool FollowsBlank(ReadOnlySpan<byte> before) => before is [.., <= (byte)' ' or (byte)','] or [.., 0xC2, 0xA0];

    private string Join(int end)
    {
        if (end - start > Limits.StatementBytes)
            throw Error($"The statement passes the limit of {Limits.StatementBytes >> 20} MB.");
        ReadOnlySpan<byte> text = file.Bytes.Span[start..end];
        Span<byte> joined = text.Length < 1024 ? stackalloc byte[1024] : new byte[text.Length + 1];
        int length = 0;
        foreach (Range range in text.Split((byte)'\n'))
        {
            ReadOnlySpan<byte> part = text[range];
            part = part[SourceFile.SkipBlanks(part, 0, part.Length)..];
            if (part.IsEmpty || SourceFile.IsComment(part))
                continue;
            for (int i = part[0] == '+' ? 1 : 0; i < part.Length; i++)
            {
                byte code = part[i];
                if (code == ';' || (code == '$' && FollowsBlank(part[..i])) || (code == '/' && part[i..].StartsWith("//"u8)))
                    break;
                joined[length++] = Math.Max(code, (byte)' ');
            }
            joined[length++] = (byte)' ';
        }
        return Encoding.UTF8.GetString(joined[..length]).Replace('\u00a0', ' ').Replace('−', '-').TrimEnd();
    }
}
