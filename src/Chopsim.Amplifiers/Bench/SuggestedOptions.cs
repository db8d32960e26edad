namespace Chopsim.Amplifiers.Bench;

/// <summary>Command-line options that would probably mend an error about missing terminals or pins.</summary>
public static class SuggestedOptions
{
    private const string Key = "Chopsim.SuggestedOptions";

    /// <summary>The words to add to the command; none for most errors. One in capitals is for the user to fill in.</summary>
    public static IReadOnlyList<string> Of(InputException error) => error.Data[Key] as string[] ?? [];

    internal static InputException Suggesting(this InputException error, IEnumerable<string> words)
    {
        error.Data[Key] = words.ToArray();
        return error;
    }
}
