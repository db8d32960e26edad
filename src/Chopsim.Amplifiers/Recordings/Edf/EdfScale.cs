using System.Globalization;

namespace Chopsim.Amplifiers.Recordings.Edf;

/// <summary>
/// Spreads a channel's own range over all the codes, with limits that the header's eight characters hold exactly.
/// </summary>
internal sealed class EdfScale
{
    private readonly double low, step;
    private readonly int highestCode;

    /// <summary>Takes the extremes in volts, which lie within ±<see cref="Largest"/>; codes span ±highestCode.</summary>
    public EdfScale(double least, double most, int highestCode)
    {
        if (least > most)
            (least, most) = (0, 0);
        // Other readers know these three units and no smaller one.
        (Unit, double volts) = Math.Max(-least, most) switch
        {
            < 0.01 => ("uV", 1e-6),
            < 10 => ("mV", 1e-3),
            _ => ("V", 1),
        };
        Minimum = Outward(least / volts, MidpointRounding.ToNegativeInfinity);
        low = Parse(Minimum) * volts;
        Maximum = Outward(most / volts, MidpointRounding.ToPositiveInfinity);
        if (Parse(Maximum) == Parse(Minimum))
            Maximum = Outward(most / volts + 1, MidpointRounding.ToPositiveInfinity);
        step = (Parse(Maximum) * volts - low) / (2.0 * highestCode);
        this.highestCode = highestCode;
    }

    public static double Largest => 9_999_990;

    public string Unit { get; }
    public string Minimum { get; }
    public string Maximum { get; }

    /// <summary>The code below the digital minimum stands for a missing sample.</summary>
    public int Code(double volts) => double.IsFinite(volts)
        ? Math.Clamp((int)Math.Round((volts - low) / step) - highestCode, -highestCode, highestCode)
        : -highestCode - 1;

    public static double Parse(string field) => double.Parse(field, CultureInfo.InvariantCulture);

    /// <summary>As many decimals as fit eight characters, rounded in the given direction.</summary>
    public static string Outward(double value, MidpointRounding direction)
    {
        for (int decimals = 6; ; decimals--)
        {
            string text = Math.Round((decimal)value, decimals, direction).ToString("0.######", CultureInfo.InvariantCulture);
            if (text.Length <= 8 || decimals == 0)
                return text;
        }
    }
}
