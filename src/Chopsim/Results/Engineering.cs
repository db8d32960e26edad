using System.ComponentModel;
using System.Globalization;

namespace Chopsim.Results;

/// <summary>Writes numbers with SI prefixes.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Engineering
{
    private const int SmallestExponent = -18;
    private static readonly string[] Prefixes = ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T", "P"];

    /// <summary>Formats 1.234e-5 volts as <c>12.3 µV</c>. A value that is not a number is <c>n/a</c>.</summary>
    /// <param name="value">The value, in SI units.</param>
    /// <param name="unit">The unit's symbol; may be empty.</param>
    /// <param name="digits">Significant digits, from 1 to 15.</param>
    public static string Format(double value, string unit = "", int digits = 3)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(digits, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(digits, 15);
        if (double.IsNaN(value))
            return "n/a";
        if (value == 0 || double.IsInfinity(value))
            return Join(value == 0 ? "0" : value > 0 ? "∞" : "-∞", unit);

        // Rounding comes first, since it can carry 999.9 into the next prefix.
        string[] parts = Math.Abs(value).ToString($"e{digits - 1}", CultureInfo.InvariantCulture).Split('e');
        string sign = value < 0 ? "-" : "";
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        int aboveSmallest = exponent - SmallestExponent;
        if (aboveSmallest < 0 || aboveSmallest / 3 >= Prefixes.Length)
            return Join(FormattableString.Invariant($"{sign}{parts[0]}e{exponent}"), unit);
        int whole = aboveSmallest % 3 + 1;
        string figures = parts[0].Replace(".", "", StringComparison.Ordinal).PadRight(whole, '0');
        return Join(sign + (figures.Length > whole ? figures.Insert(whole, ".") : figures), Prefixes[aboveSmallest / 3] + unit);
    }

    /// <summary>
    /// As <see cref="Format"/>, without trailing zeros: for settings and axes, such as <c>10 Hz</c> or <c>1.5 kHz</c>.
    /// </summary>
    public static string Brief(double value, string unit = "", int digits = 4)
    {
        string[] parts = Format(value, unit, digits).Split(' ', 2);
        if (parts[0].Contains('.', StringComparison.Ordinal) && !parts[0].Contains('e', StringComparison.Ordinal))
            parts[0] = parts[0].TrimEnd('0').TrimEnd('.');
        return string.Join(' ', parts);
    }

    private static string Join(string number, string unit) => unit.Length == 0 ? number : $"{number} {unit}";
}
