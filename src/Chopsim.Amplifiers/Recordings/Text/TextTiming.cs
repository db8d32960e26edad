namespace Chopsim.Amplifiers.Recordings.Text;

/// <summary>Settles a text file's rate and gaps from its time column, its counter, its settings and the user's options.</summary>
internal sealed class TextTiming(string path, TextLayout layout, RecordingOptions options, Action<string> warn)
{
    // An OpenBCI counter wraps every second; a longer silence shows on the computer's clock.
    private const double PauseSeconds = 1;
    private const int MostGaps = 1_000_000;

    private readonly TimeColumn times = new();
    private readonly SampleCounter? counter = layout is { Time: null, Index: { } index } ? new(layout, index) : null;
    private readonly List<(long Row, double Samples, double Seconds)> losses = [];
    private double lastStamp = double.NaN;

    public void Add(SampleRows table, long row)
    {
        if (layout.Time is { } time)
        {
            times.Add(table.Time(time), TextCell.Precision(table[time], layout.Head.Style.Mark), table.Location);
        }
        else if (counter is not null)
        {
            double lost = counter.Lost(table.Number(layout.Index!)), pause = Pause(table);
            if (lost > 0 || pause > 0)
                losses.Add((row, lost, pause));
            RequireFewGaps(losses.Count);
        }
    }

    /// <summary>The rate, and the seconds lost before certain rows. A refusal ends with <paramref name="alsoAsk"/>.</summary>
    public (double Rate, List<(long Row, double Seconds)> Gaps) Resolve(string alsoAsk)
    {
        double? stated = options.Rate ?? layout.Settings.Rate;
        if (layout.Time is { } time)
            return FromTimes(time, stated, alsoAsk);
        if (stated is not { } rate)
        {
            throw new InputException(
                $"{path}: there is no stated rate and no time column. Give --rate in hertz, or --time-column.{alsoAsk}");
        }
        if (layout.Settings.Rate is { } own && !Agree(own, rate))
            warn($"--rate {rate:G6} replaces the {own:G6} Hz that the file states.");
        if (counter is { IsUsable: false })
            warn($"'{layout.Index!.Label}' does not count evenly, so lost samples cannot be seen.");
        else if (counter is { Restarts: > 0 })
            warn($"'{layout.Index!.Label}' repeats or restarts {counter.Restarts} time(s); samples lost there cannot be seen.");
        return (rate, [.. losses.Select(loss => (loss.Row, Math.Max(loss.Samples, Math.Round(loss.Seconds * rate) - 1) / rate))
            .Where(gap => gap.Item2 > 0)]);
    }

    private static bool Agree(double a, double b, double tolerance = 0) => Math.Abs(a / b - 1) <= 1e-3 + tolerance;

    private double Pause(SampleRows table)
    {
        if (layout.HostClock is not { } column || TextCell.IsMissing(table[column]))
            return 0;
        // Unix time, in seconds or milliseconds; a row written before the first packet has 0.
        double stamp = table.Time(column), before = lastStamp;
        lastStamp = stamp > 1e11 ? stamp / 1000 : stamp;
        return before > 0 && lastStamp - before > PauseSeconds ? lastStamp - before : 0;
    }

    private (double, List<(long, double)>) FromTimes(TextColumn time, double? stated, string alsoAsk)
    {
        times.Classify();
        var gaps = times.MayHaveGaps ? FindGaps(time) : [];
        var (step, uncertainty) = times.Fit(gaps);
        double? unit = UnitOf(time) ?? UnitMatching(stated, step);
        double rate;
        if (times.Fault is { } fault)
        {
            string mean = step > 0 && unit is not null ? $" (their mean rate is {1 / (step * unit):G6} Hz)" : "";
            string cause = $"in '{time.Label}', {fault}. To take the rows as evenly spaced{mean}, give --rate.{alsoAsk}";
            rate = options.Rate
                ?? throw (times.FaultAt is { } at ? new InputException(at, cause) : new InputException($"{path}: {cause}"));
            string placed = fault.Replace(" here", $" at line {times.FaultAt?.Line}");
            warn($"in '{time.Label}', {placed}; the rows are taken as evenly spaced.");
        }
        else
        {
            if (unit is null && stated is null)
                unit = AssumeSeconds(time, step, alsoAsk);
            double measured = 1 / (step * unit) ?? stated!.Value;
            bool agrees = stated is { } own && Agree(own, measured, uncertainty);
            rate = options.Rate ?? (agrees ? stated!.Value : TimeColumn.Simplest(measured, uncertainty));
            if (stated is not null && !agrees)
                warn($"'{time.Label}' gives {measured:G6} Hz, not the stated {stated:G6} Hz; {rate:G6} Hz is used.");
        }
        return (rate, [.. gaps.Select(gap => (gap.Row, GapSamples((gap.After - gap.Before) / step - 1) / rate))]);
    }

    // Rounded times give a whole number of lost rows only roughly.
    private static double GapSamples(double samples) =>
        samples > 0.7 && Math.Abs(samples - Math.Round(samples)) < 0.3 ? Math.Round(samples) : samples;

    private double? UnitOf(TextColumn time) => layout.IsClock(time) ? 1
        : new[] { options.TimeUnit, time.Unit, time.Name, layout.Settings.TimeUnit }
            .Select(unit => Units.Seconds(unit ?? "")).FirstOrDefault(seconds => seconds is not null);

    private static double? UnitMatching(double? rate, double step) =>
        new double?[] { 1, 1e-3, 1e-6, 1e-9 }.FirstOrDefault(unit => rate * step * unit is > 0.03 and < 30);

    // In milliseconds, a step below 0.02 would be over 50 kHz from a program that counts in milliseconds, which is rare.
    private double AssumeSeconds(TextColumn time, double step, string alsoAsk)
    {
        if (step > 0.0201)
        {
            throw new InputException($"{path}: '{time.Label}' advances by {step:G6} a row, in no stated unit. " +
                $"Give --time-unit s, --time-unit ms or --time-unit us, or give --rate.{alsoAsk}");
        }
        warn($"'{time.Label}' is taken as time in seconds. If it is not, give --time-unit or --time-column.");
        return 1;
    }

    private List<(long Row, double Before, double After)> FindGaps(TextColumn time)
    {
        List<(long, double, double)> gaps = [];
        using var table = new SampleRows(path, layout);
        double before = 0;
        for (long row = 0; table.Read(); row++)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            double after = table.Time(time);
            if (row > 0 && times.IsGap(before, after))
                gaps.Add((row, before, after));
            RequireFewGaps(gaps.Count);
            before = after;
        }
        return gaps;
    }

    private void RequireFewGaps(int count)
    {
        if (count > MostGaps)
            throw new InputException($"{path}: the recording has more than the limit of {MostGaps} gaps.");
    }
}
