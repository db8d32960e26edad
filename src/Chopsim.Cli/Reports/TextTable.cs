namespace Chopsim.Cli.Reports;

/// <summary>Aligned columns of text. The first is set left and the others right; with no headings there is no header.</summary>
internal sealed class TextTable(params IReadOnlyList<string> headings)
{
    private const string Gap = "  ";

    private readonly List<IEnumerable<string[]>> parts = [];

    /// <summary>The columns that are set left.</summary>
    public IReadOnlyList<int> Left { get; init; } = [0];

    /// <summary>Adds a row, which may have fewer cells than others.</summary>
    public void Add(params IEnumerable<string> cells) => parts.Add([[.. cells.Select(Text.Printable)]]);

    /// <summary>Adds rows that are too many to hold. Each is made twice: to be measured, and to be written.</summary>
    public void Add(int count, Func<int, IEnumerable<string>> row) =>
        parts.Add(Enumerable.Range(0, count).Select(i => row(i).Select(Text.Printable).ToArray()));

    public void Write(TextWriter output)
    {
        string[] header = [.. headings.Select(Text.Printable)];
        IEnumerable<string[]> rows = parts.SelectMany(part => part);
        List<int> widths = [];
        foreach (var (column, cell) in rows.Append(header).SelectMany(row => row.Index()))
        {
            if (column == widths.Count)
                widths.Add(0);
            widths[column] = Math.Max(widths[column], cell.Length);
        }
        if (header.Length > 0)
        {
            WriteRow(header);
            WriteRow([.. widths.Select(width => new string('-', width))]);
        }
        foreach (string[] row in rows)
            WriteRow(row);

        void WriteRow(string[] row)
        {
            var cells = row.Select((cell, column) =>
                Left.Contains(column) ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]));
            output.WriteLine((Gap + string.Join(Gap, cells)).TrimEnd());
        }
    }
}
