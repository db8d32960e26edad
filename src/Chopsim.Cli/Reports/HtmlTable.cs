using System.Text;

namespace Chopsim.Cli.Reports;

/// <summary>
/// A table of text for an <see cref="HtmlPage"/>. As in <see cref="TextTable"/>, columns are numbers unless set left.
/// </summary>
internal sealed class HtmlTable(params IReadOnlyList<string> headings)
{
    private readonly StringBuilder rows = new();

    /// <summary>The columns that are set left.</summary>
    public IReadOnlyList<int> Left { get; init; } = [0];

    /// <summary>The columns of remarks, set left and in a quieter colour.</summary>
    public IReadOnlyList<int> Remarks { get; init; } = [];

    public void Add(params IEnumerable<string> cells) => Add(RowStyle.Plain, cells);

    public void Add(RowStyle style, params IEnumerable<string> cells) =>
        rows.Append(style == RowStyle.Plain ? "<tr>" : $"<tr class=\"{style.ToString().ToLowerInvariant()}\">")
            .Append(Cells("td", cells)).Append("</tr>\n");

    /// <summary>A heading across the table, for the rows that follow.</summary>
    public void AddGroup(string heading) => rows.Append(
        FormattableString.Invariant(
            $"<tr class=\"group\"><th colspan=\"{headings.Count}\">{HtmlPage.Escape(heading)}</th></tr>\n"));

    public override string ToString() =>
        $"<table>\n<thead><tr>{Cells("th", headings)}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table>";

    private string Cells(string tag, IEnumerable<string> cells) => string.Concat(cells.Select((cell, column) =>
        $"<{tag}{(Remarks.Contains(column) ? " class=\"remark\"" : Left.Contains(column) ? "" : " class=\"number\"")}>"
        + $"{HtmlPage.Escape(cell)}</{tag}>"));
}

internal enum RowStyle
{
    Plain,
    Absent,
    Failed,
}
