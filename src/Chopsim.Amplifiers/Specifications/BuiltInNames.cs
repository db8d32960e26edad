namespace Chopsim.Amplifiers.Specifications;

/// <summary>The names that a specification's <c>topology</c> may take: those of the block-level decks in this library.</summary>
internal static class BuiltInNames
{
    public static IReadOnlyList<string> All { get; } =
    [
        .. typeof(BuiltInNames).Assembly.GetManifestResourceNames().Select(resource => resource.Split('.'))
            .Where(parts => parts is [_, "cir"]).Select(parts => parts[0]).Order(StringComparer.Ordinal),
    ];

    /// <exception cref="InputException">No built-in amplifier has that name, in either case.</exception>
    public static string Get(string name) =>
        All.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? throw new InputException(
            $"There is no built-in amplifier '{name}'.{Suggest(name)} There are: {string.Join(", ", All)}.");

    /// <summary><c>" Did you mean 'x'?"</c> for a misspelt or shortened name, or nothing when no name is close.</summary>
    public static string Suggest(string name) =>
        All.Where(known => known.Contains(name, StringComparison.OrdinalIgnoreCase)).ToArray() is [var only]
            ? $" Did you mean '{only}'?"
            : Spelling.Suggest(name, All);
}
