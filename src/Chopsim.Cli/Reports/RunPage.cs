using Chopsim.Results;
using Chopsim.Scripting;

namespace Chopsim.Cli.Reports;

/// <summary>The page of <c>run --html</c>: the deck's own plots, or else one of each analysis.</summary>
internal static class RunPage
{
    private const int MostAnalyses = 12;
    private const int MostCurves = 8;
    private const int MostLines = 400;

    public static HtmlPage Build(string title, RunResult result)
    {
        var page =
            new HtmlPage("Run", title, $"{result.Analyses.Count} {(result.Analyses.Count == 1 ? "analysis" : "analyses")}");
        page.AddNotices(result.Warnings);
        if (result.Measurements.Count > 0)
        {
            page.AddHeading("Measurements");
            page.AddTable(Table("Name", result.Measurements.Select(pair => (pair.Key, pair.Value))));
        }
        if (result.Plots.Count > 0)
        {
            page.AddHeading("Plots");
            page.AddPlots(result.Plots.Select(Drawn));
        }
        foreach (var (index, analysis) in result.Analyses.Take(result.Plots.Count > 0 ? 0 : MostAnalyses).Index())
        {
            page.AddHeading(RunTables.Heading(analysis, result.Steps[index]));
            if (analysis is SensitivityResult sensitivities)
                page.AddTable(SensitivityTable.Html(sensitivities));
            else if (!analysis.IsSwept)
                page.AddTable(Table("Signal", analysis.Vectors.Select(vector => (vector.Name, vector.Real[0]))));
            else
                page.AddPlots(Overview(analysis, index));
        }
        if (result.Plots.Count == 0 && result.Analyses.Count > MostAnalyses)
            page.AddParagraph($"{result.Analyses.Count - MostAnalyses} more analyses are not drawn.");
        if (result.Printed.Length > 0)
        {
            string[] lines = result.Printed.Split('\n', MostLines + 1);
            string shown = string.Join('\n', lines.Take(MostLines)).Replace("\t", "  ", StringComparison.Ordinal);
            page.AddHeading(lines.Length > MostLines ? $"Printed, first {MostLines} lines" : "Printed");
            page.AddDrawing($"<pre>{HtmlPage.Escape(shown)}</pre>");
        }
        return page;
    }

    private static HtmlTable Table(string heading, IEnumerable<(string Name, double Value)> rows)
    {
        var table = new HtmlTable(heading, "Value");
        foreach (var (name, value) in rows)
            table.Add(name, Engineering.Format(value, "", 6));
        return table;
    }

    private static Plot Drawn(RunPlot plot, int index) => new($"plot-{index + 1}", plot.Title, Axis(plot.X), Axis(plot.Y),
        [.. plot.Curves.Select(
            curve => new PlotSeries(curve.Y.Name, curve.X.Real, curve.Y.Real, Style(curve.Y)).Thinned())])
    { Wide = true };

    private static PlotAxis Axis(RunAxis axis) => new(axis.Label, axis.Unit, axis.Logarithmic)
    {
        Range = axis.Limits is var (low, high) && low < high && (low > 0 || !axis.Logarithmic) ? (low, high) : (null, null),
    };

    private static SeriesStyle Style(ResultVector vector) => vector.Count == 1 ? SeriesStyle.Points : SeriesStyle.Line;

    private static Plot Overview(AnalysisResult analysis, int index)
    {
        ResultVector sweep = analysis.Vectors[0];
        ResultVector[] signals =
            [.. analysis.Vectors.Skip(1).Where(vector => !vector.Name.StartsWith("i(", StringComparison.Ordinal))];
        // Nodes inside subcircuits, and those that never move, come last.
        ResultVector[] shown = [.. signals.OrderBy(vector => vector.Name.Contains('.', StringComparison.Ordinal))
            .ThenBy(vector => vector.Real.Min() == vector.Real.Max()).Take(MostCurves)];
        PlotAxis x = sweep.Name switch
        {
            "time" => PlotAxis.Time,
            "frequency" => PlotAxis.Frequency with { Logarithmic = sweep.Real[0] > 0 },
            _ => new PlotAxis(sweep.Name),
        };
        PlotAxis y = analysis is NoiseResult ? new("Density", "V/√Hz", Logarithmic: true)
            : sweep.Name == "frequency" ? new("Magnitude", "dB") : new("Voltage", "V");
        var series = shown.Select(vector => new PlotSeries(vector.Name, sweep.Real, vector.Imaginary is null ? vector.Real
            : [.. Enumerable.Range(0, vector.Count).Select(i => 20 * Math.Log10(vector[i].Magnitude))], Style(vector)).Thinned());
        return new Plot($"analysis-{index + 1}", analysis.Type, x, y, [.. series])
        {
            Wide = true,
            Caption = signals.Length > shown.Length
                ? $"{shown.Length} of {signals.Length} signals; choose others with .plot or .save." : "",
        };
    }
}
