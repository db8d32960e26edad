using System.Globalization;
using System.Text.RegularExpressions;

namespace Chopsim.Amplifiers.Recordings.Text;

/// <summary>How a file writes its numbers. Digit groups are accepted only once the decimal mark is certain.</summary>
internal readonly record struct NumberStyle(char Mark, bool AllowsGroups);

/// <summary>Reads the text of one cell.</summary>
internal static partial class TextCell
{
    private const int Longest = 80;

    private static readonly string[] Absent =
        ["nan", "-nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "--", "∞", "-∞", "inf", "-inf"];

    /// <summary>Empty, or a usual word for no value. Infinity is an oscilloscope's mark for a sample off its screen.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text)
    {
        foreach (string word in Absent)
        {
            if (text.IsEmpty || text.Equals(word, StringComparison.OrdinalIgnoreCase))
                return true;
        }
        return false;
    }

    /// <summary>Whether the text is a number under either decimal mark.</summary>
    public static bool IsNumber(string text) => TryNumber(text, new('.', true), out _) || TryNumber(text, new(',', true), out _);

    /// <summary>Whether it is a number or a time of day.</summary>
    public static bool IsValue(string text) => IsNumber(text) || TryClock(text, out _);

    public static bool TryNumber(ReadOnlySpan<char> text, NumberStyle style, out double value)
    {
        if (style.Mark == '.' && Parse(text, out value))
            return true;
        value = 0;
        if (text.Length > Longest || text is [] or [.., ','])
            return false;
        bool grouped = style.AllowsGroups && text.Length > 4 && Grouped().IsMatch(text);
        Span<char> plain = stackalloc char[Longest];
        int length = 0;
        foreach (char c in text)
        {
            if (c == style.Mark)
                plain[length++] = '.';
            else if (c is not ('.' or ',' or ' ' or '\'' or '\u2019' or '\u00a0' or '\u202f'))
                plain[length++] = c == '\u2212' ? '-' : c;
            else if (!grouped || plain[..length].Contains('.'))
                return false;
        }
        return Parse(plain[..length], out value);
    }

    /// <summary>
    /// Reads <c>m:s</c>, <c>h:m:s</c> or an ISO date and time as seconds. Any other date beside a time is passed over.
    /// </summary>
    public static bool TryClock(ReadOnlySpan<char> text, out double seconds)
    {
        seconds = 0;
        if (text.Length > Longest || !text.Contains(':'))
            return false;
        if (text is [_, _, _, _, '-' or '/', ..])
        {
            bool read =
                DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment);
            // A recent origin leaves more of a double's digits for the fraction.
            seconds = (moment - new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero)).TotalSeconds;
            return read;
        }
        var match = Clock().Match(text.ToString());
        if (!match.Success)
            return false;
        foreach (Capture part in match.Groups["part"].Captures)
            seconds = 60 * seconds + double.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture);
        if (match.Groups["half"].Success)
            seconds = seconds % 43200 + (match.Groups["half"].Value is "P" or "p" ? 43200 : 0);
        return true;
    }

    /// <summary>The power of ten of a value's last digit, and how many significant digits it has.</summary>
    public static (int Place, int Digits) Precision(ReadOnlySpan<char> text, char mark)
    {
        int colon = text.IndexOf(':');
        if (colon >= 0)
        {
            var fraction = text[colon..].IndexOfAny('.', ',') is >= 0 and int point ? text[(colon + point + 1)..] : [];
            return (-(fraction.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : fraction.Length), Longest);
        }
        int e = text.IndexOfAny('e', 'E'), place = 0, digits = 0;
        if (e >= 0 && int.TryParse(text[(e + 1)..], NumberStyles.Integer, CultureInfo.InvariantCulture, out place))
            text = text[..e];
        bool inFraction = false;
        foreach (char c in text)
        {
            inFraction |= c == mark;
            if (!char.IsAsciiDigit(c))
                continue;
            place -= inFraction ? 1 : 0;
            digits += digits > 0 || c != '0' ? 1 : 0;
        }
        return (place, digits);
    }

    private static bool Parse(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && Math.Abs(value) < 1e100;

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}([., '\u2019\u00a0\u202f][0-9]{3})+([.,][0-9]+)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^\[?([0-9./-]{6,10} |[0-9]{1,2}[ -]\p{L}{3,9}[ -][0-9]{2,4} )?"
        + @"((?<part>[0-9]+):){1,2}(?<part>[0-9]+([.,][0-9]+)?)( ?(?<half>[APap])[Mm])?( [0-9./-]{6,10})?\]?$")]
    private static partial Regex Clock();
}
