using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Specifications;

namespace Chopsim.Amplifiers.Design.Sizing;

/// <summary>
/// One side of a requirement, as the optimiser sees it: the logarithm of value over aim, which must not be above zero.
/// </summary>
/// <param name="Requirement">What was asked.</param>
/// <param name="IsUpper">Which side this is.</param>
/// <param name="Aim">The limit, less a margin for rounding and for the bench's resolution.</param>
internal sealed record Goal(Requirement Requirement, bool IsUpper, double Aim)
{
    /// <summary>Stands for a figure that has no value, or whose value is zero or unbounded.</summary>
    public const double Far = 8;

    public const double Margin = 0.01;

    private const double GainWindowDb = 0.15, DecibelsPerNeper = 8.685889638065037, DegreesPerUnit = 45;

    public FigureKey Key { get; } = FigureKey.Get(Requirement.Figure);

    public FigureGroups Group => Key.Group;

    /// <summary>Gain is the last thing to give up, or every miss would be mended by making a different amplifier.</summary>
    public double Weight => Key.Sense == Sense.Target ? 4 : 1;

    /// <summary>The power to which the figure must be raised to be a sum of independent parts; 0 for a plain product.</summary>
    public double Exponent => !IsUpper ? 0
        : Key.Group == FigureGroups.Noise && Key.Unit.StartsWith('V') ? 2
        : Key.Name is "power_w" or "supply_current_a" or FigureKey.Area ? 1 : 0;

    public static IEnumerable<Goal> Of(Requirement requirement)
    {
        FigureKey key = FigureKey.Get(requirement.Figure);
        var (least, most) = (Inside(requirement.Minimum, +1), Inside(requirement.Maximum, -1));
        if (requirement is { Minimum: { } low, Maximum: { } high } && (key.Sense == Sense.Target || least >= most))
        {
            double reach = key.Sense == Sense.Target ? Math.Min(GainWindowDb, (high - low) / 4) : (high - low) / 4;
            (least, most) = ((low + high) / 2 - reach, (low + high) / 2 + reach);
        }
        if (least is { } lower)
            yield return new Goal(requirement, false, lower);
        if (most is { } upper)
            yield return new Goal(requirement, true, upper);

        // The supply is set, not searched for, so it may sit on its limit.
        double? Inside(double? limit, int sign) => key.Name == FigureKey.Supply ? limit * (1 - sign * Margin) : key.Unit switch
        {
            "dB" => limit + sign * Margin * DecibelsPerNeper,
            "°" => limit + sign * Margin * DegreesPerUnit,
            _ => limit * (1 + sign * Margin),
        };
    }

    public double Excess(Verdict verdict)
    {
        if (verdict.Value is null || verdict.Reading is not { } value)
            return verdict.Passed ? -Far : Far;
        double over = Key.Unit switch
        {
            "dB" => (value - Aim) / DecibelsPerNeper,
            "°" => (value - Aim) / DegreesPerUnit,
            _ => Math.Log(Math.Max(value, 1e-100) / Math.Max(Aim, 1e-100)),
        };
        return Math.Clamp(IsUpper ? over : -over, -Far, Far);
    }
}
