using System.IO.Enumeration;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation.Planning;

/// <summary>Finds what a grid's or a spread's name means: a top-level parameter, or else elements that have a value.</summary>
internal static class DeckValues
{
    /// <summary>The elements that a name or a pattern selects; none where it is a parameter.</summary>
    public static DeckElement[] Elements(Deck deck, string name)
    {
        if (deck.Parameters.ContainsKey(name))
            return [];
        DeckElement[] found = Matching(deck, name);
        return found.Length > 0 ? found : throw new InputException(deck.Elements.Any(element => element.Name == name)
            ? $"'{name}' has no single value to vary. Give it a .param, and name that."
            : $"The deck has no parameter '{name}', and no element of that name with a value."
                + Spelling.Suggest(name, deck.Parameters.Keys.Concat(deck.Elements.Select(element => element.Name))));
    }

    public static DeckElement[] Matching(Deck deck, string pattern) =>
        [.. deck.Elements.Where(element => FileSystemName.MatchesSimpleExpression(pattern, element.Name)
            && Value(deck, element) is not null)];

    /// <summary>An element's value. That of a ramp or a step is the level at which it ends, whatever its DC field says.</summary>
    public static double? Value(Deck deck, DeckElement element) => Ramp(deck, element)?.StartUp[^1].Value ?? element.Value;

    /// <summary>The deck with another <see cref="Value"/> for an element. A ramp or a step is scaled as a whole.</summary>
    public static Deck WithValue(Deck deck, DeckElement element, double value) =>
        Ramp(deck, element) is { } ramp ? Scaled(deck, ramp, value) : deck.WithValue(element.Name, value);

    public static Deck Scaled(Deck deck, SourceWaveform ramp, double value)
    {
        double level = ramp.StartUp[^1].Value;
        return ramp.Replace(deck, [.. ramp.StartUp.Select(point =>
            (point.Time, point.Value == level ? value : level == 0 ? point.Value : point.Value * value / level))]);
    }

    private static SourceWaveform? Ramp(Deck deck, DeckElement element)
    {
        if (element.Shape is null or "sin")
            return null;
        IReadOnlyList<SourceWaveform> all = SourceWaveform.In(deck);
        return all.FirstOrDefault(each => each.Source.Name == element.Name
            && (each.Period is null || (each.IsVerySlow && each.MayActOnce(all))));
    }
}
