using System.Text.RegularExpressions;
using Chopsim.Amplifiers.Bench;

namespace Chopsim.Amplifiers.Specifications;

/// <summary>
/// Bounds for figures that were stored with only a note, as in the first release's sweep results. The wording here is that
/// release's, and does not follow the bench's.
/// </summary>
internal static partial class StoredNotes
{
    public static Bounds? BoundsIn(string note, FigureKey key)
    {
        if (note.StartsWith("not finite", StringComparison.Ordinal) || note == "the input draws no current")
            return Bounds.Infinite;
        if (note == "the amplifier has one channel")
            return Bounds.Exactly(key.IsSigned ? double.NegativeInfinity : 0);
        if (Bound().Match(note) is not { Success: true } match || Quantity.Read(match.Groups["value"].Value) is not { } bound)
            return null;
        return match.Groups["below"].Success ? Bounds.Below(bound.Value) : Bounds.Above(bound.Value);
    }

    [GeneratedRegex(@"^(the gain holds up to|over|(?<below>the gain holds down to|none above)) ±?(?<value>-?[\d.]+ \w+)")]
    private static partial Regex Bound();
}
