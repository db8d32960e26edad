using Chopsim.Scripting.Language;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Commands;

/// <summary><c>echo</c>, <c>print</c> and <c>display</c>, laid out as ngspice does, but with no page breaks.</summary>
internal static class PrintCommands
{
    public static void Echo(Workspace workspace, string text)
    {
        List<string> words = Words.Split(text);
        workspace.Print(words is ["-n", .. var rest] ? string.Join(' ', rest) : $"{string.Join(' ', words)}\n");
    }

    public static void Print(Workspace workspace, string text)
    {
        var list = new VectorExpression(workspace, text);
        string layout = list.PeekWord() is "col" or "line" && workspace.Plots.Find(list.PeekWord()) is null
            ? list.NextWord().ToLowerInvariant() : "";
        List<Vector> vectors = list.Rest();
        int decimals = workspace.Decimals(6);
        if (layout == "col" || (layout != "line" && vectors.Exists(vector => vector.Count > 1)))
        {
            Table(workspace, vectors, decimals);
            return;
        }
        foreach (Vector vector in vectors)
        {
            string values = string.Join('\t', Enumerable.Range(0, vector.Count).Select(i => Cell(vector, i, decimals, ",")));
            workspace.PrintLine($"{vector.Name} = {(vector.Count == 1 ? values : $"(  {values}\t)")}");
        }
    }

    public static void Display(Workspace workspace)
    {
        DataPlot plot = workspace.Plots.Current;
        workspace.PrintLine($"Title: {plot.Title}\nName: {plot.Name} ({plot.Kind})\n");
        foreach (Vector vector in plot.All)
        {
            workspace.PrintLine(
                $"    {vector.Name,-19} : {vector.Type}, {(vector.Imaginary is null ? "real" : "complex")}, {vector.Count} long"
                + (vector.Name == plot.ScaleName ? " [default scale]" : ""));
        }
    }

    private static void Table(Workspace workspace, List<Vector> vectors, int decimals)
    {
        if (vectors.Count == 0)
            return;
        DataPlot plot = workspace.Plots.Current;
        int rows = vectors.Max(vector => vector.Count);
        Vector? scale = vectors.Find(vector => vector.Count == rows)!.Scale ?? (plot.ScaleName is null ? null : plot.Scale);
        if (scale?.Count == rows && !workspace.Variables.IsSet("noprintscale")
            && !vectors.Exists(vector => vector.Name == scale.Name))
            vectors.Insert(0, scale);
        string rule = new('-', 80);
        string heads = string.Concat(vectors.Select(vector => $"{vector.Name} ".PadRight(vector.Imaginary is null ? 16 : 32)));
        workspace.PrintLine($"{plot.Title}\n{plot.Kind}\n{rule}\nIndex   {heads}\n{rule}");
        foreach (int[] page in Enumerable.Range(0, rows).Chunk(500))
            workspace.Print(
                string.Concat(page.Select(row => $"{row}\t{string.Concat(vectors.Select(vector => Column(vector, row)))}\n")));
        workspace.PrintLine();

        string Column(Vector vector, int row) => row < vector.Count ? Cell(vector, row, decimals, ",\t") + "\t" : "\t\t";
    }

    private static string Cell(Vector vector, int point, int decimals, string separator) =>
        NumberText.Scientific(vector.Real[point], decimals)
        + (vector.Imaginary is null ? "" : separator + NumberText.Scientific(vector.Imaginary[point], decimals));
}
