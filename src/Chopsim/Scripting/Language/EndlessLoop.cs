using System.Text.RegularExpressions;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Language;

/// <summary>Knows the commonest endless loops, such as one whose counter stands still, without waiting for a limit.</summary>
internal static partial class EndlessLoop
{
    /// <summary>For a loop whose condition holds now. Where there is any doubt, the answer is no.</summary>
    public static bool IsCertain(Command loop, PlotList plots)
    {
        bool counted = loop.Name == "foreach" || (loop.Name == "repeat" && loop.Text.Length > 0);
        if (counted || loop.Text.AsSpan().ContainsAny("$@"))
            return false;
        string[] names = [.. Name().Matches(loop.Text.ToLowerInvariant()).Select(match => match.Value)];
        return names.All(name => plots.Constants.Find(name) is not null && plots.Current.Find(name) is null)
            && !Script.All(loop.Body).Any(command => command.Name switch
            {
                "break" or "continue" or "goto" or "quit" or "exit" => true,
                "if" or "while" or "dowhile" or "repeat" or "foreach" when names.Length > 0 => true,
                "reset" or "mc_source" or "setplot" or "destroy" or "set" => names.Length > 0,
                "let" => Touches(command.Text.Split('=')[0]),
                "unlet" or "compose" or "meas" or "measure" => Touches(command.Text),
                _ => false,
            });

        bool Touches(string text) => names.Any(name =>
            text.Contains('$', StringComparison.Ordinal) || text.Contains(name, StringComparison.OrdinalIgnoreCase));
    }

    [GeneratedRegex(@"(?<![\w.])(?!(eq|ne|lt|le|gt|ge|and|or|not)\b)[^\W\d][\w.#]*")]
    private static partial Regex Name();
}
