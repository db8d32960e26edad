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
        [.. deck.Elements.Where(element => element.Value is not null
            && FileSystemName.MatchesSimpleExpression(pattern, element.Name))];
}
