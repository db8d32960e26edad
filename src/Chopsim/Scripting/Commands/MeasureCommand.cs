using Chopsim.Netlists;
using Chopsim.Netlists.Flattening;
using Chopsim.Netlists.Syntax;
using Chopsim.Scripting.Language;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Commands;

/// <summary><c>meas</c> and <c>.meas</c>, on the current plot.</summary>
internal sealed class MeasureCommand
{
    private static readonly string[] Kinds =
        ["trig", "when", "find", "deriv", "avg", "rms", "integ", "min", "max", "pp", "min_at", "max_at", "param"];
    private static readonly string[] Qualifiers = ["val", "at", "td", "from", "to", "rise", "fall", "cross"];

    private readonly Workspace workspace;
    private readonly DeckCard? card;
    private string details = "";

    private MeasureCommand(Workspace workspace, DeckCard? card) => (this.workspace, this.card) = (workspace, card);

    public static void Run(Workspace workspace, string text) => Run(workspace, text, null, "");

    public static void Run(Workspace workspace, string text, DeckCard? card, string suffix)
    {
        List<Field> fields = [.. FieldSplitter.Split(text, workspace.Location)];
        if (fields is [{ Name: null } first, ..] && (AnalysisReader.Names.Contains(first.Text) || first.Text == "sp"))
            fields.RemoveAt(0);
        if (fields is not [{ Name: null, Text: var quoted }, _, ..])
            throw new CommandException("Write meas analysis name, then what to measure.");
        string name = quoted.Trim('\'', '"');
        var (home, key) = workspace.Plots.Home(name);
        var measure = new MeasureCommand(workspace, card);
        try
        {
            double value = measure.Evaluate(fields[1..]);
            workspace.Measurements[name + suffix] = value;
            home.Set(Vector.Of(value) with { Name = key }, saved: card is null);
            workspace.PrintLine($"{name,-19} =  {NumberText.Scientific(value)}{measure.details}");
        }
        catch (CommandException failure) when (!failure.IsFatal)
        {
            // The value of an earlier pass must not pose as this one's.
            workspace.Measurements[name + suffix] = double.NaN;
            if (home.Find(key)?.Count == 1)
                home.Remove(key);
            workspace.Warn($"Measurement '{name}' failed. {failure.Message}");
        }
    }

    /// <summary>One number. A name that is both a parameter and a node is the parameter, since a node has many values.</summary>
    public static double Number(Workspace workspace, string text, DeckCard? card) =>
        Workspace.Scalar(new VectorExpression(workspace, text)
        {
            PreferredParameters = name =>
                workspace.Plots.Find(name) is { Count: 1 } && (card is null || workspace.Measurements.ContainsKey(name))
                ? null : workspace.Circuit.Parameter(name),
        }.Single(), text);

    private double Evaluate(List<Field> fields)
    {
        string kind =
            (fields[0].Name ?? fields[0].Text) switch { "integral" => "integ", "derivative" => "deriv", var word => word };
        if (kind == "param")
            return Number(fields[0].Name is null && fields.Count > 1 ? fields[1] : fields[0]);
        if (!Kinds.Contains(kind) || fields.Count < 2)
            throw new CommandException($"Expected one of {string.Join(", ", Kinds)}, "
                + $"and a signal.{(fields.Count < 2 ? "" : Spelling.Suggest(kind, Kinds))}");
        if (kind == "when")
            return When(fields[1..]);
        if (kind == "trig")
        {
            int target = fields.FindIndex(field => field.IsWord("targ")) is > 1 and int found && found + 1 < fields.Count ? found
                : throw new CommandException("'trig' needs a 'targ'.");
            double trigger = When(fields[1..target]), reached = When(fields[(target + 1)..]);
            details = $" targ=  {NumberText.Scientific(reached)} trig=  {NumberText.Scientific(trigger)}";
            return reached - trigger;
        }
        Trace trace = Signal(fields[1].Name is null ? fields[1].Text : throw new CommandException($"'{kind}' needs a signal."));
        if (kind is "find" or "deriv")
        {
            double at = fields is [_, _, _, ..] ? When(fields[(fields[2].IsWord("when") ? 3 : 2)..])
                : throw new CommandException($"'{kind}' needs at= or when.");
            return (kind == "find" ? trace : trace.Derivative()).At(at);
        }
        Dictionary<string, Field> given = Read(fields[2..], ["from", "to", "td"]);
        return Statistic(kind, trace.Between(Optional(given, "from") ?? Delay(given), End(given, trace)));
    }

    private double Statistic(string kind, Trace part)
    {
        if (kind is "min" or "max" or "min_at" or "max_at")
        {
            var (at, value) = part.Extreme(highest: kind.StartsWith("max", StringComparison.Ordinal));
            details = kind.Length == 3 ? $" at=  {NumberText.Scientific(at)}" : $" with=  {NumberText.Scientific(value)}";
            return kind.Length == 3 ? value : at;
        }
        details = $" from=  {NumberText.Scientific(part.X[0])} to=  {NumberText.Scientific(part.X[^1])}";
        double span = part.X[^1] - part.X[0];
        return kind switch
        {
            "pp" => part.Y.Max() - part.Y.Min(),
            "integ" => part.Integral(y => y),
            "avg" => span == 0 ? part.Y[0] : part.Integral(y => y) / span,
            _ => span == 0 ? Math.Abs(part.Y[0]) : Math.Sqrt(part.Integral(y => y * y) / span),
        };
    }

    // at=x, signal=level, signal=signal, or signal val=level; then which crossing, and where to look for it.
    private double When(List<Field> fields)
    {
        if (fields is [{ Name: "at" } at, ..] || (fields is [{ Text: "at", Name: null }, _] && (at = fields[1]) is not null))
            return Number(at);
        if (fields.Count == 0)
            throw new CommandException("'when' needs a signal and its level.");
        Dictionary<string, Field> given = Read(fields[1..], Qualifiers);
        if (Optional(given, "at") is { } instant)
            return instant;
        string signal = fields[0].Name ?? fields[0].Text;
        Field level = fields[0].Name is not null ? fields[0] : given.GetValueOrDefault("val")
            ?? throw new CommandException($"'{signal}' needs a level.");
        Trace trace = Signal(signal);
        Vector levels = new VectorExpression(workspace, level.Text)
        {
            PreferredParameters = name =>
                card is not null || level.Text[0] is '{' or '\'' ? workspace.Circuit.Parameter(name) : null,
        }.Single();
        if (levels.Count != 1 && levels.Count != trace.X.Count)
            throw new CommandException($"'{level.Text}' has {levels.Count} points, and '{signal}' has {trace.X.Count}.");
        string direction = Array.Find(["rise", "fall", "cross"], given.ContainsKey) ?? "cross";
        double wanted = given.GetValueOrDefault(direction) is not { } which ? 1 : which.Text == "last"
            ? -1 : Math.Round(Number(which));
        double from = Math.Max(Optional(given, "from") ?? double.MinValue, Delay(given) ?? double.MinValue);
        double to = End(given, trace) ?? double.MaxValue;
        var crossings = trace.Crossings(levels)
            .Where(crossing => direction == "cross" || crossing.Rising == (direction == "rise"))
            .Where(crossing => crossing.At >= Math.Min(from, to) && crossing.At <= Math.Max(from, to));
        var (count, latest) = (0, 0.0);
        foreach (var (crossing, _, doubtful) in crossings)
        {
            if (doubtful && wanted < 0 && count > 0)
                break;
            (count, latest) = (count + 1, crossing);
            if (wanted >= 0 && count >= wanted)
                return latest;
        }
        string verb = direction == "cross" ? "crosses" : $"{direction}s through";
        return count == 0 ? throw new CommandException($"'{signal}' never {verb} {level.Text} there.")
            : wanted < 0 ? latest
            : throw new CommandException($"'{signal}' {verb} {level.Text} {count} times, not {wanted}.");
    }

    private static Dictionary<string, Field> Read(List<Field> fields, string[] allowed)
    {
        Dictionary<string, Field> given = [];
        for (int i = 0; i < fields.Count; i++)
        {
            string name = fields[i].Name ?? fields[i].Text;
            if (name == "last" && allowed.Contains("cross"))
                given["cross"] = fields[i];
            else if (!allowed.Contains(name) || (fields[i].Name is null && i + 1 == fields.Count))
                throw new CommandException($"Unexpected '{fields[i]}'.{Spelling.Suggest(name, allowed.Except([name]))}");
            else
                given[name] = fields[i].Name is null ? fields[++i] : fields[i];
        }
        return given;
    }

    private Trace Signal(string text)
    {
        Vector vector = new VectorExpression(workspace, text)
        {
            PreferredParameters = name =>
                card is not null && text.StartsWith("par(", StringComparison.Ordinal) ? workspace.Circuit.Parameter(name) : null,
        }.Single();
        if (vector.Imaginary?.Any(part => part != 0) == true)
            workspace.Warn($"'{text}' is complex, and meas takes its real part, as ngspice does. For its size, "
                + "measure vm(), vdb() or mag().");
        return new Trace(VectorFunctions.ScaleOf(workspace, vector).Real, vector.Real);
    }

    private double Number(Field field) => Number(workspace, field.Text, card);

    private double? Delay(Dictionary<string, Field> given) =>
        workspace.Plots.Current.Type is "dc" or "ac" or "sp" ? null : Optional(given, "td");

    // Outside a DC sweep, to=0 means the end.
    private double? End(Dictionary<string, Field> given, Trace trace) =>
        Optional(given, "to") is var to && to == 0 && workspace.Plots.Current.Type != "dc" && trace.X[0] >= 0 ? null : to;

    private double? Optional(Dictionary<string, Field> given, string name) =>
        given.TryGetValue(name, out Field? field) ? Number(field) : null;
}
