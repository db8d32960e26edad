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
        var place = open < 0 ? default : Part(workspace, old ?? throw workspace.Plots.NoVector(name), target[open..]);
        try
        {
            Vector value = workspace.Evaluate(workspace.Variables.Substitute(text[(equals + 1)..]).Trim());
            plot.Set(open < 0 ? value with
            {
                Name = old?.Name ?? DataPlot.Key(name),
                IsDerived = plot == workspace.Plots.Constants
                || old?.IsDerived != false
            } : WithPart(old!, place, value));
            workspace.Plots.CheckSize();
        }
        catch (CommandException) when (old is not null)
        {
            // The value of an earlier pass must not pose as this one's.
            if (open < 0)
                plot.Remove(name);
            else
                plot.Set(WithPart(old, place, Vector.Of(double.NaN)));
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

    /// <summary><c>reshape names [rows][columns]</c> or <c>[rows, columns]</c>; the last size may be left out.</summary>
    public static void Reshape(Workspace workspace, string text)
    {
        string[] parts = text.ToLowerInvariant().Split(['[', ']', ','], StringSplitOptions.TrimEntries);
        double[] sizes = [.. parts.Skip(1).Where(part => part.Length > 0).Select(workspace.Scalar)];
        foreach (var (plot, name) in Words.Split(parts[0]).Select(workspace.Plots.Home))
        {
            Vector vector = plot.Find(name) ?? throw workspace.Plots.NoVector(name);
            double rest = sizes.Aggregate((double)vector.Count, (left, size) => left / size);
            double[] shape = rest == 1 ? sizes : [.. sizes, rest];
            plot.Set(Array.TrueForAll(shape, size => size >= 1 && double.IsInteger(size))
                ? vector with { RowShape = [.. shape.Skip(1).Select(size => (int)size)] }
                : throw new CommandException($"Write reshape {name} [rows][columns], whose product is {vector.Count}."));
        }
    }

    /// <summary>Exchanges a table's last two dimensions.</summary>
    public static void Transpose(Workspace workspace, string text)
    {
        foreach (var (plot, name) in Words.Split(text.ToLowerInvariant()).Select(workspace.Plots.Home))
        {
            Vector table = plot.Find(name) ?? throw workspace.Plots.NoVector(name);
            if ((int[])[table.Count / table.Width, .. table.RowShape] is not [.. var outer, var rows, var columns])
                throw new CommandException($"'{name}' has only one dimension.");
            int page = rows * columns;
            plot.Set(table.Alike(table.Count, i => table[i / page * page + i % rows * columns + i % page / rows]) with
            {
                Name = table.Name,
                RowShape = ((int[])[.. outer, columns, rows])[1..],
            });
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

    // The values that indices such as [2], [2][1] or [2:4] pick.
    private static (int First, int Count) Part(Workspace workspace, Vector vector, string indices)
    {
        var (first, count, depth) = (0, vector.Count, 0);
        for (int start = 0, end; start < indices.Length; start = end + 1, depth++)
        {
            end = indices.IndexOf("][", start, StringComparison.Ordinal) is >= 0 and int close ? close : indices.Length - 1;
            int width = vector.RowShape.Skip(depth).Aggregate(1, (product, size) => product * size), rows = count / width;
            int[] ends = [.. indices[(start + 1)..end].Split(':', 2).Select(index =>
                VectorArithmetic.Place(workspace.Scalar(index), rows))];
            (first, count) = (first + ends.Min() * width, (ends.Max() - ends.Min() + 1) * width);
        }
        return (first, count);
    }

    private static Vector WithPart(Vector old, (int First, int Count) part, Vector value)
    {
        if (value.Count != 1 && value.Count != part.Count)
            throw new CommandException($"That part of '{old.Name}' takes {part.Count} values, not {value.Count}.");
        Vector.Checked(old.Count);
        double[] real = [.. old.Real];
        double[]? imaginary = old.Imaginary?.ToArray()
            ?? (value.Imaginary?.Any(each => each != 0) == true ? new double[real.Length] : null);
        for (int i = 0; i < part.Count; i++)
        {
            real[part.First + i] = value[i].Real;
            imaginary?[part.First + i] = value[i].Imaginary;
        }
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
