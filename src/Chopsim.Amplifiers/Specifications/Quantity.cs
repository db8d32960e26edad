using System.Globalization;
using System.Text.RegularExpressions;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Specifications;

/// <summary>
/// A number as an engineer writes it: <c>1u</c>, <c>1 µV</c>, <c>10 MΩ</c>, <c>10meg</c>. Unlike in SPICE, M is mega.
/// </summary>
/// <param name="Value">In SI units.</param>
/// <param name="Prefix">The prefix as it was written, or empty.</param>
/// <param name="Unit">The unit's symbol; null where none was written.</param>
internal sealed partial record Quantity(double Value, string Prefix, string? Unit)
{
    private static readonly (string Symbol, int Power, string[] Spellings)[] Units =
    [
        ("V", 0, ["v", "vrms", "v_rms", "v(rms)", "volt", "volts", "vp", "vpk", "vdc"]),
        ("Vpp", 0, ["vpp", "v_pp", "vp-p"]),
        ("V/√Hz", 0, ["v/√hz", "v/rthz", "v/sqrthz", "v/sqrt(hz)", "v/√(hz)", "v/rt(hz)"]),
        ("A", 0, ["a", "amp", "amps"]),
        ("W", 0, ["w", "watt", "watts"]),
        ("Ω", 0, ["ω", "ohm", "ohms"]),
        ("Hz", 0, ["hz", "hertz"]),
        ("F", 0, ["f"]),
        ("S", 0, ["s"]),
        ("dB", 0, ["db", "dbc"]),
        ("°", 0, ["°", "deg", "degree", "degrees"]),
        ("%", -2, ["%"]),
        ("m²", 0, ["m2"]),
        ("F/m²", 0, ["f/m2"]),
        ("F/m²", 6, ["f/mm2"]),
        ("F/m²", 12, ["f/um2"]),
    ];

    /// <summary>Reads the text; null where it is not a number with a known prefix and unit.</summary>
    public static Quantity? Read(string text)
    {
        string plain = string.Concat(text.Normalize().Where(letter => !char.IsWhiteSpace(letter) && letter != '^').Select(Plain));
        if (Number().Match(plain) is not { Success: true } match)
            return null;
        string letters = match.Groups["letters"].Value;
        // A lone f is femto and a lone F the farad; any other unit is tried whole before its first letter is taken as a prefix.
        int[] lengths = letters == "f" ? [1] : [0, 4, 3, 1];
        foreach (int length in lengths.Where(length => length <= letters.Length))
        {
            var unit = Units.FirstOrDefault(each => each.Spellings.Contains(letters[length..].ToLowerInvariant()));
            if (Power(letters[..length]) is not { } power || (unit.Symbol is null && length < letters.Length))
                continue;
            if (length > 0 && unit.Symbol is "dB" or "°" or "%")
                return null;
            int exponent = match.Groups["exponent"].Success
                ? int.Parse(match.Groups["exponent"].Value, CultureInfo.InvariantCulture)
                : 0;
            exponent += power * (unit.Symbol == "m²" ? 2 : 1) + unit.Power;
            double value = double.Parse(
                FormattableString.Invariant($"{match.Groups["digits"].Value.Replace(',', '.')}e{exponent}"),
                    CultureInfo.InvariantCulture);
            return new Quantity(value, letters[..length], unit.Symbol);
        }
        return null;
    }

    public static string Format(double value, string unit) => unit switch
    {
        _ when !double.IsFinite(value) => Engineering.Brief(value, unit),
        "dB" => FormattableString.Invariant($"{value:0.##} dB"),
        "°" => FormattableString.Invariant($"{value:0.#}°"),
        "%" => FormattableString.Invariant($"{100 * value:G3} %"),
        "m²" => FormattableString.Invariant($"{1e6 * value:G4} mm²"),
        "" => FormattableString.Invariant($"{value:G4}"),
        _ => Engineering.Brief(value, unit),
    };

    private static char Plain(char letter) =>
        letter switch { '\u00b5' or '\u03bc' => 'u', '−' or '–' => '-', '²' => '2', _ => letter };

    private static int? Power(string prefix) => prefix switch
    {
        "" => 0,
        "m" => -3,
        "M" => 6,
        _ => prefix.ToLowerInvariant() switch
        {
            "f" => -15,
            "p" => -12,
            "n" => -9,
            "u" => -6,
            "k" => 3,
            "meg" or "mega" => 6,
            "g" => 9,
            "t" => 12,
            _ => null,
        },
    };

    // A comma is a decimal mark unless exactly three digits follow it, as they would a thousands separator.
    [GeneratedRegex(@"^(?<digits>[+-]?([0-9]+\.?[0-9]*|\.[0-9]+|0,[0-9]+|[0-9]+,([0-9]{1,2}|[0-9]{4,})))"
        + @"([eE](?<exponent>[+-]?[0-9]{1,3}))?(?<letters>([^0-9.,].*)?)$")]
    private static partial Regex Number();
}
