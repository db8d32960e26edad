using Chopsim.Amplifiers.Catalog;
using Chopsim.Results;

namespace Chopsim.Cli.Reports.Reproductions;

/// <summary>The comparison with the papers, for the terminal and as a page.</summary>
internal static class ReproductionReport
{
    private const string Aims = "The aim is 0.7 dB for gain, and 15 % for noise, bandwidth, impedance and power.";
    private const string Bases = "Only a predicted figure tests the simulation. One by construction is a ratio of the paper's "
        + "components or a sum of its currents.\nAn assumed one rests on the named parameter, which the paper does not give. "
        + "For a fitted one, the named parameter was chosen to meet it.";

    private static readonly int[] WordColumns = [0, 5, 6];

    public static void WriteText(TextWriter output, IReadOnlyList<ReproductionView> views, bool curves)
    {
        foreach (ReproductionView view in views)
        {
            output.WriteLine($"{view.Amplifier.Name}: {view.Amplifier.Source}\n");
            var table = new TextTable(view.Headings) { Left = WordColumns };
            foreach (ReproducedFigure figure in view.Figures)
                table.Add(view.Row(figure));
            table.Write(output);
            output.WriteLine();
            foreach (string note in view.Footnotes)
                output.WriteLine($"  {note}");
            foreach (ReproducedCurve curve in curves ? view.Curves : [])
                WriteCurve(output, curve);
            output.WriteLine();
        }
        output.WriteLine($"{Aims}\n{Bases}\n{Tally(views)}");
    }

    public static HtmlPage Page(IReadOnlyList<ReproductionView> views, IEnumerable<string> warnings)
    {
        var page = new HtmlPage("reproduction", "Published and simulated", $"{Aims} {Bases} {Tally(views)}");
        page.AddNotices(warnings);
        foreach (ReproductionView view in views)
        {
            page.AddHeading(view.Amplifier.Name);
            page.AddParagraph($"{view.Amplifier.Summary}. After {view.Amplifier.Source}.");
            page.AddDrawing(view.Amplifier.BlockDiagram(view.Amplifier.Load()));
            var table = new HtmlTable(view.Headings) { Left = WordColumns };
            foreach (ReproducedFigure figure in view.Figures)
                table.Add(figure.MeetsAim == false ? RowStyle.Failed : RowStyle.Plain, view.Row(figure));
            page.AddTable(table);
            foreach (string note in view.Footnotes)
                page.AddParagraph(note);
            if (view.Curves.Count > 0)
                page.AddPlots(view.Plots);
        }
        return page;
    }

    private static void WriteCurve(TextWriter output, ReproducedCurve curve)
    {
        output.WriteLine($"\n  {curve.Title}\n");
        var table = new TextTable([curve.X.Label, .. curve.Lines.Select(line => line.Label)]) { Left = [] };
        // Spectra are refined separately, and share only their regular points.
        var points = curve.Lines.Select(line => line.X.Zip(line.Y).DistinctBy(point => Key(point.First))
            .ToDictionary(point => Key(point.First), point => point.Second)).ToArray();
        foreach (string x in points[0].Keys.Where(x => points.All(line => line.ContainsKey(x))))
            table.Add([x, .. points.Select(line => Value(line[x]))]);
        table.Write(output);

        string Key(double x) => Engineering.Brief(x, curve.X.Unit);

        string Value(double y) =>
            !double.IsFinite(y) ? "–" : curve.Y.Unit == "dB" ? $"{y:0.00} dB" : Engineering.Format(y, curve.Y.Unit);
    }

    public static string Tally(IReadOnlyList<ReproductionView> views) => "Within the aim: " + string.Join(", ",
        ReproductionView.Tally(views).Select(row => $"{row.Met} of {row.Aimed} {ReproductionView.Word(row.Basis)}")) + ".";
}
