using Chopsim.Results;

namespace Chopsim.Cli.Reports;

/// <summary>Exports plots to a folder, one file each.</summary>
internal static class PlotFiles
{
    /// <summary>Refuses, before long work starts, a folder that cannot be made.</summary>
    public static void CheckFolder(string folder)
    {
        if (string.IsNullOrWhiteSpace(folder))
            throw new InputException("The name of an output folder is empty.");
        for (string? path = Path.GetFullPath(folder); path is not null; path = Path.GetDirectoryName(path))
        {
            if (File.Exists(path))
                throw new InputException($"Cannot write into '{folder}': '{Path.GetFileName(path)}' is a file, not a folder.");
        }
    }

    public static void WriteSvg(string folder, IEnumerable<Plot> plots)
    {
        Directory.CreateDirectory(folder);
        foreach (Plot plot in plots)
            OutputFile.WriteText(Path.Combine(folder, $"{plot.Name}.svg"), file =>
                file.Write(new PlotDrawing(plot, standalone: true).File));
    }

    /// <summary>Series on the same points become columns side by side; any others become rows under their series' name.</summary>
    public static void WriteCsv(string folder, IEnumerable<Plot> plots)
    {
        Directory.CreateDirectory(folder);
        foreach (Plot plot in plots)
        {
            string path = Path.Combine(folder, $"{plot.Name}.csv");
            IReadOnlyList<PlotSeries> all = plot.Series;
            if (all.Count > 0 && all.All(series => series.Labels is null && series.X.SequenceEqual(all[0].X)))
            {
                Csv.Write(path, [Heading(plot.X.Label, plot.X), .. all.Select(series => Heading(series.Name, plot.Y))],
                    all[0].X.Select((x, i) => (CsvCell[])[x, .. all.Select(series => (CsvCell)series.Y[i])]));
            }
            else
            {
                Csv.Write(path, ["Series", "Label", Heading(plot.X.Label, plot.X), Heading(plot.Y.Label, plot.Y)],
                    all.SelectMany(series =>
                        series.X.Select((x, i) => (CsvCell[])[series.Name, series.Labels?[i] ?? "", x, series.Y[i]])));
            }
        }
    }

    private static string Heading(string name, PlotAxis axis) => axis.Unit.Length == 0 ? name : $"{name} ({axis.Unit})";
}
