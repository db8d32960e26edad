using System.Globalization;

namespace Chopsim.Netlists;

/// <summary>
/// Reads numbers as SPICE writes them: <c>10k</c>, <c>1meg</c>, <c>10pF</c>, <c>1µ</c>. Note that <c>M</c> is milli.
/// </summary>
public static class SpiceNumber
{
    /// <summary>Reads a finite number with an optional sign, scale factor and unit letters.</summary>
    public static bool TryParse(string text, out double value) => TryParse(text.AsSpan(), out value);

    internal static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        text = text.Trim();
        bool negative = text is ['-' or '−', ..];
        if (negative || text is ['+', ..])
            text = text[1..];
        int length = Scan(text, out value);
        value = negative ? -value : value;
        return length > 0 && length == text.Length && double.IsFinite(value);
    }

    /// <summary>
    /// Reads the unsigned number that starts the text, with its letters, and returns its length; 0 if there is none.
    /// </summary>
    internal static int Scan(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        int end = SkipDigits(text, 0);
        bool whole = end == text.Length || text[end] != '.';
        if (!whole)
            end = SkipDigits(text, end + 1);
        if (end == (whole ? 0 : 1))
            return 0;
        ReadOnlySpan<char> mantissa = text[..end], fraction = default;
        int exponent = 0;
        if (text[end..] is ['e' or 'E' or 'd' or 'D', var next, ..])
        {
            int digits = end + (next is '+' or '-' ? 2 : 1), stop = SkipDigits(text, digits);
            if (stop > digits)
            {
                exponent = int.TryParse(text[digits..stop], out int size) ? Math.Min(size, 99_999) : 99_999;
                (exponent, end, whole) = (next == '-' ? -exponent : exponent, stop, false);
            }
        }
        int letters = end;
        while (end < text.Length && IsUnitLetter(text[end]))
            end++;
        var (power, factor) = Scale(text[letters..end]);
        // 4k7 is 4.7k, as on a parts list.
        if (whole && ((end == letters + 1 && (power != 0 || text[letters] is 'r' or 'R')) || (power == 6 && end == letters + 3)))
        {
            fraction = text[end..SkipDigits(text, end)];
            end += fraction.Length;
        }
        // The scale joins the exponent before rounding, so that 0.28u and 2.8e-7 are the same double.
        Span<char> buffer = stackalloc char[64];
        var invariant = CultureInfo.InvariantCulture;
        string point = fraction.IsEmpty ? "" : ".";
        value = factor * (buffer.TryWrite(invariant, $"{mantissa}{point}{fraction}e{exponent + power}", out int written)
            ? double.Parse(buffer[..written], invariant)
            : double.Parse(string.Create(invariant, $"{mantissa}{point}{fraction}e{exponent + power}"), invariant));
        return end;
    }

    // Micro, mu, ohm, omega and degree. Any other letter is more likely a damaged µ than a unit.
    private static bool IsUnitLetter(char letter) =>
        char.IsAsciiLetter(letter) || letter is '\u00b5' or '\u03bc' or '\u039c' or '\u2126' or '\u03a9' or '\u03c9' or '°';

    private static int SkipDigits(ReadOnlySpan<char> text, int index)
    {
        while (index < text.Length && char.IsAsciiDigit(text[index]))
            index++;
        return index;
    }

    private static (int Power, double Factor) Scale(ReadOnlySpan<char> letters) => letters switch
    {
        [] => (0, 1),
        ['m' or 'M', 'e' or 'E', 'g' or 'G', ..] => (6, 1),
        ['m' or 'M', 'i' or 'I', 'l' or 'L', ..] => (-6, 25.4),
        _ => (char.ToLowerInvariant(letters[0]) switch
        {
            't' => 12,
            'g' => 9,
            'k' => 3,
            'm' => -3,
            'u' or '\u00b5' or '\u03bc' => -6,
            'n' => -9,
            'p' => -12,
            'f' => -15,
            // A is the ampere, as in 2Adc and 2Ah, except in the attofarad.
            'a' when letters is [_, 'f' or 'F', ..] => -18,
            _ => 0,
        }, 1),
    };
}
