using Chopsim.Scripting.Files;
using Chopsim.Scripting.Language;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Commands;

/// <summary><c>write</c> and <c>wrdata</c>.</summary>
internal static class FileCommands
{
    public static void Write(Session session, string text)
    {
        var (file, expressions) = Words.First(text);
        DataPlot plot = session.Plots.Current;
        List<Vector> vectors = new VectorExpression(session, expressions.Length == 0 ? "all" : expressions).Rest();
        if (vectors.Count == 0)
            throw new CommandException("There is nothing to write.");
        bool ascii = RawFile.IsAscii(session);
        // Vectors of other analyses, as in write f.raw tran1.all ac1.all, each go with their own sweep.
        var groups = vectors.GroupBy(vector => (vector.Scale ?? (IsSweep(vector) ? vector : plot.Scale))?.Real).Select(group =>
        {
            DataPlot owner = ReferenceEquals(plot.Scale?.Real, group.Key) ? plot
                : session.Plots.All.LastOrDefault(each => ReferenceEquals(each.Scale?.Real, group.Key)) ?? plot;
            Vector? scale = group.First().Scale ?? (owner.ScaleName is null ? null : owner.Scale);
            return (owner, (List<Vector>)[.. group.Prepend(scale).OfType<Vector>().DistinctBy(vector => vector.Label)]);
        }).ToList();
        session.Files.Add(file.Length > 0 ? file : session.Variables.Word("rawfile")
            ?? "rawspice.raw", session.Variables.IsSet("appendwrite"),
            stream => groups.ForEach(group => RawFile.Write(stream, group.owner, group.Item2, ascii, session.Cancellation)));

        static bool IsSweep(Vector vector) => vector.Count > 1
            && (vector.Name is "time" or "frequency" || vector.Name.EndsWith("-sweep", StringComparison.Ordinal));
    }

    /// <summary>Columns of text: each vector after its sweep, and a complex one as two columns.</summary>
    public static void WriteData(Session session, string text)
    {
        var (file, expressions) = Words.First(text);
        List<Vector> vectors = new VectorExpression(session, expressions).Rest();
        if (vectors.Count == 0)
            throw new CommandException("Write wrdata file, then the vectors.");
        List<(string Name, IReadOnlyList<double> Values)> columns = [];
        foreach (Vector vector in vectors)
        {
            Vector scale = vector.Scale ?? session.Plots.Current.Scale ?? vector;
            if (columns.Count == 0 || !session.Variables.IsSet("wr_singlescale"))
                columns.Add((scale.Name, scale.Count > vector.Count ? [.. scale.Real.Take(vector.Count)] : scale.Real));
            columns.Add((vector.Name, vector.Real));
            if (vector.Imaginary is not null)
                columns.Add((vector.Name, vector.Imaginary));
        }
        int decimals = session.Decimals(8), rows = vectors.Max(vector => vector.Count);
        bool named = session.Variables.IsSet("wr_vecnames");
        session.Files.Add(file, session.Variables.IsSet("appendwrite"), stream =>
        {
            using var writer = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
            if (named)
                writer.WriteLine(string.Concat(columns.Select(column => Cell(column.Name))));
            for (int row = 0; row < rows; row++)
            {
                session.Cancellation.ThrowIfCancellationRequested();
                foreach (var (_, values) in columns)
                    writer.Write(Cell(row < values.Count ? NumberText.Scientific(values[row], decimals) : ""));
                writer.WriteLine();
            }
        });

        string Cell(string content) => (content.StartsWith('-') ? $"{content} " : $" {content} ").PadRight(decimals + 8);
    }
}
