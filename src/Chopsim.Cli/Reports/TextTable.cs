namespace Chopsim.Cli.Reports;

/// <summary>Aligned columns of text. The first is set left and the others right; with no headings there is no header.</summary>
internal sealed class TextTable(params IReadOnlyList<string> headings)
{
    private const string Gap = "  ";

    private readonly List<string[]> rows = [];

    /// <summary>The columns that are set left.</summary>
    public IReadOnlyList<int> Left { get; init; } = [0];

    /// <summary>Adds a row, which may have fewer cells than others.</summary>
    public void Add(params IEnumerable<string> cells) => rows.Add([.. cells.Select(Text.Printable)]);

    public void Write(TextWriter output)
    {
        string[] header = [.. headings.Select(Text.Printable)];
        int[] widths = new int[rows.Append(header).Max(row => row.Length)];
        foreach (var (column, cell) in rows.Append(header).SelectMany(row => row.Index()))
            widths[column] = Math.Max(widths[column], cell.Length);
        if (header.Length > 0)
        {
            WriteRow(header);
            WriteRow([.. widths.Select(width => new string('-', width))]);
        }
        rows.ForEach(WriteRow);

        void WriteRow(string[] row)
        {
            var cells = row.Select((cell, column) =>
                Left.Contains(column) ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]));
            output.WriteLine((Gap + string.Join(Gap, cells)).TrimEnd());
        }
    }
}
