using Chopsim.Amplifiers.Bench;

namespace Chopsim.Amplifiers.Catalog.Papers;

/// <summary>A number that a paper reports.</summary>
/// <param name="Name">The datasheet figure that it is compared with.</param>
/// <param name="Value">In that figure's unit.</param>
/// <param name="Condition">What tells it from the paper's other values of that figure.</param>
/// <param name="Variant">The parameter settings that give this condition.</param>
internal sealed record PublishedFigure(string Name, double Value, string Condition = "", string Variant = "")
{
    /// <summary>The deck parameter that was chosen to meet it, or null for a prediction.</summary>
    public string? FittedBy { get; init; }

    /// <summary>Why the simulation differs, or what to know in comparing them.</summary>
    public string Note { get; init; } = "";

    /// <summary>False for a variant that only tests a reading of the paper.</summary>
    public bool IsTheDesignAsBuilt { get; init; } = true;

    /// <summary>For a quantity that no datasheet lists: its label and unit, and how to read it.</summary>
    public (string Label, string Unit, Func<Datasheet, double?> Read)? Reader { get; init; }

    public FigureGroups Group => Name switch
    {
        "gain_db" => FigureGroups.Gain,
        "highpass_hz" or "lowpass_hz" => FigureGroups.Corners,
        "noise_vrms" or "noise_density_v_rthz" or "nef" or "pef" => FigureGroups.Noise,
        "flicker_corner_hz" => FigureGroups.Noise | FigureGroups.Corners,
        "input_impedance_ohm" => FigureGroups.Impedance,
        "cmrr_mismatch_db" or "psrr_mismatch_db" => FigureGroups.Mismatch,
        "crosstalk_db" or "gain_mismatch" => FigureGroups.Crosstalk,
        "electrode_offset_v" => FigureGroups.OffsetTolerance,
        "common_mode_vpp" => FigureGroups.CommonModeTolerance,
        "thd_db" => FigureGroups.Distortion,
        _ => FigureGroups.None,
    };

    /// <summary>
    /// The difference aimed for: 0.7 dB of gain; 15 % of noise, bandwidth, impedance and power; none for the rest.
    /// </summary>
    public double? Aim => Name switch
    {
        "gain_db" => 0.7,
        "noise_vrms" or "noise_density_v_rthz" or "nef" or "highpass_hz" or "lowpass_hz" => 0.15,
        "input_impedance_ohm" or "supply_current_a" or "power_w" => 0.15,
        _ => null,
    };

    /// <summary>
    /// Whether a setup measures this figure under the same conditions as the deck's own, which are the paper's.
    /// </summary>
    public bool HoldsUnder(AmplifierSetup own, AmplifierSetup other) => Group switch
    {
        FigureGroups.Noise => (own.Band, own.DensityFrequency) == (other.Band, other.DensityFrequency),
        FigureGroups.Impedance => own.ImpedanceFrequency == other.ImpedanceFrequency,
        FigureGroups.Crosstalk => own.CrosstalkFrequency == other.CrosstalkFrequency,
        FigureGroups.CommonModeTolerance => own.CommonModeFrequency == other.CommonModeFrequency,
        FigureGroups.Distortion =>
            (own.DistortionFrequency, own.DistortionInput) == (other.DistortionFrequency, other.DistortionInput),
        _ => true,
    };
}
