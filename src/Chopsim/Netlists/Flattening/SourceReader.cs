using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>Reads V and I lines.</summary>
internal static class SourceReader
{
    private static readonly string[] Keywords =
        ["dc", "ac", "pulse", "sin", "sine", "pwl", "exp", "sffm", "am", "trnoise", "trrandom", "distof1",
            "distof2", "portnum", "z0"];

    public static FlatElement Read(ElementLine line)
    {
        line.ReadNodes(2);
        var values = new SourceValues(null, 0, 0, null, []);
        if (line.Word is { } first && !Keywords.Contains(first.Text))
            values = values with { Dc = Number(line, line.Next()) };
        while (line.Rest.Count > 0)
        {
            Field field = line.Next();
            string keyword = field.Name ?? field.Text;
            if (!Keywords.Contains(keyword))
            {
                line.Parameters[keyword] = field.Name is not null ? line.Number(field) : throw Unexpected(line, field);
                continue;
            }
            List<Field> words = field.Name is null ? [] : field.Text.StartsWith('(') && keyword is not ("dc" or "ac")
                ? [.. FieldSplitter.Split(field.Written, field.Location)] : field.Items();
            words.AddRange(line.NextWords(word => !Keywords.Contains(word.Text)));
            double[] numbers = [.. words.Select(word => Number(line, word))];
            values = (keyword, numbers) switch
            {
                ("dc", []) => values,
                ("dc", [var level]) => values with { Dc = level },
                ("ac", { Length: <= 2 }) =>
                    values with { AcMagnitude = numbers is [var size, ..] ? size : 1, AcPhase = numbers.ElementAtOrDefault(1) },
                ("dc" or "ac", _) => throw line.Error($"has too many values after '{keyword}'"),
                ("pulse" or "sin" or "sine" or "pwl" or "exp", _) => values.Shape is null
                    ? values with { Shape = keyword == "sine" ? "sin" : keyword, Arguments = numbers }
                    : throw line.Error("has two waveforms"),
                // These belong to analyses that are refused by name where a deck asks for them.
                ("distof1" or "distof2", _) => values,
                _ => throw line.Error($"uses '{keyword}', which is not supported"),
            };
        }
        return line.Finish() with { Source = values is { Dc: null, Shape: null } ? values with { Dc = 0 } : values };
    }

    // A misspelt shape looks like a call or an unknown parameter.
    private static double Number(ElementLine line, Field word)
    {
        string name = word.Text.Split('(')[0];
        if (name.Length > 2 && char.IsLetter(name[0]) && line.Scope.Parameter(name) is null && line.Scope.Function(name) is null
            && !Expressions.Operators.Functions.ContainsKey(name) && Spelling.Suggest(name, Keywords).Length > 0
            && Spelling.Suggest(name, line.Scope.ParameterNames()).Length == 0)
        {
            throw Unexpected(line, word);
        }
        return line.Number(word);
    }

    private static InputException Unexpected(ElementLine line, Field word) =>
        line.Statement.Error(
            $"'{line.LocalName}' has an unexpected "
                + $"'{word}'{line.Scope.Where}.{Spelling.Suggest(word.Text.Split('(')[0], Keywords)}");
}
