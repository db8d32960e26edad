using System.Text.RegularExpressions;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Recordings.Text;

/// <summary>
/// Reads a text file row by row, without allocating. It is looser than a CSV parser, as instruments' exports need: rows differ
/// in width, the separator may be a run of blanks, and a stray quote is text.
/// </summary>
internal sealed partial class RowReader(string path, TextReader text, string separator) : IDisposable
{
    /// <summary>Stands for any run of spaces and tabs.</summary>
    public const string Blanks = " ";

    private const int LongestRow = 1 << 20, LinesInACell = 8;

    private readonly List<Range> cells = [];
    private readonly char[] buffer = new char[2 * LongestRow];
    private int next, filled, linesRead;

    /// <summary>The line on which the row starts, from 1.</summary>
    public int Line { get; private set; }

    public SourceLocation Location => new(path, Line);

    /// <summary>Whether the row starts with a comment mark, which is left out of its first cell.</summary>
    public bool IsComment { get; private set; }

    /// <summary>Whether no cell holds anything.</summary>
    public bool IsBlank { get; private set; }

    public int Count => cells.Count;

    /// <summary>A cell without its quotes and outer blanks; empty past the end of the row.</summary>
    public ReadOnlySpan<char> this[int column] => column < cells.Count ? buffer.AsSpan(cells[column]) : [];

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(column => this[column].ToString().Replace("\"\"", "\""))];

    public bool Read()
    {
        if (filled - next < LongestRow && text.Peek() >= 0)
        {
            buffer.AsSpan(next..filled).CopyTo(buffer);
            (filled, next) = (filled - next, 0);
            filled += text.ReadBlock(buffer.AsSpan(filled));
        }
        if (next == filled)
            return false;
        Line = ++linesRead;
        int end = EndOfLine(next), at = Skip(next, end, " \ufeff");
        int mark = buffer.AsSpan(at..end) switch
        {
            var line when SpreadsheetError().IsMatch(line) => 0,
            ['#', ..] and var line when line[1..].StartsWith(separator) && separator != Blanks => 0,
            ['#' or '%', ..] => 1,
            ['/', '/', ..] => 2,
            ['`', '`', '`', ..] => end - at,
            _ => 0,
        };
        IsComment = mark > 0;
        IsBlank = true;
        cells.Clear();
        next = Split(at + mark, end);
        if (next < filled)
            next += buffer.AsSpan(next..filled).StartsWith("\r\n") ? 2 : 1;
        return true;
    }

    public void Dispose() => text.Dispose();

    // Returns where the row ends, which is on a later line if a quoted cell holds a line break.
    private int Split(int at, int end)
    {
        bool blanks = separator == Blanks;
        while (true)
        {
            at = Skip(at, end, separator == "\t" ? " " : " \t");
            if (blanks && at == end)
                return end;
            int close = at < end && buffer[at] == '"' && !IsComment ? ClosingQuote(at) : -1;
            for (; close > end; linesRead++)
                end = EndOfLine(end + (buffer.AsSpan(end..filled).StartsWith("\r\n") ? 2 : 1));
            int from = Math.Max(at, close);
            var rest = buffer.AsSpan(from..end);
            int length = blanks ? rest.IndexOfAny(' ', '\t') : rest.IndexOf(separator);
            int stop = length < 0 ? end : from + length;
            if (close >= 0 && buffer.AsSpan((close + 1)..stop).IsWhiteSpace())
                Add(at + 1, close);
            else
                Add(at, stop);
            if (length < 0)
                return end;
            at = stop + separator.Length;
        }
    }

    private void Add(int start, int end)
    {
        static bool Padding(char c) => char.IsWhiteSpace(c) || c is '\0' or '\x1a';

        while (start < end && Padding(buffer[start]))
            start++;
        while (start < end && Padding(buffer[end - 1]))
            end--;
        // PhysioNet's exports use single quotes.
        if (buffer.AsSpan(start..end) is ['\'', .., '\''])
            (start, end) = (start + 1, end - 1);
        IsBlank &= start == end;
        cells.Add(start..end);
    }

    private int ClosingQuote(int open)
    {
        for (int at = open + 1, lines = 0; at < Math.Min(filled, next + LongestRow) && lines < LinesInACell; at++)
        {
            if (buffer[at] is '\n' or '\r')
                lines++;
            else if (buffer[at] == '"' && (at + 1 == filled || buffer[++at] != '"'))
                return buffer[at] == '"' ? at : at - 1;
        }
        return -1;
    }

    private int Skip(int at, int end, string characters) =>
        buffer.AsSpan(at..end).IndexOfAnyExcept(characters) is >= 0 and int offset ? at + offset : end;

    private int EndOfLine(int at)
    {
        int length = buffer.AsSpan(at..filled).IndexOfAny('\r', '\n'), end = length < 0 ? filled : at + length;
        return end - next < LongestRow - 1
            ? end
            : throw new InputException(Location, $"the line is over {LongestRow} characters long. Write one sample to a row.");
    }

    [GeneratedRegex(@"^#(N/A|NV\b|[A-Z/0]+[!?])")]
    private static partial Regex SpreadsheetError();
}
