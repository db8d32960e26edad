using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Variation;
using Chopsim.Cli.Reports.Datasheets;

namespace Chopsim.Cli.Reports.Sweeps;

/// <summary>A sweep as JSON and as CSV.</summary>
internal static class SweepData
{
    /// <summary>Each point's fit takes milliseconds, so a large grid has them only at each figure's worst point.</summary>
    private const int MostPointsExplained = 50;

    private static readonly int[] Percentiles = [1, 5, 25, 50, 75, 95, 99];

    /// <param name="json">Inside the top object.</param>
    /// <param name="view">The results.</param>
    /// <param name="alone">Whether it is one sample, which has its draws and no statistics.</param>
    public static void WriteJson(Utf8JsonWriter json, SweepView view, bool alone)
    {
        WriteCounts(json, view.Results);
        json.WriteList("notes", view.Sweep.Notes, json.WriteStringValue);
        if (!alone)
        {
            WriteStatistics(json, view, null);
            WriteYield(json, view, null);
        }
        json.WriteObjects("points", view.Points,
            point => WritePoint(json, view, point, withStatistics: view.HasSamples && !alone));
        json.WriteObjects("runs", view.Results.Runs, run => WriteRun(json, view, run, withDraws: alone));
    }

    public static void WriteShard(Utf8JsonWriter json, SweepResults results)
    {
        WriteCounts(json, results);
        json.WriteValues("shard", [results.Shard.Index, results.Shard.Count]);
    }

    public static void WriteCsv(string path, SweepView view) => Csv.Write(path,
        [.. view.Sweep.Axes, "sample", "status", .. view.Sweep.Figures.Select(figure => figure.Name), "passed", "message"],
        view.Results.Runs.Select(run => (CsvCell[])
        [
            .. view.Sweep.Points[run.Point].Corner is { } corner ? new CsvCell[] { corner } : [],
            .. view.Sweep.Points[run.Point].Values.Select(value => (CsvCell)value.Value),
            run.Sample, Status(run), .. view.Sweep.Figures.Select(figure => (CsvCell)run[figure.Name]),
            view.Compliance is null ? "" : view.Compliance.Passes(run) ? "true" : "false", run.Message,
        ]));

    private static string Status(SweepRun run) => run.Status.ToString().ToLowerInvariant();

    private static void WriteCounts(Utf8JsonWriter json, SweepResults results)
    {
        json.WriteString("id", results.Description.Id);
        json.WriteNumber("seed", results.Description.Seed);
        json.WriteNumber("samples", results.Description.Samples);
        json.WriteNumber("unstable", results.Runs.Count(run => run.Status == RunStatus.Unstable));
        json.WriteNumber("failed", results.Runs.Count(run => run.Status == RunStatus.Failed));
    }

    private static void WritePoint(Utf8JsonWriter json, SweepView view, int point, bool withStatistics)
    {
        json.WriteStartObject("at");
        if (view.Sweep.Points[point].Corner is { } corner)
            json.WriteString(SweepPoint.CornerAxis, corner);
        foreach (var (axis, value) in view.Sweep.Points[point].Values)
            json.WriteValue(axis, value);
        json.WriteEndObject();
        if (view.Results.Nominal(point) is { } nominal)
            WriteFigures(json, "nominal", view, nominal);
        if (!withStatistics)
            return;
        WriteStatistics(json, view, point);
        WriteYield(json, view, point);
        json.WriteStartObject("influences");
        foreach (Figure figure in view.Measured
            .Where(figure => view.Sweep.Points.Count <= MostPointsExplained || view.WorstPoint(figure) == point))
        {
            json.WriteObjects(figure.Name, view.Influences(figure, point), influence =>
            {
                json.WriteString("draw", influence.Draw);
                json.WriteValue("share", influence.Share);
            });
        }
        json.WriteEndObject();
    }

    private static void WriteStatistics(Utf8JsonWriter json, SweepView view, int? point)
    {
        json.WriteStartObject("statistics");
        foreach (FigureStatistics spread in view.Sweep.Figures.Select(figure => view.Results.Statistics(figure.Name, point)))
        {
            json.WriteStartObject(spread.Figure.Name);
            json.WriteNumber("count", spread.Values.Count);
            json.WriteNumber("bounded", spread.Bounded);
            json.WriteNumber("absent", spread.Absent.Values.Sum());
            json.WriteValue("mean", spread.Mean);
            if (spread.Bounded > 0)
                json.WriteReading("mean_reading", spread.MeanReading);
            json.WriteValue("deviation", spread.Deviation);
            json.WriteValue("min", spread.Percentile(0));
            Array.ForEach(Percentiles, percent => json.WriteValue($"p{percent}", spread.Percentile(percent)));
            json.WriteValue("max", spread.Percentile(100));
            json.WriteValue("worst", spread.WorstReading.Representative);
            json.WriteValue("worst_point", spread.Worst?.Point);
            json.WriteValue("worst_sample", spread.Worst?.Sample);
            IReadOnlyList<HistogramBin> bins = spread.Histogram();
            json.WriteValues("histogram_edges", bins.Take(1).Select(bin => bin.From).Concat(bins.Select(bin => bin.To)));
            json.WriteValues("histogram_counts", bins.Select(bin => (double)bin.Count));
            json.WriteEndObject();
        }
        json.WriteEndObject();
    }

    private static void WriteYield(Utf8JsonWriter json, SweepView view, int? point)
    {
        if (view.Compliance is not { } compliance)
            return;
        json.WriteStartObject("yield");
        WriteShare(null);
        json.WriteObjects("requirements", compliance.Requirements, requirement =>
        {
            json.WriteString("figure", requirement.Figure);
            json.WriteValue("min", requirement.Minimum);
            json.WriteValue("max", requirement.Maximum);
            WriteShare(requirement);
        });
        json.WriteEndObject();

        void WriteShare(Requirement? requirement)
        {
            Yield yield = compliance.Yield(point, requirement);
            json.WriteNumber("passed", yield.Passed);
            json.WriteNumber("total", yield.Total);
            json.WriteValue("fraction", yield.Fraction);
            // The points of a grid are no random sample, so they have no interval.
            json.WriteValue("low", view.HasSamples ? yield.Low : null);
            json.WriteValue("high", view.HasSamples ? yield.High : null);
        }
    }

    private static void WriteRun(Utf8JsonWriter json, SweepView view, SweepRun run, bool withDraws)
    {
        json.WriteNumber("point", run.Point);
        json.WriteNumber("sample", run.Sample);
        json.WriteString("status", Status(run));
        if (run.Message.Length > 0)
            json.WriteString("message", run.Message);
        if (run.Warnings.Count > 0)
            json.WriteList("warnings", run.Warnings, json.WriteStringValue);
        WriteFigures(json, "figures", view, run);
        Figure[] figures = [.. view.Sweep.Figures.Select(run.Fill)];
        json.WriteStartObject("bounds");
        foreach (Figure figure in figures.Where(figure => figure.Reading.IsInterval))
            json.WriteReading(figure.Name, figure.Reading);
        json.WriteEndObject();
        if (run.ChannelCount > 1)
        {
            json.WriteObjects("channels", Enumerable.Range(0, run.ChannelCount), channel =>
            {
                foreach (Figure figure in figures.Where(figure => figure.Channels.Count > 1))
                    json.WriteValue(figure.Name, figure.Channels[channel].Reported);
            });
        }
        if (view.Compliance is { } compliance)
        {
            json.WriteBoolean("passed", compliance.Passes(run));
            json.WriteList("missed", compliance.Missed(run).Select(each => each.Figure), json.WriteStringValue);
            json.WriteList("undetermined", compliance.Undetermined(run).Select(each => each.Figure), json.WriteStringValue);
        }
        if (!withDraws)
            return;
        json.WriteNumber("deck_seed", run.DeckSeed);
        json.WriteStartObject("draws");
        foreach (var (name, value) in run.DrawNames.Zip(run.Draws))
            json.WriteNumber(name, value);
        json.WriteEndObject();
    }

    private static void WriteFigures(Utf8JsonWriter json, string name, SweepView view, SweepRun run)
    {
        json.WriteStartObject(name);
        foreach (Figure figure in view.Sweep.Figures)
            json.WriteValue(figure.Name, run[figure.Name]);
        json.WriteEndObject();
    }
}
