using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Processes;

/// <summary>
/// Turns a corner's name into a section for each <c>.lib</c> line. A section's name is read as family, corner and suffix,
/// as in <c>res_typical</c> or <c>tt_mm</c>, and a line keeps its family and suffix.
/// </summary>
internal static class ProcessCorners
{
    private static readonly string[] Typical = ["tt", "typical"], Statistical = ["statistical", "mc"];
    private static readonly string[] Skewed = ["ss", "ff", "sf", "fs", "ll", "hh", "hl", "lh"];

    public static bool IsSkewed(DeckLibrary library) => Skewed.Contains(Split(library.Section)?.Corner);

    public static bool IsTypical(DeckLibrary library) => Typical.Contains(Split(library.Section)?.Corner);

    /// <summary>The deck at a corner such as <c>ss</c> or <c>ss+res_ff</c>.</summary>
    public static Deck Apply(Deck deck, string corner)
    {
        if (deck.Libraries.Count == 0)
            throw new InputException($"The deck has no '.lib FILE SECTION' line, so it has no corner '{corner}'.");
        string[] sections = [.. deck.Libraries.Select(library => library.Section)];
        foreach (string part in corner.ToLowerInvariant().Split('+'))
        {
            string?[] found = [.. deck.Libraries.Select(library => SectionFor(library, part, deck))];
            if (Array.TrueForAll(found, section => section is null))
                throw NoSuchCorner(deck, part);
            sections = [.. found.Zip(sections, (chosen, kept) => chosen ?? kept)];
        }
        return With(deck, sections);
    }

    /// <summary>The deck with the section of that name in place of each typical one, where the library has it.</summary>
    public static Deck ReplaceTypical(Deck deck, string corner) =>
        With(deck, [.. deck.Libraries.Select(library => (IsTypical(library) ? SectionFor(library, corner, deck) : null)
            ?? library.Section)]);

    public static string Sections(Deck deck) => string.Join(", ", deck.Libraries.Select(library => library.Section));

    private static Deck With(Deck deck, string[] sections) =>
        deck.Libraries.Select(library => library.Section).SequenceEqual(sections) ? deck : deck.WithSections(sections);

    private static string? SectionFor(DeckLibrary library, string wanted, Deck deck)
    {
        // With names of its own, such as slow and fast, a file's one line must be the one that chooses the corner.
        bool alone = deck.Libraries.Count(other => other.File == library.File) == 1;
        if (Split(library.Section) is not { } own || Split(wanted) is not { } asked)
            return alone && library.Sections.Contains(wanted) ? wanted : null;
        if (asked.Family.Length > 0 && asked.Family != own.Family)
            return null;
        string[] spellings = Typical.Contains(asked.Corner) ? Typical : [asked.Corner];
        string[] suffixes = own.Suffix.EndsWith("_mm", StringComparison.Ordinal)
            ? [$"{asked.Suffix}_mm", asked.Suffix]
            : [asked.Suffix];
        return suffixes.SelectMany(suffix => spellings.Select(corner => own.Family + corner + suffix))
            .FirstOrDefault(library.Sections.Contains);
    }

    private static (string Family, string Corner, string Suffix)? Split(string section)
    {
        string[] words = section.Split('_');
        int at = Array.FindIndex(words, word => Typical.Contains(word) || Skewed.Contains(word) || Statistical.Contains(word));
        return at < 0 ? null : (string.Concat(words[..at].Select(word => word + "_")), words[at],
            string.Concat(words[(at + 1)..].Select(word => "_" + word)));
    }

    private static InputException NoSuchCorner(Deck deck, string corner)
    {
        string[] known = [.. deck.Libraries
            .SelectMany(library => library.Sections.Where(name => SectionFor(library, name, deck) == name)).Distinct()];
        return new InputException(deck.Libraries[0].Location,
            $"No .lib line has a corner '{corner}'.{Spelling.Suggest(corner, known)}"
            + (known.Length > 0 ? $" There are: {string.Join(", ", known.Take(24))}{(known.Length > 24 ? " and more" : "")}."
                : ""));
    }
}
