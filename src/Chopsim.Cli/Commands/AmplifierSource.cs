using Chopsim.Cli.Reports;
using Chopsim.Netlists;

namespace Chopsim.Cli.Commands;

/// <summary>Turns a command's AMPLIFIER argument into a deck.</summary>
internal static class AmplifierSource
{
    /// <summary>The designs against which a report plots NEF.</summary>
    public static IReadOnlyList<PublishedDesign> PublishedDesigns => [];

    public static (Deck Deck, AmplifierNotes? Notes) Load(string amplifier, DeckOptions options) => (Deck.Load(amplifier, options), null);
}
