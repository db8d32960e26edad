using System.Globalization;
using Chopsim.Results;

namespace Chopsim.Cli.Reports;

/// <summary>Writes RFC 4180 tables that a spreadsheet opens without running any of their text.</summary>
internal static class Csv
{
    public static void Write(string path, IEnumerable<string> headings, IEnumerable<IEnumerable<CsvCell>> rows) =>
        OutputFile.WriteText(path, file =>
        {
            foreach (IEnumerable<CsvCell> row in rows.Prepend(headings.Select(heading => (CsvCell)heading)))
                file.WriteLine(string.Join(',', row.Select(cell => cell.Text)));
        });
}

/// <summary>A number or a text as it stands in the file. A number that does not exist is empty.</summary>
internal readonly record struct CsvCell(string Text)
{
    public static implicit operator CsvCell(double? value) =>
        new(value is { } number && double.IsFinite(number) ? (number + 0.0).ToString("R", CultureInfo.InvariantCulture) : "");

    public static implicit operator CsvCell(string text)
    {
        text = Reports.Text.Printable(text);
        // A leading apostrophe keeps a spreadsheet from taking the text for a formula.
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..])
            text = "'" + text;
        return new CsvCell(text.AsSpan().ContainsAny(",;\"\n\t")
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text);
    }
}
