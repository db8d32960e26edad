namespace Chopsim.Cli.Reports;

internal static class Text
{
    /// <summary>Replaces control characters, so that text from a user's file cannot command the terminal.</summary>
    public static string Printable(string text) =>
        text.Any(IsCommand) ? string.Concat(text.Select(letter => IsCommand(letter) ? '\uFFFD' : letter)) : text;

    private static bool IsCommand(char letter) => char.IsControl(letter) && letter is not ('\n' or '\t');
}
