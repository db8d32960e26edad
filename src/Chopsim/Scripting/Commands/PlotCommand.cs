using Chopsim.Results;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Commands;

/// <summary>Collects what <c>plot</c> asks for, to be drawn in a report.</summary>
internal static class PlotCommand
{
    private static readonly string[] IdleWords =
        ["linplot", "pointplot", "combplot", "nogrid", "lingrid", "samep", "nointerp", "retraceplot", "smith", "smithgrid",
            "polar", "digitop", "kicad"];

    public static void Run(Workspace workspace, string text)
    {
        var list = new VectorExpression(workspace, text);
        List<(Vector? X, Vector Y)> curves = [];
        Dictionary<string, string> labels = [];
        Dictionary<char, (double, double)> limits = [];
        string? scales = null;
        for (int unpaired = 0; !list.AtEnd;)
        {
            string word = list.PeekWord();
            if (word is "title" or "xlabel" or "ylabel" or "xdelta" or "ydelta" or "xcompress")
            {
                labels[list.NextWord().ToLowerInvariant()] = list.NextWord();
            }
            else if (word is "xlimit" or "ylimit" or "xl" or "yl")
            {
                limits[char.ToLowerInvariant(list.NextWord()[0])] =
                    (workspace.Scalar(list.NextWord()), workspace.Scalar(list.NextWord()));
            }
            else if (word is "xlog" or "ylog" or "loglog" or "linear" || IdleWords.Contains(word))
            {
                list.NextWord();
                scales = IdleWords.Contains(word) ? scales : scales + word;
            }
            else if (word == "vs")
            {
                list.NextWord();
                Vector? x = list.Next().FirstOrDefault();
                for (; unpaired < curves.Count; unpaired++)
                    curves[unpaired] = (x, curves[unpaired].Y);
            }
            else
            {
                string? scaleName = word.StartsWith("all", StringComparison.Ordinal) ? workspace.Plots.Current.ScaleName : null;
                curves.AddRange(
                    list.Next().Where(y => y.Name != scaleName).Select(y => (y.Scale ?? workspace.Plots.Current.Scale, y)));
            }
        }
        if (curves.Count == 0)
            throw new CommandException("There is nothing to plot.");
        if (workspace.Drawings.Count == ScriptLimits.Plots)
            throw new CommandException($"Only the first {ScriptLimits.Plots} plots are kept.");

        Vector? across = curves[0].X;
        bool logX = scales is null ? across is { Type: "frequency" } && across.Real[0] > 0 : Asked("xlog");
        string type = curves.TrueForAll(curve => curve.Y.Type == curves[0].Y.Type) ? curves[0].Y.Type : Vector.NoType;
        workspace.Drawings.Add(new RunPlot(
            labels.GetValueOrDefault("title") ?? $"{workspace.Plots.Current.Kind} ({workspace.Plots.Current.Name})",
            Axis('x', across?.Name ?? "index", across?.Type, logX),
            Axis('y', curves.Count == 1 ? curves[0].Y.Name : "", type, Asked("ylog")),
            curves.ConvertAll(curve => Curve(curve.X, curve.Y))));

        bool Asked(string scale) => scales?.Contains(scale, StringComparison.Ordinal) == true
            || scales?.Contains("loglog", StringComparison.Ordinal) == true;

        RunAxis Axis(char side, string label, string? quantity, bool logarithmic) =>
            new(labels.GetValueOrDefault($"{side}label") ?? label,
            labels.ContainsKey($"{side}label")
                ? "" : UnitOf(quantity), logarithmic, limits.TryGetValue(side, out var range) ? range : null);
    }

    // One number is drawn as a level; a complex vector, by its real part, as in ngspice.
    private static (ResultVector X, ResultVector Y) Curve(Vector? x, Vector y)
    {
        x = x is not null && (x.Count == y.Count || y.Count == 1) ? x : Vector.Reals(y.Count, i => i) with { Name = "index" };
        return (new ResultVector(x.Name, x.Real),
            new ResultVector(y.Name, y.Count == x.Count ? y.Real : Vector.Reals(x.Count, _ => y.Real[0]).Real));
    }

    private static string UnitOf(string? type) => type switch
    {
        Vector.Voltage => "V",
        Vector.Current => "A",
        "time" => "s",
        "frequency" => "Hz",
        "decibel" => "dB",
        "temp-sweep" => "°C",
        "res-sweep" => "Ω",
        _ => "",
    };
}
