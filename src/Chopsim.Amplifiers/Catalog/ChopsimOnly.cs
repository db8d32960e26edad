using System.Text.RegularExpressions;

namespace Chopsim.Amplifiers.Catalog;

/// <summary>The block of a deck that Chopsim reads in place, and that ngspice skips as an unused subcircuit.</summary>
internal static partial class ChopsimOnly
{
    public static string HideAmplifierCards(string deck) => AmplifierCards().Replace(deck, cards =>
        "* ngspice skips this block. To run the deck there, put your own analysis in place of .pss, .pac and .pnoise.\n"
        + $".subckt chopsim_only\n{cards.Value}.ends\n");

    [GeneratedRegex(@"(^\.amplifier .*\n(\+.*\n)*)+", RegexOptions.Multiline)]
    private static partial Regex AmplifierCards();
}
