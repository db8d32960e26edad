using Chopsim.Amplifiers.Catalog;
using Chopsim.Cli.Reports.Reproductions;

namespace Chopsim.Tests.Manual.Generated;

public class ReproductionTableTests
{
    private const string Path = "docs/reproduction.md";
    private const string Marker = "<!-- docs/generate writes the rest of this page. -->\n";

    [Fact]
    public void The_tables_show_what_reproduce_prints()
    {
        ReproductionView[] views =
            [.. BuiltInAmplifier.All.Select(each => new ReproductionView(each, new Reproduction(each).Figures(), []))];
        if (Generator.IsWriting)
        {
            Generator.Expect(Path, $"{Generator.Read(Path).Split(Marker)[0]}{Marker}\n{ReproductionReport.Tally(views)}\n"
                + string.Concat(views.Select(Section)));
        }

        string[] sections = Generator.Read(Path).Split(Marker)[1].Split("\n### ");
        Assert.True(sections[0].Trim() == ReproductionReport.Tally(views), $"{Path}'s tally {Generator.Advice}");
        Assert.Equal(views.Select(view => view.Amplifier.Name), sections.Skip(1).Select(section => section.Split('\n')[0]));
        foreach (var (view, section) in views.Zip(sections.Skip(1)))
        {
            string[] shown = [.. section.Split('\n').Where(line => line.StartsWith("| ", StringComparison.Ordinal)).Skip(1)
                .Select(line => Compared(line.Split('|', StringSplitOptions.TrimEntries)[1..]))];
            Assert.True(shown.Length == view.Figures.Count, $"{view.Amplifier.Name}'s table {Generator.Advice}");
            Assert.All(view.Figures, figure => Assert.True(
                section.Contains(figure.Note) && shown.Any(row => CommandSampleTests.Agree(row, Compared(view.Row(figure)))),
                $"In {Path}, the row {Compared(view.Row(figure))} {Generator.Advice}"));
        }

        // The difference follows from the values, and a note's number from which rows there are.
        static string Compared(string[] cells) => string.Join(" | ", [.. cells[..4], .. cells[5..7]]);
    }

    private static string Section(ReproductionView view) => $"""

        ### {view.Amplifier.Name}

        {view.Amplifier.Source}.

        {Line(view.Headings)}
        |---|--:|--:|--:|--:|---|---|---|
        {string.Join('\n', view.Figures.Select(view.Row).Select(Line))}

        {string.Join('\n', view.Footnotes)}

        """;

    private static string Line(string[] cells) => $"| {string.Join(" | ", cells)} |";
}
