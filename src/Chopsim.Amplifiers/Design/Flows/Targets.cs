using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Design.Flows;

/// <summary>
/// The numbers that closed forms start from. Where the specification is silent, the published design's stand in.
/// </summary>
internal sealed class Targets(Specification specification, AmplifierSetup setup, IReadOnlyDictionary<string, double> published)
{
    /// <summary>Closed forms aim this far inside a limit, for what they leave out.</summary>
    public const double Margin = 1.05;

    public (double Low, double High) Band => setup.Band;

    /// <summary>V/V.</summary>
    public double Gain => Math.Pow(10, specification[FigureTable.Gain] switch
    {
        { Minimum: { } least, Maximum: { } most } => (least + most) / 2,
        { Minimum: { } least } => least + 0.3,
        { Maximum: { } most } => Math.Min(most - 0.3, published[FigureTable.Gain.Key]),
        _ => published[FigureTable.Gain.Key],
    } / 20);

    /// <summary>The mean input noise density that the band allows, V²/Hz.</summary>
    public double NoiseDensity => Math.Pow(new[]
    {
        specification[FigureTable.Noise]?.Maximum / Math.Sqrt(Band.High - Band.Low),
        specification[FigureTable.ThermalNoise]?.Maximum / Math.Sqrt(Band.High - Band.Low),
        specification[FigureTable.NoiseDensity]?.Maximum,
    }.Min() / Margin ?? published[FigureTable.Noise.Key] / Math.Sqrt(Band.High - Band.Low), 2);

    /// <summary>Zero where any will do.</summary>
    public double Impedance => ImpedanceLimits.Max(limit => limit.Minimum) * Margin ?? 0;

    /// <summary>
    /// Where the input's capacitance must still allow it: the top of the band, if it is to hold across the band.
    /// </summary>
    public double ImpedanceFrequency =>
        ImpedanceLimits.Any(limit => limit.Subject == FigureTable.LeastInputImpedance) ? Band.High : setup.ImpedanceFrequency;

    private IEnumerable<Requirement> ImpedanceLimits =>
        new[] { specification[FigureTable.InputImpedance], specification[FigureTable.LeastInputImpedance] }.OfType<Requirement>();

    public double? ElectrodeOffset => specification[FigureTable.ElectrodeOffset]?.Minimum;

    public double? Supply => specification[FigureTable.SupplyVoltage] is { } limit ? limit.Maximum ?? limit.Minimum : null;

    public bool LimitsArea => specification[FigureTable.CapacitorArea] is not null;

    /// <summary>The low-pass corner to aim at.</summary>
    public double Lowpass => specification[FigureTable.Lowpass] switch
    {
        { Minimum: { } least, Maximum: { } most } => Math.Min(least * Margin, Math.Sqrt(least * most)),
        { Maximum: { } most } => Math.Min(most / Margin, Band.High * Margin),
        var limit => (limit?.Minimum ?? Band.High) * Margin,
    };

    /// <summary>The high-pass corner's limits.</summary>
    public (double Least, double Most) Highpass => (specification[FigureTable.Highpass]?.Minimum * Margin ?? 0,
        specification[FigureTable.Highpass]?.Maximum / Margin ?? double.PositiveInfinity);

    /// <summary>The slowest clock that keeps the signal's image out of the pass band, with room for a filter.</summary>
    public double SlowestClock => Math.Max(500, 3 * Math.Max(Band.High, Lowpass / Margin));
}
