using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Cli.Reports.Designs;

/// <summary>A sized amplifier as a page, with the trade-offs around it.</summary>
internal static class DesignPage
{
    private static readonly (string Label, FigureDefinition Figure)[] Headlines =
    [
        ("Power", FigureTable.Power), ("Supply current", FigureTable.SupplyCurrent), ("Noise, rms", FigureTable.Noise),
        ("Input impedance", FigureTable.InputImpedance), ("Bandwidth", FigureTable.Lowpass),
    ];

    public static HtmlPage Build(DesignView view, IReadOnlyList<TradeOff> curves, IEnumerable<string> warnings)
    {
        var page = new HtmlPage("design", view.Best.Name, view.Summary);
        page.AddNotices(view.Conflicts, severe: true);
        page.AddTiles(Headlines.Select(tile => (tile.Label, DesignView.Figure(view.Best, tile.Figure))));
        page.AddNotices(warnings);
        if (view.Ranking.Count > 1)
        {
            var ranks = new HtmlTable(DesignView.RankHeadings) { Left = [0, 5] };
            foreach (SizedAmplifier sized in view.Ranking)
                ranks.Add(sized.Compliance.Passed ? RowStyle.Plain : RowStyle.Failed, DesignView.RankRow(sized));
            page.AddHeading("Ranking");
            page.AddTable(ranks);
        }
        if (view.Best.Sheet[FigureTable.Noise].Value is not null)
        {
            page.AddHeading("Trade-offs");
            page.AddPlots(
                NoiseAgainst(view, curves, "power", new PlotAxis("Power", "W", Logarithmic: true), FigureTable.Power,
                    point => point.Power),
                NoiseAgainst(view, curves, "impedance", new PlotAxis("Input impedance", "Ω", Logarithmic: true),
                    FigureTable.InputImpedance,
                    point => point.Impedance));
        }
        view.Best.Compliance.AddTo(page);

        var values = new HtmlTable(DesignView.ValueHeadings) { Left = [0, 3], Remarks = [4] };
        foreach (string[] row in view.ValueRows)
            values.Add(row);
        page.AddHeading("Values");
        page.AddTable(values);
        return page;
    }

    private static Plot NoiseAgainst(DesignView view, IReadOnlyList<TradeOff> curves, string name, PlotAxis axis,
        FigureDefinition figure, Func<(double Value, double Noise, double Power, double Impedance), double> across)
    {
        const double Visible = 1.2;
        List<PlotSeries> series =
        [
            .. curves.Where(curve => curve.Points.Count > 1 && curve.Points.Max(across) > Visible * curve.Points.Min(across))
                .Select(curve => new PlotSeries($"Varying {curve.Name}", [.. curve.Points.Select(across)],
                [.. curve.Points.Select(point => point.Noise)])
                {
                    Labels = [.. curve.Points.Select(point => $"{curve.Name} {Brief(point.Value, "", 3)}")],
                }),
            Designs("This design", [view.Best], SeriesStyle.Highlight),
        ];
        if (view.Ranking.Count > 1)
            series.Add(Designs("Other amplifiers", [.. view.Ranking.Skip(1)], SeriesStyle.Points));
        double[] xs = [.. series.SelectMany(each => each.X).Where(double.IsFinite)];
        if (Limit(FigureTable.Noise)?.Maximum is { } most && xs.Length > 0)
            series.Add(new PlotSeries("Noise limit", [xs.Min(), xs.Max()], [most, most], SeriesStyle.Dashed));
        return new Plot($"noise-{name}", $"Noise against {name}", axis, new PlotAxis("Input noise, rms", "V", Logarithmic: true),
            series)
        {
            Caption = "Each point is simulated. Along a curve, the other limits are not held.",
            Spans = [.. new[] { Limit(figure)?.Minimum, Limit(figure)?.Maximum }.OfType<double>()
                .Select(at => new PlotSpan(at, at, "limit"))],
        };

        Requirement? Limit(FigureDefinition of) =>
            view.Best.Compliance.Verdicts.FirstOrDefault(each => each.Requirement.Figure == of.Key)?.Requirement;

        PlotSeries Designs(string label, SizedAmplifier[] designs, SeriesStyle style) => new(label,
            [.. designs.Select(each => each.Sheet[figure].Value ?? double.NaN)],
                [.. designs.Select(each => each.Sheet[FigureTable.Noise].Value ?? double.NaN)], style)
        {
            Labels = [.. designs.Select(each => each.Name)],
        };
    }
}
