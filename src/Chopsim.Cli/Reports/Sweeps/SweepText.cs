using Chopsim.Amplifiers.Variation;

namespace Chopsim.Cli.Reports.Sweeps;

internal static class SweepText
{
    public static void Write(TextWriter output, SweepView view)
    {
        WriteLines(output, [view.Title, view.Summary, .. view.Sweep.Notes]);
        foreach (SweepTable table in view.Tables())
            Write(output, table);
        if (view.Verdict is { } verdict)
            WriteLines(output, ["", verdict]);
    }

    public static void WriteSample(TextWriter output, SweepView view)
    {
        WriteLines(output, [view.Title, .. view.Sweep.Notes]);
        foreach (SweepRun run in view.Results.Runs)
        {
            string outcome = $"{view.Outcome(run)} {(run.Status == RunStatus.Failed ? run.Message : "")}".Trim();
            Write(output, new SweepTable(
                $"{view.Label(run)}, deck seed {run.DeckSeed}{(outcome.Length > 0 ? $": {outcome}" : "")}", [], [0, 2],
            [
                .. view.Sweep.Figures.Select(figure =>
                    new[] { figure.Label, string.Join(" | ", run.Fill(figure).Channels.Select(figure.Format)),
                        run.Absent.GetValueOrDefault(figure.Name, "") }),
            ]));
        }
        var draws = view.Results.Runs.SelectMany(run => run.DrawNames.Zip(run.Draws)).DistinctBy(draw => draw.First);
        Write(output, new SweepTable("Draws, in standard deviations", [], [0],
            [.. draws.OrderByDescending(draw => Math.Abs(draw.Second))
                .Select(draw => new[] { draw.First, $"{draw.Second:+0.00;-0.00}" })]));
    }

    public static void WriteShard(TextWriter output, SweepResults results, string file) => WriteLines(output,
    [
        $"Shard {results.Shard}: {SweepView.Counted(results.Runs.Count, "run")} in {file}, of which "
            + $"{results.Runs.Count(run => run.Status == RunStatus.Unstable)} unstable and "
            + $"{results.Runs.Count(run => run.Status == RunStatus.Failed)} failed.",
    ]);

    private static void Write(TextWriter output, SweepTable table)
    {
        WriteLines(output, ["", table.Title]);
        var text = new TextTable(table.Headings) { Left = table.Left };
        foreach (string[] row in table.Rows)
            text.Add(row);
        text.Write(output);
    }

    private static void WriteLines(TextWriter output, string[] lines) =>
        Array.ForEach(lines, line => output.WriteLine(Text.Printable(line)));
}
