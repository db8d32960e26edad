using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Variation;

namespace Chopsim.Cli.Reports.Sweeps;

/// <summary>A titled table of words.</summary>
internal sealed record SweepTable(string Title, string[] Headings, int[] Left, IReadOnlyList<string[]> Rows)
{
    /// <summary>Whether a row, by its index, is of a run that does not pass.</summary>
    public Func<int, bool> IsFailed { get; init; } = _ => false;
}

/// <summary>A sweep's results as words, the same in the terminal and on the page.</summary>
/// <param name="results">A whole sweep, or one sample of it.</param>
/// <param name="compliance">Null without a specification.</param>
/// <param name="named">The figures that were asked for by name.</param>
internal sealed class SweepView(SweepResults results, SweepCompliance? compliance, IReadOnlyList<string> named)
{
    private const int MostWarnings = 20, MostInfluences = 4;

    /// <summary>A deviation below this share of the mean is rounding error.</summary>
    private const double Rounding = 1e-10;

    private readonly Dictionary<(string, int), IReadOnlyList<Influence>> influences = [];

    public SweepResults Results => results;

    public SweepCompliance? Compliance => compliance;

    public SweepDescription Sweep => results.Description;

    public bool HasSamples => Sweep.Samples > 0;

    public IEnumerable<int> Points => Enumerable.Range(0, Sweep.Points.Count);

    public string Title => Sweep.Title.Trim() is ['*', ..] or [] ? "Sweep" : Sweep.Title.Trim();

    public string Summary => (HasSamples ? $"{Counted(Sweep.Samples, "sample")} from seed {Sweep.Seed}" : "The datasheet")
        + (Sweep.Axes.Count > 0 ? $" at {Counted(Sweep.Points.Count, "point")} of {string.Join(" × ", Sweep.Axes)}" : "")
        + $". Of {Counted(results.Runs.Count, "run")}, {Count(RunStatus.Unstable)} unstable "
        + $"and {Count(RunStatus.Failed)} failed.";

    /// <summary>The figures that have a value or a bound in some run.</summary>
    public IReadOnlyList<Figure> Measured => field ??=
        [.. Sweep.Figures.Where(figure => results.Runs.Any(run => run.Fill(figure).Reading.Representative is not null))];

    /// <summary>The figures that get a column, a table or a plot of their own.</summary>
    public IEnumerable<Figure> Headline => Measured.Where(figure => named.Contains(figure.Name)
        || compliance?.Requirements.Any(each => each.Figure == figure.Name) == true
            || (named.Count == 0 && figure.Definition is not { IsDetail: true }));

    /// <summary>Each warning once, with where it arose unless that is at every point.</summary>
    public IEnumerable<string> Warnings
    {
        get
        {
            string[] all = [.. results.Runs.SelectMany(run => run.Warnings.Select(text => (run, text)))
                .GroupBy(each => each.text, each => each.run)
                .Select(runs => runs.Count(run => run.Sample == 0) == Sweep.Points.Count ? runs.Key
                    : $"{Label(runs.First())}{(runs.Count() > 1 ? $" and {Counted(runs.Count() - 1, "other run")}" : "")}"
                        + $": {runs.Key}")];
            return all.Length <= MostWarnings ? all : [.. all[..MostWarnings],
                $"{all.Length - MostWarnings} more warnings are with their runs, in --json and --out."];
        }
    }

    /// <summary>The overall yield in a sentence; null without a specification.</summary>
    public string? Verdict => compliance?.Yield() is not { } yield ? null
        : !HasSamples ? $"{yield.Passed} of {Counted(yield.Total, "point")} meet the specification."
        : $"Yield {Percent(yield.Fraction)} ({Interval(yield)} at {Percent(Yield.Confidence)} confidence): {yield.Passed} of "
            + $"{Counted(yield.Total, "sample")} meet the specification{(Sweep.Points.Count > 1 ? " at every point" : "")}.";

    public static string Counted(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    public static string Percent(double share) => share is > 0.999 and < 1 ? $"{100 * share:0.####} %" : $"{100 * share:0.#} %";

    public static string Value(Figure figure, double? value) => value is not { } number || double.IsNaN(number) ? "–"
        : figure.Format(number);

    public static string Value(Figure figure, SweepRun? run) => run is null ? "–" : figure.Format(run.Fill(figure).Reading);

    public int Count(RunStatus status) => results.Runs.Count(run => run.Status == status);

    public string Label(SweepRun run) => Sweep.Label(run.Point, run.Sample);

    /// <summary>The point whose spread is explained: the one that holds the figure's worst run.</summary>
    public int WorstPoint(Figure figure) => results.Statistics(figure.Name).Worst?.Point ?? 0;

    public IReadOnlyList<Influence> Influences(Figure figure, int point) =>
        influences.TryGetValue((figure.Name, point), out var known)
        ? known
        : influences[(figure.Name, point)] = results.Influences(figure.Name, point);

    public string Outcome(SweepRun run) => run.Status != RunStatus.Ok ? run.Status.ToString().ToLowerInvariant()
        : compliance is null ? ""
        : compliance.Passes(run) ? "pass"
        : string.Join("; ", Listed("misses", compliance.Missed(run).Except(compliance.Undetermined(run)))
            .Concat(Listed("undetermined:", compliance.Undetermined(run))));

    /// <summary>Every table that has rows, in reading order.</summary>
    public IEnumerable<SweepTable> Tables()
    {
        IEnumerable<SweepTable> main = !HasSamples ? [PointTable(), RangeTable()]
            : Sweep.Points.Count == 1
                ? [SpreadTable("Monte Carlo", "Figure", Measured.Select(figure => (figure.Label, figure, 0))), InfluenceTable()]
            : [.. Headline.Select(figure =>
                SpreadTable(figure.Label, "Point", Points.Select(point => (Sweep.Points[point].Label, figure, point)))),
                RangeTable(), InfluenceTable()];
        return main.Append(ChannelTable()).Concat(YieldTables()).Concat([BoundTable(), AbsenceTable(), TroubleTable()])
            .Where(table => table.Rows.Count > 0);
    }

    private static string[] Listed(string verb, IEnumerable<Requirement> limits) =>
        limits.Any() ? [$"{verb} {string.Join(", ", limits.Select(each => each.Figure))}"] : [];

    private static string Interval(Yield yield) => $"{Percent(yield.Low)} to {Percent(yield.High)}";

    // Runs that count at a bound spread further than it shows.
    private static string Deviation(FigureStatistics spread) => spread.Bounded == spread.Values.Count ? "–"
        : (spread.Bounded > 0 && double.IsInfinity(spread.MeanReading.Most - spread.MeanReading.Least) ? "> " : "")
            + Deviation(spread.Figure, spread.Deviation < Rounding * Math.Abs(spread.Mean) ? 0 : spread.Deviation);

    private static string Deviation(Figure figure, double deviation) =>
        double.IsNaN(deviation) || figure.Unit is not ("" or "dB" or "°")
        ? Value(figure, deviation)
        : $"{(deviation is > 0 and < 1e-4 ? $"{deviation:0.0e0}" : $"{deviation:G3}")} {figure.Unit}".TrimEnd();

    private SweepTable PointTable() => new("Points", [.. Sweep.Axes, .. Headline.Select(figure => figure.Name), ""],
        [0, Sweep.Axes.Count + Headline.Count()],
        [.. results.Runs.Select(run => (string[])[.. Sweep.Points[run.Point].Cells,
            .. Headline.Select(figure => Value(figure, run)), Outcome(run)])])
    {
        IsFailed = row => !(compliance?.Passes(results.Runs[row]) ?? results.Runs[row].Status == RunStatus.Ok),
    };

    private SweepTable RangeTable() => new("Over all runs", ["Figure", "Least", "Greatest", "Worst", "At"], [0, 4],
    [
        .. Measured.Select(figure => results.Statistics(figure.Name)).Select(spread => new[]
        {
            spread.Figure.Label, spread.Figure.Format(spread.PercentileReading(0)),
            spread.Figure.Format(spread.PercentileReading(100)), spread.Figure.Format(spread.WorstReading),
            spread.Worst is null ? "" : Label(spread.Worst),
        }),
    ]);

    private SweepTable SpreadTable(string title, string heading, IEnumerable<(string Label, Figure Figure, int Point)> rows) =>
        new(title, [heading, "Nominal", "Mean", "Deviation", "5 %", "Median", "95 %", "Worst", "Sample"], [0],
        [
            .. from row in rows
               let spread = results.Statistics(row.Figure.Name, row.Point)
               select new[]
               {
                   row.Label, Value(row.Figure, results.Nominal(row.Point)), row.Figure.Format(spread.MeanReading),
                       Deviation(spread),
                   row.Figure.Format(spread.PercentileReading(5)), row.Figure.Format(spread.PercentileReading(50)),
                   row.Figure.Format(spread.PercentileReading(95)), row.Figure.Format(spread.WorstReading),
                   $"{spread.Worst?.Sample}",
               },
        ]);

    private SweepTable InfluenceTable() => new(
        $"What explains the spread{(Sweep.Points.Count > 1 ? " at each figure's worst point" : "")} "
            + "(fitted shares of the variance)",
        ["Figure", "Explained", "Largest draws"], [0, 2],
        [
            .. from figure in Headline
               let found = Influences(figure, WorstPoint(figure))
               let spread = results.Statistics(figure.Name, WorstPoint(figure))
               where found.Count > 0 || spread.Deviation > 1e-4 * Math.Abs(spread.Mean)
               let largest = found.Where((each, i) => i == 0 || each.Share >= 0.005).Take(MostInfluences)
               select new[]
               {
                   figure.Label, $"{100 * found.Sum(each => each.Share):0} %",
                   string.Join(", ", largest.Select(each => $"{each.Draw} {100 * each.Share:0} %")
                       .DefaultIfEmpty("none stands out in so few samples")),
               },
        ]);

    private IEnumerable<SweepTable> YieldTables()
    {
        if (compliance is null)
            yield break;
        string[] headings = HasSamples ? ["Pass", "Yield", $"{Percent(Yield.Confidence)} interval"] : ["Pass"];
        string[] Cells(Yield yield) => HasSamples ? [$"{yield.Passed} of {yield.Total}", Percent(yield.Fraction),
            Interval(yield)] : [$"{yield.Passed} of {yield.Total}"];
        yield return new("Specification", ["Figure", "Limit", .. headings], [0, 1],
            [.. compliance.Requirements
                .Select(each => (string[])[each.Label, each.ToString(), .. Cells(compliance.Yield(requirement: each))])]);
        if (HasSamples && Sweep.Points.Count > 1)
            yield return new("Yield by point", ["Point", .. headings], [0],
                [.. Points.Select(point => (string[])[Sweep.Points[point].Label, .. Cells(compliance.Yield(point))])]);
    }

    private SweepTable ChannelTable()
    {
        int[] channels = [.. Enumerable.Range(0, results.ChannelCount)];
        return new("The worst of each channel", ["Figure", .. channels.Select(channel => $"Channel {channel + 1}")], [0],
        [
            .. from figure in Headline
               where figure.Definition is not null && results.Runs.Any(run => run.Fill(figure).Channels.Count > 1)
               select (string[])[figure.Label, .. channels.Select(channel =>
                   figure.Format(results.StatisticsOf(figure.Definition!, channel: channel).WorstReading))],
        ]);
    }

    private SweepTable BoundTable() =>
        ReasonTable("Stable runs with only a bound, at which the statistics count them",
            reading => reading.Representative is not null);

    private SweepTable AbsenceTable() =>
        ReasonTable("Stable runs without a value, which the statistics leave out", reading => reading.Representative is null);

    // Unstable and failed runs have their own table. Most amplifiers have one channel and no marked loop, which needs no line.
    private SweepTable ReasonTable(string title, Func<Reading, bool> listed) => new(title, ["Figure", "Runs", "Reason"], [0, 2],
    [
        .. from figure in Sweep.Figures
           where figure.Definition?.Group is not (FigureGroups.Crosstalk or FigureGroups.Loops)
               || Measured.Contains(figure) || named.Contains(figure.Name)
           from reason in results.Population().Where(run => run.Status == RunStatus.Ok).Select(run => run.Fill(figure).Reading)
               .Where(reading => reading.Reported is null && listed(reading)).CountBy(reading => reading.Note)
           select new[] { figure.Label, $"{reason.Value}", reason.Key },
    ]);

    private SweepTable TroubleTable() => new("Unstable and failed runs", ["Run", "Status", "Cause"], [0, 1, 2],
        [.. results.Runs.Where(run => run.Status != RunStatus.Ok)
            .Select(run => new[] { Label(run), Outcome(run), run.Message.ReplaceLineEndings(" ") })]);
}
