using System.Text.RegularExpressions;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Recordings.Text;

internal sealed record TextRow(int Line, bool IsComment, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>
/// What the start of a text file shows of its shape: separator, decimal mark, the columns that hold values, and the row where
/// they begin. The later rows of the sample decide, since titles and settings come first.
/// </summary>
internal sealed partial class TextHead
{
    private const int SampledCharacters = 1 << 20, SampledRows = 2000;

    // In order of preference where they do equally well. ", " goes with decimal commas, as OpenBCI writes in some locales.
    private static readonly string[] Separators = ["\t", ";", "|", ", ", ",", RowReader.Blanks];

    public TextHead(string path, RecordingOptions options)
    {
        string text = Sample(path);
        var (separator, rows, score) = Separators.Select(candidate => (candidate, rows: Split(path, text, candidate)))
            .Select(trial => (trial.candidate, trial.rows, score: Score(trial.rows, trial.candidate, options)))
            .MaxBy(trial => trial.score);
        if (score == 0)
        {
            string where = rows.Count < SampledRows ? "" : $" in the first {SampledRows} rows";
            throw new InputException(text.AsSpan().ContainsAnyInRange('\0', '\x08')
                ? $"{path}: this is not text, EDF or BDF. If it is a WFDB signal file, its .hea header must lie beside it."
                : $"{path}: there are no rows of numbers{where}.");
        }
        if (separator == "," && options.DecimalMark is null && MayBeOneColumn(path, rows))
            (separator, rows) = (RowReader.Blanks, Split(path, text, RowReader.Blanks));
        Separator = separator;

        var body = Body(rows);
        bool Holds(int column) => body.Count(row => TextCell.IsValue(row[column])) > body.Count(row => IsText(row[column]));
        ValueColumns = [.. Enumerable.Range(0, body.Max(row => row.Cells.Length)).Where(Holds)];
        int first = ValueColumns.Length == 0 ? -1 : rows.FindIndex(row => IsData(row, body[^1]));
        if (first < 0)
            throw new InputException($"{path}: no column holds numbers throughout.");
        Preamble = rows[..first];
        Data = [.. rows[first..].Where(row => !row.IsComment && row.Cells.Any(TextCell.IsValue))];
        // A lone row may be a heading with digits in it, and is no recording in any case.
        if (Data.Count < 2)
            throw new InputException($"{path}: a recording needs at least two rows of numbers.");
        FirstLine = rows[first].Line;
        Style = options.DecimalMark is { } mark ? new(mark, true) : FindStyle(path);
    }

    public string Separator { get; }
    public NumberStyle Style { get; }
    public int[] ValueColumns { get; }
    public int FirstLine { get; }

    /// <summary>The rows above the data, without blank ones.</summary>
    public List<TextRow> Preamble { get; }

    /// <summary>The first rows of data.</summary>
    public List<TextRow> Data { get; }

    private static bool IsText(string cell) => !TextCell.IsMissing(cell) && !TextCell.IsValue(cell);

    private static string Sample(string path)
    {
        using var reader = TextFile.Open(path);
        char[] buffer = new char[SampledCharacters];
        var text = buffer.AsSpan(0, reader.ReadBlock(buffer));
        return (reader.Peek() >= 0 && text.LastIndexOfAny('\r', '\n') is > 0 and int end ? text[..end] : text).ToString();
    }

    private static List<TextRow> Split(string path, string text, string separator)
    {
        List<TextRow> rows = [];
        if (separator != RowReader.Blanks && !text.Contains(separator))
            return rows;
        using var reader = new RowReader(path, new StringReader(text), separator);
        while (rows.Count < SampledRows && reader.Read())
        {
            if (!reader.IsBlank)
                rows.Add(new TextRow(reader.Line, reader.IsComment, reader.ToArray()));
        }
        return rows;
    }

    private static List<TextRow> Body(List<TextRow> rows)
    {
        const int Enough = 100;
        var numeric = rows.Where(row => !row.IsComment && row.Cells.Any(TextCell.IsNumber)).TakeLast(2 * Enough).ToList();
        return numeric[(numeric.Count / 2)..];
    }

    /// <summary>The share of cells that come out as values.</summary>
    private static double Score(List<TextRow> rows, string separator, RecordingOptions options)
    {
        var body = Body(rows);
        string[] cells = [.. body.SelectMany(row => row.Cells).Where(cell => !TextCell.IsMissing(cell))];
        bool splits = separator == RowReader.Blanks || body.Count(row => row.Cells.Length > 1) > body.Count / 2;
        bool fits = separator switch
        {
            ", " => cells.Any(cell => cell.Contains(',')) && !cells.Any(cell => cell.Contains('.') && TextCell.IsNumber(cell)),
            "," => options.DecimalMark != ',' || cells.Any(cell => cell.Contains(',')) || body.Any(row => row.Cells.Length > 2),
            _ => true,
        };
        if (cells.Length == 0 || !splits || !fits)
            return 0;
        // A separator that finds numbers in only a title row or two has not found the table.
        double coverage = (double)rows.Count(row => row.Cells.Any(TextCell.IsNumber)) / rows.Count;
        return (double)cells.Count(TextCell.IsValue) / cells.Length * Math.Min(1, 4 * coverage);
    }

    // "12,5" is two whole numbers, or one with a decimal comma. A heading, a row without a comma or a counter tells which.
    private static bool MayBeOneColumn(string path, List<TextRow> rows)
    {
        var body = Body(rows);
        static bool Fits(TextRow row) => DecimalCommaNumber().IsMatch(string.Join(',', row.Cells));
        if (!body.All(Fits))
            return false;
        var heading = rows.TakeWhile(row => !Fits(row)).LastOrDefault(row => !row.IsComment);
        if (heading is not null)
            return heading.Cells.Length == 1;
        if (body.Any(row => row[1] is ['0', _, ..]))
            return true;
        double[] firsts = [.. body.Select(row => TextCell.TryNumber(row[0], new('.', false), out double value) ? value : 0)];
        if (firsts.Zip(firsts.Skip(1)).All(pair => pair.Second > pair.First))
            return false;
        throw new InputException(new SourceLocation(path, body[0].Line),
            $"'{string.Join(',', body[0].Cells)}' may be one number (give --decimal comma) or two (--decimal point).");
    }

    // A row that starts like the data counts as data even if a later cell is bad, so that the fault is reported, not skipped.
    private bool IsData(TextRow row, TextRow model)
    {
        if (row.IsComment)
            return false;
        string lead = row[ValueColumns[0]];
        int values = ValueColumns.Count(column => TextCell.IsValue(row[column]));
        bool anyText = ValueColumns.Any(column => IsText(row[column]));
        if (TextCell.IsValue(lead))
        {
            bool sameKind = TextCell.IsNumber(lead) == TextCell.IsNumber(model[ValueColumns[0]])
                || !TextCell.IsValue(model[ValueColumns[0]]);
            bool namesUnits = ValueColumns.Any(column => Units.Volts(row[column]) is not null);
            return sameKind && !namesUnits && (row.Cells.Length > 1 || model.Cells.Length == 1);
        }
        // pandas heads an unnamed table ",0,1,2".
        bool numbersColumns = lead == "" && row.Line == 1 && row.Cells.Skip(1).Index().All(cell => cell.Item == $"{cell.Index}");
        return !anyText && !numbersColumns && (values > 0 || ValueColumns.All(column => row[column] != ""));
    }

    private NumberStyle FindStyle(string path)
    {
        (TextRow Row, string Text)? point = null, comma = null, doubtful = null;
        foreach (var row in Data)
        {
            foreach (string cell in ValueColumns.Select(column => row[column]))
            {
                bool asPoint = TextCell.TryNumber(cell, new('.', true), out _),
                    asComma = TextCell.TryNumber(cell, new(',', true), out _);
                if (asPoint && !asComma)
                    point ??= (row, cell);
                else if (asComma && !asPoint)
                    comma ??= (row, cell);
                else if (asComma && cell.Contains(','))
                    doubtful ??= (row, cell);
            }
        }
        if (point is { } a && comma is { } b)
        {
            throw new InputException(new SourceLocation(path, Math.Max(a.Row.Line, b.Row.Line)),
                $"the file mixes decimal marks: '{a.Text}' on line {a.Row.Line} and '{b.Text}' on line {b.Row.Line}.");
        }
        if (point is null && comma is null && doubtful is var (where, text))
        {
            throw new InputException(new SourceLocation(path, where.Line),
                $"the comma in '{text}' may mark decimals or thousands. Give --decimal comma or --decimal point.");
        }
        return new(comma is null ? '.' : ',', (point ?? comma) is not null);
    }

    [GeneratedRegex(@"^[-+]?[0-9]+(,[0-9]+([eE][-+]?[0-9]+)?)?$")]
    private static partial Regex DecimalCommaNumber();
}
