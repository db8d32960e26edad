using System.Globalization;
using System.Text;
using Chopsim.Netlists.Syntax;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Language;

/// <summary>The words that <c>set</c> and <c>foreach</c> give names to, and their substitution into commands.</summary>
internal sealed class Variables(Workspace workspace)
{
    private readonly Dictionary<string, List<string>> values = new(StringComparer.OrdinalIgnoreCase)
    {
        ["batchmode"] = [],
        ["sim_status"] = ["0"],
    };

    public IEnumerable<string> Names => values.Keys;

    public bool IsSet(string name) => values.GetValueOrDefault(name) is not (null or ["0" or "false" or "FALSE"]);

    /// <summary>A variable's first word in lower case; null if it has none.</summary>
    public string? Word(string name) => values.GetValueOrDefault(name)?.FirstOrDefault()?.ToLowerInvariant();

    public int Whole(string name, int otherwise, int least, int most) =>
        int.TryParse(Word(name), CultureInfo.InvariantCulture, out int value) ? Math.Clamp(value, least, most) : otherwise;

    public void Set(string name, List<string> words) => values[name] = words;

    public void Shift(string name, int count) => values[name] =
        [.. (values.GetValueOrDefault(name) ?? throw new CommandException($"There is no variable '{name}'.")).Skip(count)];

    public void Unset(string name) => values.Remove(name);

    /// <summary>
    /// Replaces <c>$name</c>, <c>$name[i]</c>, <c>$#name</c>, <c>$?name</c> and <c>$&amp;vector</c>. Braces round one only
    /// mark where it ends. Numbers get ngspice's six digits, or with <paramref name="exact"/> all of theirs.
    /// With <paramref name="goesOn"/>, what is missing becomes nan, so that a table keeps its row.
    /// </summary>
    public string Substitute(string text, bool exact = false, bool goesOn = false)
    {
        if (!text.Contains('$', StringComparison.Ordinal))
            return text;
        var result = new StringBuilder();
        for (int i = 0; i < text.Length;)
        {
            bool braced = text[i] == '{' && StartsVariable(text, i + 1);
            if (!braced && !StartsVariable(text, i))
            {
                result.Append(text[i++]);
                continue;
            }
            i += braced ? 2 : 1;
            string value = "nan";
            try
            {
                value = Expand(text, ref i, exact, braced);
            }
            catch (CommandException failure) when (goesOn && !failure.IsFatal)
            {
                workspace.Warn($"{failure.Message} It is printed as nan.");
            }
            if (braced && i < text.Length && text[i] == '}')
                i++;
            else if (braced)
                result.Append('{');
            if (result.Append(value).Length > ScriptLimits.LineLength)
                throw CommandException.PastLimit(ScriptLimits.LineLength, "characters in a command");
        }
        return result.ToString();
    }

    private static bool StartsVariable(string text, int i) =>
        i + 1 < text.Length && text[i] == '$' && (InName(text[i + 1]) || text[i + 1] is '&' or '#' or '?' or '{' or '(');

    private static bool InName(char letter) => char.IsLetterOrDigit(letter) || letter == '_';

    private string Expand(string text, ref int i, bool exact, bool braced)
    {
        char kind = text[i] is '&' or '#' or '?' ? text[i++] : ' ';
        if (kind == '&')
            return Numbers(text, ref i, exact, braced);
        int start = i;
        if (i < text.Length && text[i] is '{' or '(')
            i = FieldSplitter.SkipGroup(text, i);
        else
            i = NameEnd(text, i, "");
        string name = text[start..i].Trim('{', '}', '(', ')');
        List<string>? words = name.ToLowerInvariant() switch
        {
            "curplot" => [workspace.Plots.Current.Name],
            "curplotname" => [workspace.Plots.Current.Kind],
            "curplottitle" => [workspace.Plots.Current.Title],
            "inputdir" => [Path.GetDirectoryName(Path.GetFullPath(workspace.Location.File)) ?? "."],
            "plots" => [.. workspace.Plots.All.Select(plot => plot.Name)],
            _ => values.GetValueOrDefault(name),
        };
        if (kind == '?')
            return words is null ? "0" : "1";
        if (words is null)
            throw new CommandException($"There is no variable '{name}'." + (workspace.Plots.Find(name.ToLowerInvariant()) is null
                ? Spelling.Suggest(name, values.Keys) : $" Write $&{name} for the value of a vector."));
        if (kind == '#')
            return words.Count.ToString(CultureInfo.InvariantCulture);
        if (Index(text, ref i) is not { } index)
            return words.Count == 0 ? "TRUE" : string.Join(' ', words);
        double place = Math.Round(workspace.Scalar(index));
        return place >= 1 && place <= words.Count ? words[(int)place - 1]
            : throw new CommandException($"'{name}' has {words.Count} words, counted from 1, so no word {place}.");
    }

    private string Numbers(string text, ref int i, bool exact, bool braced)
    {
        int start = i;
        i = i < text.Length && text[i] == '{' ? FieldSplitter.SkipGroup(text, i) : NameEnd(text, i, ".#@");
        if (i < text.Length && text[i] == '(' && text[start..i].ToLowerInvariant() is "v" or "i" or [.., '.', 'v' or 'i'])
            i = FieldSplitter.SkipGroup(text, i);
        // In "$&n.raw" and "is $&n." the dot is the text's.
        while (!braced && text.AsSpan(start, i - start).IndexOfAny("@({") < 0
            && text.LastIndexOf('.', i - 1, i - start) is >= 0 and int dot
            && workspace.Plots.Find(text[start..i].ToLowerInvariant()) is null)
        {
            i = dot;
        }
        string name = text[start..i];
        while (Index(text, ref i) is { } index)
            name += $"[{index}]";
        Vector vector = workspace.Evaluate(name);
        if (vector.Count > ScriptLimits.LineLength / 2)
            throw CommandException.PastLimit(ScriptLimits.LineLength, "characters in a command");
        return string.Join(' ', Enumerable.Range(0, vector.Count).Select(point =>
            vector.Imaginary?[point] is { } imaginary and not 0 && !exact
                ? $"{Show(vector.Real[point])},{Show(imaginary)}" : Show(vector.Real[point])));

        string Show(double value) => exact ? value.ToString("R", CultureInfo.InvariantCulture) : NumberText.General(value);
    }

    private static int NameEnd(string text, int i, string others)
    {
        while (i < text.Length && (InName(text[i]) || others.Contains(text[i], StringComparison.Ordinal)))
            i++;
        return i;
    }

    private string? Index(string text, ref int i)
    {
        if (i >= text.Length || text[i] != '[' || text.IndexOf(']', i) is not (>= 0 and int close))
            return null;
        string index = text[(i + 1)..close];
        i = close + 1;
        return Substitute(index);
    }
}
