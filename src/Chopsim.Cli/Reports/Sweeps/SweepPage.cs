using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Variation;

namespace Chopsim.Cli.Reports.Sweeps;

/// <summary>A sweep's page: its plots, then the tables that the terminal shows.</summary>
internal static class SweepPage
{
    private const int MostSeries = 6, MostBars = 8;

    private static readonly FigureDefinition[] Tiled =
        [FigureTable.Noise, FigureTable.Power, FigureTable.Offset, FigureTable.Ripple, FigureTable.Cmrr];

    public static HtmlPage Build(SweepView view, IReadOnlyList<string> warnings)
    {
        var page = new HtmlPage("sweep", view.Title, view.Summary);
        page.AddTiles(Tiles(view));
        if (view.Count(RunStatus.Failed) + view.Count(RunStatus.Unstable) is > 0 and int troubled)
            page.AddNotices([$"Unstable or failed: {SweepView.Counted(troubled, "run")}, listed at the end."], severe: true);
        page.AddNotices(warnings);
        page.AddParagraph(string.Join(' ', view.Sweep.Notes.Append(view.Verdict)));
        AddPlots(page, "Across the sweep", view.Headline.Select(figure => Trend(view, figure)));
        if (view.HasSamples)
        {
            AddPlots(page, "Distributions", view.Headline.Select(figure => Histogram(view, figure)));
            AddPlots(page, "Largest influences", view.Headline.Select(figure => Influences(view, figure)));
        }
        foreach (SweepTable table in view.Tables())
        {
            var html = new HtmlTable(table.Headings) { Left = table.Left };
            foreach (var (index, row) in table.Rows.Index())
                html.Add(table.IsFailed(index) ? RowStyle.Failed : RowStyle.Plain, row);
            page.AddHeading(table.Title);
            page.AddTable(html);
        }
        return page;
    }

    private static void AddPlots(HtmlPage page, string heading, IEnumerable<Plot?> plots)
    {
        if (plots.OfType<Plot>().ToArray() is not [_, ..] drawn)
            return;
        page.AddHeading(heading);
        page.AddPlots(drawn);
    }

    private static IEnumerable<(string, string)> Tiles(SweepView view)
    {
        if (view.Compliance?.Yield() is { } yield)
            yield return view.HasSamples ? ("Yield", SweepView.Percent(yield.Fraction))
                : ("Points that pass", $"{yield.Passed} of {yield.Total}");
        foreach (Figure figure in view.Headline.Where(figure => Tiled.Contains(figure.Definition)))
            yield return ($"{figure.Label}, worst", figure.Format(view.Results.Statistics(figure.Name).WorstReading));
    }

    private static string Name(string kind, Figure figure) =>
        $"{kind}-{string.Concat(figure.Name.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-'))}";

    private static PlotAxis Axis(Figure figure) => new(figure.Label, figure.Unit is "%" or "m²" ? "" : figure.Unit);

    /// <summary>
    /// The figure against the axis with the most values, a line for each setting of the others; with corners alone, dots.
    /// </summary>
    private static Plot? Trend(SweepView view, Figure figure)
    {
        IReadOnlyList<SweepPoint> points = view.Sweep.Points;
        double[] values = [.. view.Points.Select(point => view.Results.Statistics(figure.Name, point).PercentileReading(50))
            .Select(median => median.Reported ?? double.NaN)];
        if (points.Count == 1 || !values.Any(double.IsFinite))
            return null;
        string caption = view.HasSamples ? "The samples' median." : "";
        var (axis, count) = points[0].Values.Select((_, i) =>
            (i, Count: points.DistinctBy(point => point.Values[i].Value).Count())).OrderBy(each => each.Count).LastOrDefault();
        if (count < 2)
        {
            return new(Name("trend", figure), figure.Label, new("Corner, in the order given"), Axis(figure),
                [new(figure.Label, [.. view.Points.Select(point => point + 1.0)], values,
                    SeriesStyle.Points) { Labels = [.. points.Select(point => point.Label)] }])
            { Caption = $"{caption} From the left: {string.Join(", ", points.Select(point => point.Corner))}." };
        }
        double X(int point) => points[point].Values[axis].Value;
        var lines = view.Points.OrderBy(X).GroupBy(
            point => (points[point] with { Values = [.. points[point].Values.Where((_, i) => i != axis)] }).Label).ToArray();
        string name = points[0].Values[axis].Key;
        bool wide = view.Points.Min(X) > 0 && view.Points.Max(X) >= 30 * view.Points.Min(X);
        PlotAxis x = name == SweepPoint.TemperatureAxis ? new("Temperature", "°C") : new(name, "", wide);
        PlotSeries[] series = lines.Length <= MostSeries
            ? [.. lines.Select(line => new PlotSeries(line.Key.Length > 0 ? line.Key : figure.Label, [.. line.Select(X)],
                [.. line.Select(point => values[point])]))]
            : [new(figure.Label, [.. view.Points.Select(X)], values,
                SeriesStyle.Points) { Labels = [.. points.Select(point => point.Label)] }];
        return new(Name("trend", figure), figure.Label, x, Axis(figure), series) { Caption = caption };
    }

    private static Plot? Histogram(SweepView view, Figure figure)
    {
        bool apart = view.Sweep.Points.Count is > 1 and <= MostSeries;
        PlotSeries[] series =
        [
            .. from point in apart ? view.Points.Select(each => (int?)each) : [null]
               let bins = view.Results.Statistics(figure.Name, point).Histogram()
               where bins.Count > 0
               select new PlotSeries(point is { } index ? view.Sweep.Points[index].Label : "Samples",
                   [.. bins.SelectMany(bin => new[] { bin.From, bin.From, bin.To, bin.To })],
                   [.. bins.SelectMany(bin => new double[] { 0, bin.Count, bin.Count, 0 })]),
        ];
        if (series.Length == 0)
            return null;
        double low = series.Min(each => each.X[0]), high = series.Max(each => each.X[^1]), width = high - low;
        bool either = figure.Definition?.Better == Better.NearerZero;
        // A limit far from every sample would squeeze the histogram into a line.
        double[] limits = [.. (view.Compliance?.Requirements ?? []).Where(each => each.Figure == figure.Name)
            .SelectMany(each => new[] { each.Minimum, each.Maximum, either ? -each.Maximum : null })
            .OfType<double>()
            .Where(limit => limit > low - 2 * width && limit < high + 2 * width)];
        PlotAxis x = Axis(figure) with
        {
            Range = (limits.Append(low).Min() - width / 20,
            limits.Append(high).Max() + width / 20)
        };
        return new(Name("histogram", figure), figure.Label, x, new("Samples") { Range = (0, null) }, series)
        {
            Caption = (view.Sweep.Points.Count > MostSeries ? "All points together. " : "")
                + (view.Results.Statistics(figure.Name).Bounded is > 0 and int bounded
                    ? $"{bounded} are drawn at their bound." : ""),
            Spans = [.. limits.Select(limit => new PlotSpan(limit, limit, "limit"))],
        };
    }

    private static Plot? Influences(SweepView view, Figure figure)
    {
        int point = view.WorstPoint(figure);
        Influence[] found = [.. view.Influences(figure, point).Take(MostBars)];
        return found.Length == 0 ? null : new(Name("influences", figure), figure.Label,
            new("Share of the variance", "%"), new("Draw"),
            [new("Share", [.. found.Select(each => 100 * each.Share)], [.. found.Select((_, row) => (double)row)],
                SeriesStyle.Bars) { Labels = [.. found.Select(each => each.Draw)] }])
        { Caption = view.Sweep.Points.Count > 1 ? $"Fitted, at {view.Sweep.Points[point].Label}." : "Fitted." };
    }
}
