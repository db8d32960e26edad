using System.Globalization;

namespace Chopsim.Scripting.Language;

/// <summary>Numbers as C prints them, since scripts that read ngspice's output expect that.</summary>
internal static class NumberText
{
    /// <summary>%G: 0.5, 1E-05, 1.23457E+06.</summary>
    public static string General(double value) =>
        double.IsFinite(value) ? (value + 0.0).ToString("G6", CultureInfo.InvariantCulture) : Special(value);

    /// <summary>%.Ne: 5.000000e-01.</summary>
    public static string Scientific(double value, int decimals = 6)
    {
        if (!double.IsFinite(value))
            return Special(value);
        // .NET always gives the exponent three digits.
        string text = (value + 0.0).ToString($"e{decimals}", CultureInfo.InvariantCulture);
        return text[^3] == '0' ? text.Remove(text.Length - 3, 1) : text;
    }

    private static string Special(double value) => double.IsNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
}
