using Chopsim.Amplifiers.Catalog;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Design.Sizing;

/// <summary>The amplifier being sized: its deck, and the text that it becomes with other values.</summary>
internal sealed class Subject(string name, Deck deck, BuiltInAmplifier? builtIn, Specification specification, DeckOptions options)
{
    private readonly string source = builtIn is null ? TextFile.Read(name) : "";

    public string Name => name;

    public Deck Deck => deck;

    public BuiltInAmplifier? BuiltIn => builtIn;

    /// <summary>The parameters that the caller has set.</summary>
    public IEnumerable<string> Settings => options.Parameters.Keys;

    public static Subject FromFile(string path, Specification specification, DeckOptions options) =>
        new(path, Deck.Load(path, WithBlocks(options)), null, specification, WithBlocks(options));

    public static Subject FromCatalog(BuiltInAmplifier amplifier, Specification specification, DeckOptions options) =>
        new(amplifier.Name, amplifier.Load(options), amplifier, specification, WithBlocks(options));

    public string Text(IReadOnlyDictionary<string, double> values, string folder)
    {
        Dictionary<string, string> spelt = new(options.Parameters);
        foreach (var (parameter, value) in values.Where(pair => builtIn is null || pair.Value != deck.Parameters[pair.Key]
            || !IsLiteral(pair.Key)))
            spelt[parameter] = DeckEditor.Spell(value);
        string text = builtIn?.Standalone(spelt, options.PdkRoot)
            ?? DeckEditor.MoveIncludes(DeckEditor.SetParameters(source, spelt), Path.GetDirectoryName(name) ?? "", folder);
        return DeckEditor.SetCard(text, specification.Conditions, add: deck.Cards("amplifier").Count == 0);
    }

    /// <summary>The deck as it will be read from the written text.</summary>
    public Deck Reload(IReadOnlyDictionary<string, double> values)
    {
        Deck written = Deck.Parse(Text(values, Path.GetDirectoryName(name) ?? ""),
            options with { Parameters = new Dictionary<string, string>() }, name);
        return values.Keys.FirstOrDefault(
            key => Math.Abs(written.Parameters[key] - values[key]) > 1e-9 * Math.Abs(values[key])) is { } stuck
            ? throw new InputException(
                $"The sized value of '{stuck}' cannot be written: give it one top-level .param line in '{name}'.")
            : written;
    }

    private static DeckOptions WithBlocks(DeckOptions options) =>
        options with { Files = options.Files.UnionBy(BlockLibrary.Files, file => file.Key).ToDictionary() };

    private bool IsLiteral(string parameter) =>
        builtIn!.Parameters.Any(each => each.Name == parameter && SpiceNumber.TryParse(each.Default, out _));
}
