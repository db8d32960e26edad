using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;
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

    public FigureDefinition Figure { get; } = Requirement.Subject;

    public FigureGroups Group => Figure.Group;

    /// <summary>Gain is the last thing to give up, or every miss would be mended by making a different amplifier.</summary>
    public double Weight => Figure.Better == Better.OnTarget ? 4 : 1;

    /// <summary>The power to which the figure must be raised to be a sum of independent parts; 0 for a plain product.</summary>
    public double Exponent => IsUpper ? Figure.SumExponent : 0;

    public static IEnumerable<Goal> Of(Requirement requirement)
    {
        FigureDefinition figure = requirement.Subject;
        bool isTarget = figure.Better == Better.OnTarget;
        var (least, most) = (Inside(requirement.Minimum, +1), Inside(requirement.Maximum, -1));
        if (requirement is { Minimum: { } low, Maximum: { } high } && (isTarget || least >= most))
        {
            double reach = isTarget ? Math.Min(GainWindowDb, (high - low) / 4) : (high - low) / 4;
            (least, most) = ((low + high) / 2 - reach, (low + high) / 2 + reach);
        }
        if (least is { } lower)
            yield return new Goal(requirement, false, lower);
        if (most is { } upper)
            yield return new Goal(requirement, true, upper);

        // The supply is set, not searched for, so it may sit on its limit.
        double? Inside(double? limit, int sign) => figure.Unit switch
        {
            _ when figure == FigureTable.SupplyVoltage => limit * (1 - sign * Margin),
            "dB" when !figure.IsProportional => limit + sign * Margin * DecibelsPerNeper,
            "°" => limit + sign * Margin * DegreesPerUnit,
            _ => limit * (1 + sign * Margin),
        };
    }

    /// <summary>Over all channels, since a window's two sides may have different worst ones.</summary>
    public double Excess(Verdict verdict) => verdict.Figure?.Channels.Max(Excess) ?? Far;

    private double Excess(Reading reading)
    {
        if (reading.Value is null)
            return Judge.Of(Requirement, reading) == Outcome.Pass ? -Far : Far;
        var (least, most) = Judge.Range(Requirement, reading);
        double value = IsUpper ? most : least;
        double over = Figure.Unit switch
        {
            "dB" when !Figure.IsProportional => (value - Aim) / DecibelsPerNeper,
            "°" => (value - Aim) / DegreesPerUnit,
            _ => Math.Log(Math.Max(value, 1e-100) / Math.Max(Aim, 1e-100)),
        };
        return Math.Clamp(IsUpper ? over : -over, -Far, Far);
    }
}
