using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Specifications;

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
    public double Gain => Math.Pow(10, specification["gain_db"] switch
    {
        { Minimum: { } least, Maximum: { } most } => (least + most) / 2,
        { Minimum: { } least } => least + 0.3,
        { Maximum: { } most } => Math.Min(most - 0.3, published["gain_db"]),
        _ => published["gain_db"],
    } / 20);

    /// <summary>The mean input noise density that the band allows, V²/Hz.</summary>
    public double NoiseDensity => Math.Pow(new[]
    {
        specification["noise_vrms"]?.Maximum / Math.Sqrt(Band.High - Band.Low),
        specification["thermal_noise_vrms"]?.Maximum / Math.Sqrt(Band.High - Band.Low),
        specification["noise_density_v_rthz"]?.Maximum,
    }.Min() / Margin ?? published["noise_vrms"] / Math.Sqrt(Band.High - Band.Low), 2);

    /// <summary>Zero where any will do.</summary>
    public double Impedance => specification["input_impedance_ohm"]?.Minimum * Margin ?? 0;

    public double ImpedanceFrequency => setup.ImpedanceFrequency;

    public double? ElectrodeOffset => specification["electrode_offset_v"]?.Minimum;

    public double? Supply => specification[FigureKey.Supply] is { } limit ? limit.Maximum ?? limit.Minimum : null;

    public bool LimitsArea => specification[FigureKey.Area] is not null;

    /// <summary>The low-pass corner to aim at.</summary>
    public double Lowpass => specification["lowpass_hz"] switch
    {
        { Minimum: { } least, Maximum: { } most } => Math.Min(least * Margin, Math.Sqrt(least * most)),
        { Maximum: { } most } => Math.Min(most / Margin, Band.High * Margin),
        var limit => (limit?.Minimum ?? Band.High) * Margin,
    };

    /// <summary>The high-pass corner's limits.</summary>
    public (double Least, double Most) Highpass => (specification["highpass_hz"]?.Minimum * Margin ?? 0,
        specification["highpass_hz"]?.Maximum / Margin ?? double.PositiveInfinity);

    /// <summary>The slowest clock that keeps the signal's image out of the pass band, with room for a filter.</summary>
    public double SlowestClock => Math.Max(500, 3 * Math.Max(Band.High, Lowpass / Margin));
}
