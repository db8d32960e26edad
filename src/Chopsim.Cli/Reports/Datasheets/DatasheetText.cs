using Chopsim.Amplifiers.Bench;

namespace Chopsim.Cli.Reports.Datasheets;

/// <summary>A datasheet as tables for the terminal.</summary>
internal static class DatasheetText
{
    private const int MostRows = 6, LineWidth = 110;

    public static void Write(TextWriter output, DatasheetView view, bool everyTransistor = false)
    {
        output.WriteLine(Text.Printable(view.Title));
        output.WriteLine(
            Text.Printable(string.Join("; ", view.Conditions.Select(fact => $"{fact.Label.ToLowerInvariant()} {fact.Value}"))));
        if (view.Instability is { } instability)
            output.WriteLine($"\nUNSTABLE. {instability}");
        if (view.Sheet.Faults.Count > 0)
            output.WriteLine("\nNOT WORKING.");
        foreach (string fault in view.Sheet.Faults)
            WriteWrapped(output, fault);

        string[] comparisons = [.. view.Comparisons.Select(column => column.Heading)];
        var figures = new TextTable(["Figure", comparisons.Length > 0 ? "Simulated" : "Value", .. comparisons, "Condition"])
        {
            Left = [0, 2 + comparisons.Length],
        };
        foreach (Figure figure in view.Figures.Where(figure => figure.Value is not null))
            figures.Add(view.Row(figure));
        output.WriteLine();
        figures.Write(output);

        if (view.Spread is { } spread)
        {
            if (spread.Rows.Any())
                WriteTable(SpreadView.Headings, spread.Rows, SpreadView.TextColumns);
            output.WriteLine();
            foreach (string remark in spread.Remarks)
                WriteWrapped(output, remark);
        }
        foreach (var (headings, rows) in ChannelView.Tables(view))
            WriteTable(headings, rows);
        if (view.Sheet.Supplies.Count > 1)
            WriteTable(DatasheetView.SupplyHeadings, view.SupplyRows);
        if (view.Sheet.Noise is { } noise)
        {
            if (view.HasBlocks)
                WriteTable(["Block", .. DatasheetView.NoiseHeadings], view.NoiseRows(noise.Blocks, MostRows));
            WriteTable(["Device", .. DatasheetView.NoiseHeadings], view.NoiseRows(noise.Sources, MostRows));
        }

        if (view.Sheet.Transistors.Count > 0)
        {
            output.WriteLine();
            WriteWrapped(output, BiasView.Summary(view.Sheet));
            TransistorBias[] listed = [.. view.Sheet.Transistors.Where(bias => everyTransistor || BiasView.IsFlagged(bias))];
            if (listed.Length > 0)
                WriteTable(BiasView.Headings, listed.Select(BiasView.Row));
        }

        var absent = view.Figures.Where(figure => figure.Value is null).GroupBy(figure => figure.Note).ToList();
        if (absent.Count > 0)
            output.WriteLine("\nNo figure for");
        foreach (var reason in absent)
            WriteWrapped(output, $"{string.Join(", ", reason.Select(figure => figure.Label))}: {reason.Key}.");
        view.Compliance?.WriteText(output);

        void WriteTable(string[] headings, IEnumerable<string[]> rows, int[]? left = null)
        {
            var table = new TextTable(headings) { Left = left ?? [0] };
            foreach (string[] row in rows)
                table.Add(row);
            output.WriteLine();
            table.Write(output);
        }
    }

    private static void WriteWrapped(TextWriter output, string text)
    {
        string line = " ";
        foreach (string word in Text.Printable(text).Split(' '))
        {
            if (line.Length + word.Length >= LineWidth)
            {
                output.WriteLine(line);
                line = "   ";
            }
            line += " " + word;
        }
        output.WriteLine(line);
    }
}
