using System.Text.RegularExpressions;

namespace Chopsim.Amplifiers.Recordings.Text;

/// <summary>A column, from 0, with its heading split into a name and a unit. Either may be empty.</summary>
internal sealed record TextColumn(int Number, string Name, string Unit)
{
    public string Label => Name.Length > 0 ? Name : $"column {Number + 1}";
}

/// <summary>Finds the rows of names and units above a table.</summary>
internal static partial class TextHeadings
{
    /// <summary>Every column of the table, named where the file names it.</summary>
    public static TextColumn[] Read(TextHead head)
    {
        int width = head.Data.CountBy(row => row.Cells.Length).MaxBy(count => count.Value).Key;
        var rows = head.Preamble.Select(row => head.Separator == RowReader.Blanks ? Rejoined(row, width) : row).Reverse()
            .ToList();
        bool CanHead(TextRow row) => Spans(row, head) && (head.Separator != RowReader.Blanks || row.Cells.Length == width);

        TextRow? units = rows.Count > 0 && CanHead(rows[0]) && IsUnits(rows[0], head) ? rows[0] : null;
        var above = rows.Skip(units is null ? 0 : 1).ToList();
        // Settings may come between the names and the data; a row that names the time column is then still recognised.
        TextRow? names = above.Count > 0 && CanHead(above[0]) && IsNames(above[0], head)
            ? above[0]
            : above.Find(row => CanHead(row) && NamesTime(Split(0, row[head.ValueColumns[0]]).Name)
                && !row.Cells.Any(TextCell.IsValue));
        if (names is null && units is not null)
            return [.. Enumerable.Range(0, width).Select(column => OwnName(Split(column, units[column]), units[column]))];
        return [.. Enumerable.Range(0, Math.Max(width, names?.Cells.Length ?? 0)).Select(column =>
        {
            var heading = Split(column, names?[column] ?? "");
            return units?[column] is { } unit && !TextCell.IsMissing(unit) ? heading with { Unit = Bare(unit) } : heading;
        })];
    }

    public static bool NamesTime(string name) => TimeName().IsMatch(name);

    public static bool NamesIndex(string name) => IndexName().IsMatch(name);

    private static bool IsUnit(string text) =>
        (Units.Volts(text) ?? Units.Seconds(text)) is not null || OtherUnit().IsMatch(text);

    private static string Bare(string unit) => unit.Trim('(', ')', '[', ']', ' ');

    private static TextColumn OwnName(TextColumn column, string cell) =>
        IsUnit(Bare(cell)) ? column with { Name = cell, Unit = Bare(cell) } : column;

    // Only an index may go without a heading.
    private static bool Spans(TextRow row, TextHead head) =>
        head.ValueColumns.Skip(1).Count(column => row[column] != "") * 2 >= head.ValueColumns.Length - 1
        && head.ValueColumns.Any(column => row[column] != "");

    private static bool IsUnits(TextRow row, TextHead head)
    {
        string[] cells = [.. head.ValueColumns.Select(column => Bare(row[column])).Where(cell => !TextCell.IsMissing(cell))];
        // "II,V" names two ECG leads, and "s,CH1" a time and a channel.
        int known = cells.Count(IsUnit), times = cells.Count(cell => Units.Seconds(cell) is not null || NamesIndex(cell));
        int axes = cells.Count(cell => !IsUnit(cell)
            && (NamesTime(cell) || NamesIndex(cell) || cell.Contains(':') || cell.EndsWith(" sec", StringComparison.Ordinal)));
        return known > times && (known + axes == cells.Length || 2 * known > cells.Length) || known == cells.Length;
    }

    // "Sample rate,250" and "Patient: X" are settings, but Keysight's "x-axis,1,2" names channels.
    private static bool IsNames(TextRow row, TextHead head)
    {
        string lead = Split(0, row[head.ValueColumns[0]]).Name;
        if (NamesTime(lead) || NamesIndex(lead) || lead == "")
            return true;
        string[] cells = [.. head.ValueColumns.Select(column => row[column])];
        bool setting = cells.Any(cell => TextCell.IsValue(cell) || cell.Contains('=') || cell.EndsWith(':'));
        bool remark = row.IsComment && (row.Cells.Length == 1 && lead.Contains(' ') || lead.Contains(':'));
        // Between blanks, a title may have as many words as the table has columns; an empty line below gives it away.
        bool title = head.Separator == RowReader.Blanks && row.Line == head.Preamble[^1].Line
            && row.Line + 1 < head.FirstLine && !cells.Any(cell => Split(0, cell).Unit != "");
        return !setting && !remark && !title;
    }

    // Between blanks, "Time (s)" falls into two cells.
    private static TextRow Rejoined(TextRow row, int width)
    {
        if (width == 1)
            return row with { Cells = [string.Join(' ', row.Cells)] };
        List<string> cells = [];
        foreach (string cell in row.Cells)
        {
            if (row.Cells.Length > width && cells.Count > 0 && (cell is ['(' or '[', ..] || TextCell.IsNumber(cell)))
                cells[^1] += " " + cell;
            else
                cells.Add(cell);
        }
        return row with { Cells = [.. cells] };
    }

    private static TextColumn Split(int column, string heading)
    {
        heading = heading.Replace('（', '(').Replace('）', ')');
        // The apostrophe with which CSV writers keep a heading from being a formula.
        if (heading is ['\'', .. var rest] && rest.TrimStart() is ['=' or '+' or '-' or '@', ..])
            heading = rest;
        if (UnitInBrackets().Match(heading) is { Success: true } brackets && IsUnit(brackets.Groups["unit"].Value.Trim()))
            return new(column, brackets.Groups["name"].Value.Trim(), brackets.Groups["unit"].Value.Trim());
        if (UnitAsSuffix().Match(heading) is { Success: true } suffix)
        {
            var (name, joint, unit) =
                (suffix.Groups["name"].Value.Trim(), suffix.Groups["joint"].Value, suffix.Groups["unit"].Value);
            bool lead = unit is "V" or "v" && (joint == " " || name.EndsWith("lead", StringComparison.OrdinalIgnoreCase));
            if (Units.Volts(unit) is not null && !lead && !unit.Equals("voltage", StringComparison.OrdinalIgnoreCase)
                || Units.Seconds(unit) is not null && NamesTime(name))
            {
                return new(column, name, unit);
            }
        }
        // A simulator's v(out) and Rigol's CH1V are in volts.
        return new(column, heading, heading is ['v' or 'V', '(', .., ')'] or ['C', 'H', >= '1' and <= '8', 'V'] ? "V" : "");
    }

    [GeneratedRegex(@"^(?<name>.*)[(\[](?<unit>[^()\[\]]+)[)\]]$", RegexOptions.Singleline)]
    private static partial Regex UnitInBrackets();

    [GeneratedRegex(@"^(?<name>.+?)(?<joint> in |[_/ ])\s?(?<unit>\p{L}+)$")]
    private static partial Regex UnitAsSuffix();

    [GeneratedRegex(@"^(t|x-axis|(elapsed|relative|unix)?[ _]?time[ _]?(stamps?)?|elapsed|"
        + "date[ _/]?time|time and date|zeit|temps|tiempo|tempo|tijd)$", RegexOptions.IgnoreCase)]
    private static partial Regex TimeName();

    [GeneratedRegex(@"^(#|n|nr|no\.?|idx|index|row|sequence|counter|samples?[ _]?(#|index|number|no\.?|count)?|"
        + "sample interval|unnamed: 0)$", RegexOptions.IgnoreCase)]
    private static partial Regex IndexName();

    [GeneratedRegex(@"^(sequence|[mµμunp]?a|amperes?|m?w|mmhg|k?pa|k?hz|g|%|°c|degc|bpm|counts?|adu|lsb|nu|"
        + @"a\.?u\.?|db[mv]?|k?ohms?)$", RegexOptions.IgnoreCase)]
    private static partial Regex OtherUnit();
}
