using Chopsim.Results;

namespace Chopsim.Analyses;

internal static class Frequencies
{
    public static ResultVector Vector(IReadOnlyList<double> frequencies) => new("frequency", frequencies.ToArray());

    public static void Check(IReadOnlyList<double> frequencies, bool allowZero)
    {
        if (frequencies.Count == 0)
            throw new InputException("The sweep has no frequencies.");
        if (frequencies.Any(frequency => !double.IsFinite(frequency) || frequency < 0 || (frequency == 0 && !allowZero)))
            throw new InputException(allowZero ? "Frequencies must not be negative." : "Noise frequencies must be above zero.");
    }
}
