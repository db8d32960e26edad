using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Catalog.Papers;

/// <summary>A variant of an amplifier is written as its parameter settings: <c>servo=0 fchop=10k</c>.</summary>
internal static class Variant
{
    public static Dictionary<string, double> Parse(string settings) => settings.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(setting => setting.Split('='))
        .ToDictionary(pair => pair[0],
            pair => SpiceNumber.TryParse(pair[1], out double value) ? value : throw new FormatException(settings));
}
