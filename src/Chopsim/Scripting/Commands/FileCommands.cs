using Chopsim.Scripting.Files;
using Chopsim.Scripting.Language;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Commands;

/// <summary><c>write</c> and <c>wrdata</c>.</summary>
internal static class FileCommands
{
    public static void Write(Workspace workspace, string text)
    {
        var (file, expressions) = Words.First(text);
        DataPlot plot = workspace.Plots.Current;
        List<Vector> vectors = new VectorExpression(workspace, expressions.Length == 0 ? "all" : expressions).Rest();
        if (vectors.Count == 0)
            throw new CommandException("There is nothing to write.");
        bool ascii = RawFile.IsAscii(workspace);
        // Vectors of other analyses, as in write f.raw tran1.all ac1.all, each go with their own sweep.
        HashSet<Vector> own = new(plot.All, ReferenceEqualityComparer.Instance);
        Vector? ScaleOf(Vector vector) => own.Contains(vector) && vector.Count == plot.Scale?.Count ? plot.Scale : vector.Scale;
        var groups = vectors.GroupBy(vector => (ScaleOf(vector) ?? (IsSweep(vector) ? vector : plot.Scale))?.Real).Select(group =>
        {
            DataPlot owner = ReferenceEquals(plot.Scale?.Real, group.Key) ? plot
                : workspace.Plots.All.LastOrDefault(each => ReferenceEquals(each.Scale?.Real, group.Key)) ?? plot;
            Vector? scale = group.First().Scale ?? (owner.ScaleName is null ? null : owner.Scale);
            return (owner, (List<Vector>)[.. group.Prepend(scale).OfType<Vector>().DistinctBy(vector => vector.Label)]);
        }).ToList();
        workspace.Files.Add(file.Length > 0 ? file : workspace.Variables.Word("rawfile")
            ?? "rawspice.raw", workspace.Variables.IsSet("appendwrite"),
            stream => groups.ForEach(group => RawFile.Write(stream, group.owner, group.Item2, ascii, workspace.Cancellation)));

        static bool IsSweep(Vector vector) => vector.Count > 1
            && (vector.Name is "time" or "frequency" || vector.Name.EndsWith("-sweep", StringComparison.Ordinal));
    }

    /// <summary>Columns of text: each vector after its sweep, and a complex one as two columns.</summary>
    public static void WriteData(Workspace workspace, string text)
    {
        var (file, expressions) = Words.First(text);
        List<Vector> vectors = new VectorExpression(workspace, expressions).Rest();
        if (vectors.Count == 0)
            throw new CommandException("Write wrdata file, then the vectors.");
        List<(string Name, IReadOnlyList<double> Values)> columns = [];
        foreach (Vector vector in vectors)
        {
            Vector scale = vector.Scale ?? workspace.Plots.Current.Scale ?? vector;
            if (columns.Count == 0 || !workspace.Variables.IsSet("wr_singlescale"))
                columns.Add((scale.Name,
                    scale.Count > vector.Count ? Vector.Reals(vector.Count, i => scale.Real[i]).Real : scale.Real));
            columns.Add((vector.Name, vector.Real));
            if (vector.Imaginary is not null)
                columns.Add((vector.Name, vector.Imaginary));
        }
        int decimals = workspace.Decimals(8), rows = vectors.Max(vector => vector.Count);
        bool named = workspace.Variables.IsSet("wr_vecnames");
        workspace.Files.Add(file, workspace.Variables.IsSet("appendwrite"), stream =>
        {
            using var writer = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
            if (named)
                writer.WriteLine(string.Concat(columns.Select(column => Cell(column.Name))));
            for (int row = 0; row < rows; row++)
            {
                workspace.Cancellation.ThrowIfCancellationRequested();
                foreach (var (_, values) in columns)
                    writer.Write(Cell(row < values.Count ? NumberText.Scientific(values[row], decimals) : ""));
                writer.WriteLine();
            }
        });

        string Cell(string content) => (content.StartsWith('-') ? $"{content} " : $" {content} ").PadRight(decimals + 8);
    }
}
