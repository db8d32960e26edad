using Chopsim.Netlists.Flattening;
using Chopsim.Netlists.Syntax;
using Chopsim.Scripting.Language;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Commands;

/// <summary>The commands that make and change vectors.</summary>
internal static class VectorCommands
{
    /// <summary>Takes its text before substitution, so that it knows its target even when the right side fails.</summary>
    public static void Let(Workspace workspace, string text)
    {
        int equals = text.IndexOf('=', StringComparison.Ordinal);
        if (equals <= 0)
            throw new CommandException("Write let name = expression.");
        string target = workspace.Variables.Substitute(text[..equals]).Trim().Trim('"').ToLowerInvariant();
        int open = target.EndsWith(']') && !target.StartsWith('@') && workspace.Plots.Find(target) is null
            ? target.IndexOf('[', StringComparison.Ordinal) : -1;
        var (plot, name) = workspace.Plots.Home(open < 0 ? target : target[..open].TrimEnd());
        if (name.Length == 0 || char.IsAsciiDigit(name[0]) && name.All(char.IsAsciiDigit) || name == "all"
            || name.Contains(' ', StringComparison.Ordinal))
            throw new CommandException($"'{target}' cannot name a vector.");
        Vector? old = plot.Find(name);
        int place = open < 0 ? -1
            : VectorArithmetic.Place(workspace.Scalar(target[(open + 1)..^1]),
                (old ?? throw workspace.Plots.NoVector(name)).Count);
        try
        {
            Vector value = workspace.Evaluate(workspace.Variables.Substitute(text[(equals + 1)..]).Trim());
            plot.Set(open < 0 ? value with
            {
                Name = old?.Name ?? DataPlot.Key(name),
                IsDerived = plot == workspace.Plots.Constants
                || old?.IsDerived != false
            } : WithPoint(old!, place, value));
            workspace.Plots.CheckSize();
        }
        catch (CommandException) when (old is not null)
        {
            // The value of an earlier pass must not pose as this one's.
            if (open < 0)
                plot.Remove(name);
            else
                plot.Set(WithPoint(old, place, Vector.Of(double.NaN)));
            throw;
        }
    }

    public static void Unlet(Workspace workspace, string text)
    {
        foreach (var (plot, name) in Words.Split(text.ToLowerInvariant()).Select(workspace.Plots.Home))
            plot.Remove(name);
    }

    public static void Compose(Workspace workspace, string text)
    {
        var (target, rest) = Words.First(text.ToLowerInvariant());
        Field[] fields = FieldSplitter.Split($"compose {rest}", workspace.Location)[1..];
        Vector composed;
        if (fields is [{ Name: null, Text: "values" }, _, ..])
        {
            Vector[] parts = [.. fields.Skip(1).Select(field => workspace.Evaluate(field.Text))];
            if (parts.Sum(part => (long)part.Count) > ScriptLimits.VectorLength)
                throw CommandException.PastLimit(ScriptLimits.VectorLength, "points in a vector");
            composed = new Vector([.. parts.SelectMany(part => part.Real)], parts.All(part => part.Imaginary is null) ? null
                : [.. parts.SelectMany(part => part.Imaginary ?? new double[part.Count])]);
        }
        else
        {
            composed = Sweep(workspace, fields.DistinctBy(field => field.Name)
                .ToDictionary(field => field.Name ?? "", field => workspace.Scalar(field.Text)));
        }
        var (plot, name) = workspace.Plots.Home(target);
        plot.Set(composed with { Name = name });
    }

    public static void Define(Workspace workspace, string text)
    {
        int close = text.IndexOf(')', StringComparison.Ordinal);
        string[] head = text[..(close + 1)].ToLowerInvariant().Split(['(', ',', ')', ' '], StringSplitOptions.RemoveEmptyEntries);
        if (head.Length < 2)
            throw new CommandException("Write define name(a, b) expression.");
        workspace.Functions[head[0]] = (head[1..], text[(close + 1)..].TrimStart(' ', '='));
    }

    /// <summary><c>reshape names [rows][columns]</c>, also written <c>[rows, columns]</c>; the columns may be left out.</summary>
    public static void Reshape(Workspace workspace, string text)
    {
        string[] parts = text.ToLowerInvariant().Split(['[', ']', ','], StringSplitOptions.TrimEntries);
        double[] sizes = [.. parts.Skip(1).Where(part => part.Length > 0).Select(workspace.Scalar)];
        foreach (var (plot, name) in Words.Split(parts[0]).Select(workspace.Plots.Home))
        {
            Vector vector = plot.Find(name) ?? throw workspace.Plots.NoVector(name);
            double width = sizes is [>= 1 and var rows, ..] ? vector.Count / rows : 0;
            if (sizes.Length > 2 || width < 1 || !double.IsInteger(width) || (sizes.Length == 2 && sizes[1] != width))
                throw new CommandException($"Write reshape {name} [rows][columns], whose product is {vector.Count}.");
            plot.Set(vector with { Width = (int)width });
        }
    }

    public static void SetScale(Workspace workspace, string text)
    {
        DataPlot plot = workspace.Plots.Current;
        Vector[] named = [.. Words.Split(text.ToLowerInvariant())
            .Select(name => workspace.Plots.Find(name) ?? throw workspace.Plots.NoVector(name))];
        if (named is [var vector, var own])
        {
            plot.Set(vector with { Scale = own with { Scale = null } });
        }
        else if (named is [var scale])
        {
            plot.Set(scale = scale with { Scale = null });
            plot.ScaleName = scale.Name;
            foreach (Vector other in plot.All.Where(other => other.Name != scale.Name).ToList())
                plot.Set(other with { Scale = other.Count == scale.Count ? scale : null });
        }
    }

    public static void SetType(Workspace workspace, string text)
    {
        var (type, names) = Words.First(text.ToLowerInvariant());
        foreach (var (plot, name) in Words.Split(names).Select(workspace.Plots.Home))
            plot.Set((plot.Find(name) ?? throw workspace.Plots.NoVector(name)) with { Type = type, IsDerived = false });
    }

    private static Vector WithPoint(Vector old, int place, Vector value)
    {
        if (value.Count > 1)
            throw new CommandException($"One point of '{old.Name}' cannot take {value.Count} values.");
        Vector.Checked(old.Count);
        double[] real = [.. old.Real];
        double[]? imaginary = old.Imaginary?.ToArray() ?? (value[0].Imaginary == 0 ? null : new double[real.Length]);
        real[place] = value[0].Real;
        imaginary?[place] = value[0].Imaginary;
        return old with { Real = real, Imaginary = imaginary };
    }

    private static Vector Sweep(Workspace workspace, Dictionary<string, double> given)
    {
        double? Get(string name) => given.TryGetValue(name, out double value) ? value : null;
        if (Get("gauss") is { } draws)
            return Vector.Made(draws, _ => (Get("mean") ?? 0) + (Get("sd") ?? 1) * workspace.Random.Normal());
        if (Get("unif") is { } count)
            return Vector.Made(count, _ => (Get("mean") ?? 0.5) + (Get("span") ?? 1) / 2 * workspace.Random.Uniform());
        return (Get("start") ?? Get("center") - Get("span") / 2, Get("stop")
            ?? Get("center") + Get("span") / 2, Get("step"), Get("lin")) switch
        {
            ({ } start, { } stop, { } step, null) => new Vector(AnalysisReader.Linear(start, stop, step, workspace.Location)),
            ({ } start, { } stop, null, { } points) =>
                Vector.Made(points, i => i == 0 ? start : start + (stop - start) * i / (points - 1)),
            ({ } start, null, { } step, { } points) => Vector.Made(points, i => start + step * i),
            ( > 0 and { } start, > 0 and { } stop, null, null) when Get("log") is { } points =>
                Vector.Made(points, i => i == 0 ? start : start * Math.Pow(stop / start, i / (points - 1))),
            ( > 0 and { } start, { } stop, null, null) when (Get("dec") ?? Get("oct")) is >= 1 and { } each && stop >= start =>
                new Vector(AnalysisReader.Geometric(Get("dec") is null ? 2 : 10, each, start, stop, workspace.Location)),
            _ => throw new CommandException(
                "Write compose name values ..., or compose name start=a stop=b with one of step, lin, log, dec or oct."),
        };
    }
}
