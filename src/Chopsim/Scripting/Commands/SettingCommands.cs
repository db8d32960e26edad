using System.Globalization;
using Chopsim.Netlists;
using Chopsim.Netlists.Expressions;
using Chopsim.Netlists.Flattening;
using Chopsim.Netlists.Syntax;
using Chopsim.Scripting.Language;

namespace Chopsim.Scripting.Commands;

/// <summary><c>set</c>, <c>option</c>, <c>setseed</c>, <c>shift</c> and <c>strcmp</c>.</summary>
internal static class SettingCommands
{
    public static void Set(Workspace workspace, string text)
    {
        foreach (var (name, words) in Assignments(text))
        {
            if (OptionsReader.Unheeded(name, string.Join(' ', words)) is { } caveat)
                workspace.Warn(caveat);
            Assign(workspace, name, words);
        }
    }

    public static void Option(Workspace workspace, string text)
    {
        foreach (var (name, words) in Assignments(text))
        {
            if (OptionsReader.Caveat(name, string.Join(' ', words)) is { } caveat)
                workspace.Warn(caveat);
            Assign(workspace, name, words);
        }
    }

    public static void SetSeed(Workspace workspace, string text)
    {
        if (text.Length == 0)
            return;
        int seed = (int)workspace.Scalar(text);
        workspace.Circuit.SetSeed(seed);
        workspace.Random = new RandomDraws(seed, "control");
    }

    /// <summary>Drops a list variable's first words.</summary>
    public static void Shift(Workspace workspace, string text)
    {
        var (name, count) = Words.First(text);
        workspace.Variables.Shift(name, count.Length == 0 ? 1 : (int)workspace.Scalar(count));
    }

    public static void Compare(Workspace workspace, string text)
    {
        if (Words.Split(text) is not [var name, var a, var b])
            throw new CommandException("Write strcmp result first second.");
        workspace.Variables.Set(
            name, [Math.Sign(string.Compare(a, b, StringComparison.OrdinalIgnoreCase)).ToString(CultureInfo.InvariantCulture)]);
    }

    private static void Assign(Workspace workspace, string name, List<string> words)
    {
        workspace.Variables.Set(name, words);
        string value = string.Join(' ', words);
        if (name == "curplot")
            workspace.Plots.Select(value.ToLowerInvariant());
        else if (name == "curplottitle")
            workspace.Plots.Current.Title = value;
        else if (name == "curplotname")
            workspace.Plots.Current.Kind = value;
        else if (name is "rndseed" or "seed" && value != "random")
            SetSeed(workspace, value);
        else if (name == "scale")
            workspace.Warn("A script cannot set 'scale', since the deck is already read; write .options scale.");
        else if (OptionsReader.IsUsed(name) && name != "seed")
            SetOption(workspace, name, workspace.Scalar(value));
    }

    private static void SetOption(Workspace workspace, string name, double value)
    {
        OptionsReader.Check(name, value, workspace.Location);
        workspace.Circuit.Alter($".options {name}", deck => name == "temp" ? deck.WithTemperature(value)
            : deck.WithLines($".options {name}={value.ToString("R", CultureInfo.InvariantCulture)}"));
    }

    // name, name = word, name = "some words" and name = ( a list ), any number to a line.
    private static List<(string Name, List<string> Words)> Assignments(string text)
    {
        List<(string, List<string>)> found = [];
        for (string rest = text.Trim(); rest.Length > 0;)
        {
            int end = rest.AsSpan().IndexOfAny(' ', '=') is >= 0 and int stop ? stop : rest.Length;
            string name = end > 0 ? rest[..end].ToLowerInvariant() : throw new CommandException("A name is missing before '='.");
            List<string> words = [];
            rest = rest[end..].TrimStart();
            bool hasValue = rest.StartsWith('=');
            rest = hasValue ? rest[1..].TrimStart() : rest;
            if (hasValue && rest.StartsWith('('))
            {
                end = FieldSplitter.SkipGroup(rest, 0);
                (words, rest) = (Words.Split(rest[1..end].TrimEnd(')')), rest[end..].TrimStart());
            }
            else if (hasValue)
            {
                bool quoted = rest.StartsWith('"');
                (string word, rest) = Words.First(rest);
                words = [!quoted && SpiceNumber.TryParse(word, out double number) ? number.ToString(
                    "G15", CultureInfo.InvariantCulture) : word];
            }
            found.Add((name, words));
        }
        return found;
    }
}
