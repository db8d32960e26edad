using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Recordings.Text;

/// <summary>
/// One pass over the data rows of a text file, past comments, blank rows, repeated headings and a closing note.
/// </summary>
internal sealed class SampleRows(string path, TextLayout layout) : IDisposable
{
    private const double Day = 86400;

    private readonly RowReader row = new(path, TextFile.Open(path), layout.Head.Separator);
    private readonly int[] valueColumns = layout.Head.ValueColumns;
    private readonly int width = Math.Max(layout.Columns.Length, layout.Head.ValueColumns[^1] + 1);
    private double lastClock = double.NaN, days;
    private int blanks;

    public SourceLocation Location => row.Location;

    /// <summary>Blank rows so far that had data after them.</summary>
    public int InnerBlankRows { get; private set; }

    /// <summary>Headings so far that stood again among the data.</summary>
    public int RepeatedHeadings { get; private set; }

    /// <summary>The first row of words below the data.</summary>
    public SourceLocation? Footer { get; private set; }

    public ReadOnlySpan<char> this[TextColumn column] => row[column.Number];

    public bool Read()
    {
        string note = "";
        while (row.Read())
        {
            if (row.Line < layout.Head.FirstLine || row.IsComment)
                continue;
            if (row.IsBlank)
            {
                blanks++;
            }
            else if (StartsWithWord())
            {
                string[] cells = row.ToArray();
                if (layout.Head.Preamble.Exists(heading => heading.Cells.SequenceEqual(cells)))
                    RepeatedHeadings++;
                else if (Footer is null)
                    (Footer, note) = (row.Location, Quoted(row[valueColumns[0]]));
            }
            else
            {
                if (Footer is { } interruption)
                    throw new InputException(interruption, $"{note} stands among the samples, and is not a number.");
                RequireWidth();
                (InnerBlankRows, blanks) = (InnerBlankRows + blanks, 0);
                return true;
            }
        }
        return false;
    }

    /// <summary>A cell's number, or NaN if it is missing.</summary>
    public double Number(TextColumn column)
    {
        var text = row[column.Number];
        if (TextCell.TryNumber(text, layout.Head.Style, out double value))
            return value;
        if (TextCell.IsMissing(text))
            return double.NaN;
        string hint = TextCell.IsNumber(text.ToString()) ? " in this file's style. Give the decimal mark with --decimal" : "";
        throw new InputException(Location, $"{Quoted(text)} in '{column.Label}' is not a number{hint}.");
    }

    /// <summary>A number, or a time of day in seconds that keeps rising past midnight.</summary>
    public double Time(TextColumn column)
    {
        if (TextCell.TryClock(row[column.Number], out double seconds))
        {
            if (seconds < lastClock - Day / 2 && lastClock is > 0 and <= Day)
                days++;
            lastClock = seconds;
            return seconds + days * Day;
        }
        return Number(column) is var time && !double.IsNaN(time)
            ? time
            : throw new InputException(Location, $"the row has no value in '{column.Label}'.");
    }

    public void Dispose() => row.Dispose();

    private static string Quoted(ReadOnlySpan<char> text) => text.Length <= 40 ? $"'{text}'" : $"'{text[..40]}…'";

    private bool StartsWithWord() =>
        row[valueColumns[0]] is [var first, ..] lead && char.IsLetter(first) && !TextCell.IsMissing(lead);

    private void RequireWidth()
    {
        // Some programs leave off a row's empty cells, but a row that was cut short looks the same.
        if (row.Count <= valueColumns[^1])
        {
            throw new InputException(
                Location, $"the row is truncated: it has {row.Count} of the table's {valueColumns[^1] + 1} columns.");
        }
        for (int column = width; column < row.Count; column++)
        {
            if (TextCell.TryNumber(row[column], layout.Head.Style, out _))
            {
                throw new InputException(
                    Location, $"the row has a number in column {column + 1}, but the table has {width} columns.");
            }
        }
    }
}
