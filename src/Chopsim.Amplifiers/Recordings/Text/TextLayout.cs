namespace Chopsim.Amplifiers.Recordings.Text;

/// <summary>Decides what each column of a text file is: time, a sample counter, or a channel.</summary>
internal sealed class TextLayout
{
    private readonly string path;

    public TextLayout(string path, RecordingOptions options)
    {
        this.path = path;
        Head = new TextHead(path, options);
        Settings = new TextSettings(Head);
        Columns = TextHeadings.Read(Head);
        var values = Columns.Where(column => Head.ValueColumns.Contains(column.Number)).ToList();
        if (Settings.IsOpenBci || values.Any(IsExg))
        {
            (IsOpenBci, Channels) = (true, OpenBciChannels(values));
            Index = values.Find(column => TextHeadings.NamesIndex(column.Name) || column is { Number: 0, Name: "" });
            // The computer stamps packets as they arrive, in bursts, so its clock shows pauses but not the rate.
            HostClock = values.Find(column => TextHeadings.NamesTime(column.Name) || IsClock(column));
            Time = options.TimeColumn is null ? null : Chosen(options.TimeColumn);
            return;
        }

        var axes = values.Where(column => IsTime(column, values) || IsIndex(column, values)).ToList();
        // Without headings, a rising last column is the time only if the first is not.
        if (axes is [{ Name: "" }, .., { Name: "" } last] && (axes.Count == values.Count || !IsIndex(axes[0], values)))
            axes.Remove(last);
        Index = axes.Find(column => IsIndex(column, values));
        var times = axes.Where(column => column != Index).ToList();
        Time = options.TimeColumn is null
            ? times.Find(column => !IsClock(column)) ?? times.FirstOrDefault()
            : Chosen(options.TimeColumn);
        if (options.TimeColumn is not null)
        {
            // The user's choice overrules guesses, but a column headed as time is still no channel.
            axes.RemoveAll(column => column.Name == "" && !IsClock(column));
            Index = axes.Contains(Index!) && Index != Time ? Index : null;
        }
        // A column that is empty in the first rows may fill up later.
        Channels = [.. Columns.Where(column => column != Time && !axes.Contains(column)
            && (values.Contains(column) || column.Name != "" && Head.Data.All(row => TextCell.IsMissing(row[column.Number]))))];
        TextColumns = [.. Columns.Except(values).Except(Channels).Where(column => column != Time && HoldsWords(column))];
    }

    public TextHead Head { get; }
    public TextSettings Settings { get; }
    public TextColumn[] Columns { get; }
    public TextColumn[] Channels { get; }

    /// <summary>Columns that hold words.</summary>
    public TextColumn[] TextColumns { get; } = [];

    public TextColumn? Time { get; }
    public TextColumn? Index { get; }
    public TextColumn? HostClock { get; }
    public bool IsOpenBci { get; }

    public bool IsClock(TextColumn column) => TextCell.TryClock(Head.Data[Head.Data.Count / 2][column.Number], out _);

    /// <summary>The differences between a column's first numbers.</summary>
    public double[] Steps(TextColumn column)
    {
        double[] numbers = [.. Head.Data
            .Select(row => TextCell.TryNumber(row[column.Number], Head.Style, out double x) ? x : double.NaN)
            .Where(double.IsFinite)];
        return [.. numbers.Zip(numbers.Skip(1), (before, after) => after - before)];
    }

    // Unnamed words to the left of the values are an oscilloscope's settings.
    private bool HoldsWords(TextColumn column) => column.Name != ""
        || column.Number > Head.ValueColumns[0] && Head.Data.Exists(row => !TextCell.IsMissing(row[column.Number]));

    private static bool IsExg(TextColumn column) => column.Name.StartsWith("EXG Channel", StringComparison.OrdinalIgnoreCase);

    // Older files have no headings: an index, the channels, then three accelerometer axes and the time.
    private TextColumn[] OpenBciChannels(List<TextColumn> values)
    {
        var named = values.Where(IsExg).ToList();
        int count = Settings.ChannelCount ?? values.Count(column => !IsClock(column)) switch { > 16 => 16, > 8 => 8, _ => 4 };
        return [.. (named.Count > 0 ? named : values.Skip(1).Take(count)).Select((column, i) => column with
        {
            Name = column.Name == "" ? $"EXG Channel {i}" : column.Name,
            Unit = column.Unit == "" ? "uV" : column.Unit,
        })];
    }

    private TextColumn? Chosen(string choice)
    {
        if (Array.Find(Columns, column => column.Name.Equals(choice, StringComparison.OrdinalIgnoreCase)) is { } named)
            return named;
        if (choice.Equals("none", StringComparison.OrdinalIgnoreCase))
            return null;
        return int.TryParse(choice, out int number) && number >= 1 && number <= Columns.Length
            ? Columns[number - 1]
            : throw new InputException($"{path}: --time-column takes a heading, a number from 1 to {Columns.Length}, or none; " +
                $"not '{choice}'.{Spelling.Suggest(choice, Columns.Select(column => column.Name))}");
    }

    private bool IsTime(TextColumn column, List<TextColumn> values)
    {
        if (IsClock(column) || TextHeadings.NamesTime(column.Name) && Units.Volts(column.Unit) is null)
            return true;
        bool suggested = Units.Seconds(column.Unit) is not null || Units.Seconds(column.Name) is not null
            || MayBeAxis(column, values);
        return suggested && Steps(column) is var steps && steps.All(step => step >= 0)
            && steps.Count(step => step > 0) > steps.Length / 20;
    }

    private bool IsIndex(TextColumn column, List<TextColumn> values)
    {
        bool named = TextHeadings.NamesIndex(column.Name) || TextHeadings.NamesIndex(column.Unit);
        if (!named && !(MayBeAxis(column, values) && Units.Seconds(column.Unit) is null))
            return false;
        double[] steps = Steps(column);
        return steps.All(double.IsInteger) && steps.Count(step => step == 1 || named && step > 0) > steps.Length * 0.6;
    }

    // Oscilloscopes call their time axis X, and so do accelerometers a channel; only the values can tell.
    private static bool MayBeAxis(TextColumn column, List<TextColumn> values)
    {
        bool outermost = column == values[0] || column == values[^1] && values[0].Name == "";
        bool suggestive = column.Name is "x" or "X" || column.Name == "" && outermost;
        return suggestive && values.Count > 1 && Units.Volts(column.Unit) is null;
    }
}
