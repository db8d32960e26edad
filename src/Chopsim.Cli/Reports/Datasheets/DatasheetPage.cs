using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Cli.Reports.Datasheets;

/// <summary>A datasheet as a page.</summary>
internal static class DatasheetPage
{
    private const int MostDevices = 15;

    private static readonly (FigureDefinition Figure, string Label)[] Headlines =
    [
        (FigureTable.Gain, "Gain"), (FigureTable.Lowpass, "Bandwidth"), (FigureTable.Noise, "Noise, rms"),
        (FigureTable.Nef, "NEF"), (FigureTable.Power, "Power"), (FigureTable.InputImpedance, "Impedance"),
        (FigureTable.Ripple, "Ripple"),
    ];

    public static HtmlPage Build(DatasheetView view, IReadOnlyList<Plot> plots, IEnumerable<string> warnings)
    {
        var page = new HtmlPage("datasheet", view.Title, view.Notes?.Summary ?? "");
        page.AddFacts(view.Conditions);
        page.AddNotices(view.Instability is { } instability ? [instability] : view.Sheet.Faults, severe: true);
        page.AddTiles(
            from headline in Headlines
            join figure in view.Figures on headline.Figure.Key equals figure.Name
            where figure.Value is not null
            select (headline.Label, DatasheetView.Value(figure, figure.Value)));
        page.AddNotices(warnings.Except(view.Instability is null ? view.Sheet.Faults : []));
        view.Compliance?.AddTo(page);
        foreach (var (headings, rows) in ChannelView.Tables(view))
            AddTable("Channels", headings, rows);
        if (view.Notes?.BlockDiagramSvg is { } diagram)
            page.AddDrawing(diagram);
        if (plots.Count > 0)
        {
            page.AddHeading("Characteristics");
            page.AddPlots(plots);
        }

        page.AddHeading(view.Sheet.Channels.Count > 1 ? "Figures of channel 1 and of the whole amplifier" : "Figures");
        page.AddTable(Figures(view));
        if (view.Spread is { } spread)
        {
            AddTable("Mismatch", SpreadView.Headings, spread.Rows, SpreadView.TextColumns);
            foreach (string remark in spread.Remarks)
                page.AddParagraph(remark);
        }
        if (view.Sheet.Supplies.Count > 0)
            AddTable("Power by supply", DatasheetView.SupplyHeadings, view.SupplyRows);
        if (view.Sheet.Noise is { } noise)
        {
            if (view.HasBlocks)
                AddTable("Noise by block", ["Block", .. DatasheetView.NoiseHeadings], view.NoiseRows(noise.Blocks, MostDevices));
            AddTable("Noise by device", ["Device", .. DatasheetView.NoiseHeadings], view.NoiseRows(noise.Sources, MostDevices));
        }
        if (view.Sheet.Transistors.Count > 0)
        {
            var table = new HtmlTable(BiasView.Headings) { Left = [0, BiasView.Headings.Length - 1] };
            foreach (TransistorBias bias in view.Sheet.Transistors.OrderBy(bias => !BiasView.IsFlagged(bias))
                .ThenBy(bias => bias.Region))
                table.Add(BiasView.IsFlagged(bias) ? RowStyle.Failed : RowStyle.Plain, BiasView.Row(bias));
            page.AddHeading("Operating points, averaged over the period");
            page.AddParagraph(BiasView.Summary(view.Sheet));
            page.AddTable(table);
        }
        return page;

        void AddTable(string heading, string[] headings, IEnumerable<string[]> rows, int[]? left = null)
        {
            var table = new HtmlTable(headings) { Left = left ?? [0] };
            foreach (string[] row in rows)
                table.Add(row);
            page.AddHeading(heading);
            page.AddTable(table);
        }
    }

    private static HtmlTable Figures(DatasheetView view)
    {
        string[] comparisons = [.. view.Comparisons.Select(column => column.Heading)];
        var table = new HtmlTable(["Figure", "Simulated", .. comparisons, "Condition, or why there is no figure"])
        {
            Remarks = [2 + comparisons.Length],
        };
        foreach (var section in view.Figures.GroupBy(figure => figure.Section))
        {
            table.AddGroup(section.Key);
            foreach (Figure figure in section)
            {
                bool failed = figure.Name == FigureTable.LargestMultiplier.Key && !view.Sheet.IsStable;
                table.Add(failed ? RowStyle.Failed : figure.Value is null ? RowStyle.Absent : RowStyle.Plain, view.Row(figure));
            }
        }
        return table;
    }
}
