namespace Chopsim.Amplifiers.Recordings.Text;

/// <summary>Reads a table with a row for each sample. Opening checks every row, so that reading meets no surprise.</summary>
internal sealed class TextRecording : Recording
{
    private readonly TextLayout layout;
    private readonly TextColumn[] columns;

    /// <summary>The rows that follow a gap, in step with <see cref="Recording.Gaps"/>.</summary>
    private readonly long[] rowsAfterGaps;

    public TextRecording(string path, RecordingOptions options) : base(path)
    {
        layout = new TextLayout(path, options);
        Format = layout.IsOpenBci ? "OpenBCI text" : "text";
        var timing = new TextTiming(path, layout, options, Warn);
        (long rows, columns) = Scan(timing, options.Cancellation);
        if (columns.Length == 0)
        {
            throw new InputException(
                $"{path}: no column but the time holds numbers. If that is a signal, give --time-column none.");
        }

        string[] units = [.. columns.Select((column, i) => options.UnitOr(column.Unit != "" ? column.Unit : StatedUnit(i)))];
        string question = units.All(unit => unit == "")
            ? " The file does not state the samples' unit. Give it with --unit V, --unit mV or --unit uV."
            : "";
        var (rate, gaps) = timing.Resolve(question);
        if (question != "")
            throw new InputException($"{path}:{question}");
        foreach (var column in columns.Where((_, i) => units[i] == ""))
            Warn($"'{column.Label}' has no unit, so it is not read as a voltage. If it is one, give --unit.");

        Channels = [.. columns.Select((column, i) => new RecordingChannel(i, column.Label, units[i], rate, rows))];
        rowsAfterGaps = [.. gaps.Select(gap => gap.Row)];
        List<RecordingGap> spans = [];
        double lost = 0;
        foreach (var (row, seconds) in gaps)
        {
            spans.Add(new RecordingGap(row / rate + lost, seconds));
            lost += seconds;
        }
        Gaps = spans;
    }

    private protected override IEnumerable<SampleBlock> ReadBlocks(int[] channels)
    {
        double[] scales = [.. channels.Select(channel => Units.Volts(Channels[channel].Unit) ?? 1)];
        var block = new SampleBlock(channels.Select(_ => BlockLength));
        using var table = new SampleRows(Name, layout);
        double lost = 0;
        int gap = 0;
        for (long row = 0; row < Channels[0].Samples;)
        {
            block.GapBefore = gap < Gaps.Count && rowsAfterGaps[gap] == row ? Gaps[gap++].Duration : 0;
            lost += block.GapBefore;
            block.Time = row / Channels[0].Rate + lost;
            int count = (int)Math.Min(BlockLength, (gap < Gaps.Count ? rowsAfterGaps[gap] : Channels[0].Samples) - row);
            for (int sample = 0; sample < count; sample++, row++)
            {
                if (!table.Read())
                    throw new InputException($"{Name}: the file has become shorter since it was opened.");
                for (int i = 0; i < channels.Length; i++)
                    block.Resize(i, count)[sample] = scales[i] * table.Number(columns[channels[i]]);
            }
            yield return block;
        }
    }

    private string StatedUnit(int channel) => layout.Settings.ValueUnits switch
    {
        var each when each.Length == columns.Length => each[channel],
        [var first, ..] all when all.All(unit => unit == first) => first,
        _ => "",
    };

    /// <summary>Counts the rows, and finds the channels that hold a number in any of them.</summary>
    private (long Rows, TextColumn[] Filled) Scan(TextTiming timing, CancellationToken cancellation)
    {
        using var table = new SampleRows(Name, layout);
        bool[] filled = new bool[layout.Channels.Length];
        bool[] expected = [.. layout.Channels.Select(column => layout.Head.ValueColumns.Contains(column.Number))];
        HashSet<TextColumn> wordy = [.. layout.TextColumns];
        long rows = 0;
        for (; table.Read(); rows++)
        {
            cancellation.ThrowIfCancellationRequested();
            timing.Add(table, rows);
            for (int i = 0; i < filled.Length; i++)
            {
                var column = layout.Channels[i];
                // A column that starts empty may turn out to hold remarks.
                if (expected[i] || TextCell.IsMissing(table[column])
                    || TextCell.TryNumber(table[column], layout.Head.Style, out _))
                    filled[i] |= !double.IsNaN(table.Number(column));
                else
                    wordy.Add(column);
            }
        }

        foreach (var column in wordy)
            Warn($"'{column.Label}' holds text, and is not a channel.");
        // Rigol's Start and Increment are settings that stand in the heading.
        foreach (var column in layout.Channels.Where((column, i) => !filled[i] && !wordy.Contains(column)
            && !TextCell.IsNumber(column.Unit)))
            Warn($"'{column.Label}' is empty, and is not a channel.");
        if (table.Footer is { } footer)
            Warn($"the text from line {footer.Line} on is not read.");
        if (layout.Time is null && layout.Index is null && table.InnerBlankRows + table.RepeatedHeadings > 0)
        {
            Warn($"{table.InnerBlankRows + table.RepeatedHeadings} blank or heading rows among the samples are skipped; " +
                "with no time column, a gap there cannot be seen. Write NaN for a missing sample.");
        }
        if (layout.Settings.Rows > rows)
            Warn($"the file may be truncated: it states {layout.Settings.Rows} samples, but holds {rows}.");
        return (rows, [.. layout.Channels.Where((column, i) => filled[i] && !wordy.Contains(column))]);
    }
}
