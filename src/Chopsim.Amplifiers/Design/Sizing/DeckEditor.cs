using System.Text.RegularExpressions;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Design.Sizing;

/// <summary>Changes values in a deck's text, and leaves its layout and comments alone.</summary>
internal static partial class DeckEditor
{
    private const string Item = @"(\{([^{}]|\{[^{}]*\})*\}|'[^']*'|[^\s;,$]+)";

    /// <summary>A number with SPICE's scale factors, such as <c>6.25meg</c>.</summary>
    public static string Spell(double value) => Math.Abs(value) is >= 1e-15 and < 0.01 or >= 1e3 and < 1e15
        ? Engineering.Brief(value, "", 12).Replace(" ", "", StringComparison.Ordinal).Replace('µ', 'u')
            .Replace("M", "meg", StringComparison.Ordinal).ToLowerInvariant()
        : FormattableString.Invariant($"{value:R}");

    /// <summary>
    /// Rewrites top-level <c>.param</c> assignments; one that lives in an included file is defined again at the end.
    /// </summary>
    public static string SetParameters(string text, IReadOnlyDictionary<string, string> values)
    {
        List<string> lines = Lines(text);
        foreach (var (name, value) in values)
        {
            string spelt = Netlists.SpiceNumber.TryParse(value, out _) ? value : $"{{{value.Trim('{', '}', '\'')}}}";
            // A bare expression may hold blanks, so a value runs up to the next assignment.
            string pattern = $@"(?<=[\s+,]{Regex.Escape(name)}\s*=(?!=)\s*)(?=\S)"
                + @"(\{[^}]*\}|'[^']*'|[^;$])+?(?=[\s,]+\w+\s*=(?!=)|\s*(;|\$|//|$))";
            if (!Replace(lines, Statements(lines, ".param").SelectMany(statement => statement), pattern, spelt))
                lines.Insert(End(lines), $".param {name}={spelt}");
        }
        return string.Join('\n', lines);
    }

    /// <summary>Sets keys of the first <c>.amplifier</c> card, or with <paramref name="add"/> writes a card.</summary>
    public static string SetCard(string text, IReadOnlyDictionary<string, string> keys, bool add)
    {
        List<string> lines = Lines(text);
        List<int>? card = Statements(lines, ".amplifier").FirstOrDefault();
        string further = string.Join(' ', keys
            .Where(key => card is null || !Replace(lines, card, $@"(?<=[\s+]{key.Key}\s*=\s*){Item}(\s*,\s*{Item})*", key.Value))
            .Select(key => $"{key.Key}={key.Value}"));
        if (further.Length > 0 && (card is not null || add))
            lines.Insert(card is null ? End(lines) : card[^1] + 1, card is null ? $".amplifier {further}" : $"+ {further}");
        return string.Join('\n', lines);
    }

    /// <summary>Makes the relative includes that are found from one folder be found from another.</summary>
    public static string MoveIncludes(string text, string from, string to)
    {
        (from, to) = (Path.GetFullPath(Path.Combine(from, ".")), Path.GetFullPath(Path.Combine(to, ".")));
        return from == to ? text : Include().Replace(text, match =>
        {
            string written = match.Value.Trim('"', '\'').Replace('\\', '/'), path = Path.Combine(from, written);
            return Path.IsPathRooted(written) || !File.Exists(path) ? match.Value : $"\"{Path.GetRelativePath(to, path)}\"";
        });
    }

    private static List<string> Lines(string text) => [.. text.ReplaceLineEndings("\n").Split('\n')];

    private static bool Replace(List<string> lines, IEnumerable<int> among, string pattern, string value)
    {
        bool found = false;
        foreach (int index in among)
        {
            Match match = Regex.Match(lines[index], pattern, RegexOptions.IgnoreCase);
            if (!match.Success || lines[index].AsSpan(0, match.Index).IndexOfAny(';', '$') >= 0)
                continue;
            lines[index] = lines[index].Remove(match.Index, match.Length).Insert(match.Index, value);
            found = true;
        }
        return found;
    }

    /// <summary>The line numbers of each top-level card of one kind, with its continuations.</summary>
    private static List<List<int>> Statements(List<string> lines, string keyword)
    {
        List<List<int>> statements = [];
        var (depth, open) = (0, false);
        foreach (var (index, line) in lines.Index().Take(End(lines)).Skip(1))
        {
            string word = FirstWord(line);
            if (word is "" or ['*', ..])
                continue;
            if (word is ".subckt" or ".control" && !OwnCards().IsMatch(line))
                depth++;
            else if (word is ".ends" or ".endc")
                depth = Math.Max(0, depth - 1);
            if (word[0] != '+' && (open = depth == 0 && word.StartsWith(keyword, StringComparison.Ordinal)))
                statements.Add([]);
            if (open)
                statements[^1].Add(index);
        }
        return statements;
    }

    private static int End(List<string> lines) => lines.FindLastIndex(line => FirstWord(line) == ".end") is > 0 and var end
        ? end
        : lines.Count;

    private static string FirstWord(string line) => line.TrimStart().Split(' ', '\t')[0].ToLowerInvariant();

    [GeneratedRegex(@"^\s*\.subckt\s+chopsim_only\s*(;|\$|$)", RegexOptions.IgnoreCase)]
    private static partial Regex OwnCards();

    [GeneratedRegex("""(?<=^[ \t]*\.(include|inc|lib)[ \t]+)("[^"\n]*"|'[^'\n]*'|[^\s;]+)""",
        RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Include();
}
