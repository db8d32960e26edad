using Chopsim.Amplifiers.Bench;
using static Chopsim.Amplifiers.Bench.FigureGroups;

namespace Chopsim.Amplifiers.Specifications;

/// <summary>What a figure's bare name asks for. The prefixes min_ and max_ say it outright.</summary>
internal enum Sense
{
    AtMost,
    AtLeast,
    Target,
}

/// <summary>A figure that a specification can limit.</summary>
internal sealed record FigureKey(string Name, string Label, string Unit, Sense Sense, FigureGroups Group)
{
    public const string Supply = "supply_v", Area = "capacitor_area_m2";

    public static IReadOnlyList<FigureKey> All { get; } =
    [
        new("gain_db", "Gain", "dB", Sense.Target, Gain),
        new("highpass_hz", "High-pass corner", "Hz", Sense.AtMost, Corners),
        new("lowpass_hz", "Low-pass corner", "Hz", Sense.AtLeast, Corners),
        new("noise_vrms", "Input-referred noise", "V", Sense.AtMost, Noise),
        new("thermal_noise_vrms", "Thermal noise", "V", Sense.AtMost, Noise),
        new("flicker_noise_vrms", "Flicker noise", "V", Sense.AtMost, Noise),
        new("noise_density_v_rthz", "Noise density", "V/√Hz", Sense.AtMost, Noise),
        new("flicker_corner_hz", "Flicker corner", "Hz", Sense.AtMost, Noise | Corners),
        new("supply_current_a", "Supply current", "A", Sense.AtMost, None),
        new("power_w", "Power", "W", Sense.AtMost, None),
        new(Supply, "Supply voltage", "V", Sense.AtMost, None),
        new("nef", "NEF", "", Sense.AtMost, Noise),
        new("pef", "PEF", "", Sense.AtMost, Noise),
        new("input_impedance_ohm", "Input impedance", "Ω", Sense.AtLeast, Impedance),
        new("offset_v", "Offset", "V", Sense.AtMost, Gain),
        new("electrode_offset_v", "Electrode-offset tolerance", "V", Sense.AtLeast, OffsetTolerance),
        new("common_mode_vpp", "Common-mode tolerance", "V", Sense.AtLeast, CommonModeTolerance),
        new("signal_loss_db", "Signal loss in electrodes", "dB", Sense.AtMost, Electrodes),
        new("ripple_v", "Ripple", "V", Sense.AtMost, None),
        new("ripple_vpp", "Ripple with spikes", "V", Sense.AtMost, None),
        new("thd_db", "THD", "dB", Sense.AtMost, Distortion),
        new("cmrr_db", "CMRR", "dB", Sense.AtLeast, Rejection),
        new("cmrr_mismatch_db", "CMRR with mismatch", "dB", Sense.AtLeast, Mismatch),
        new("cmrr_sideband_db", "CMRR at the clock's sidebands", "dB", Sense.AtLeast, Mismatch),
        new("system_cmrr_db", "System CMRR", "dB", Sense.AtLeast, Electrodes),
        new("psrr_db", "PSRR", "dB", Sense.AtLeast, Rejection),
        new("psrr_mismatch_db", "PSRR with mismatch", "dB", Sense.AtLeast, Mismatch),
        new("crosstalk_db", "Crosstalk", "dB", Sense.AtMost, Crosstalk),
        new("gain_mismatch", "Gain mismatch", "%", Sense.AtMost, Crosstalk),
        new("phase_margin_deg", "Phase margin", "°", Sense.AtLeast, Loops),
        new("gain_margin_db", "Gain margin", "dB", Sense.AtLeast, Loops),
        new(Area, "Capacitor area", "m²", Sense.AtMost, None),
    ];

    /// <summary>Whether the figure is a level in dB or an angle, which may be of either sign.</summary>
    public bool IsSigned => Unit is "dB" or "°";

    public static FigureKey? Find(string name) => All.FirstOrDefault(key => key.Name == name);

    public static FigureKey Get(string name) => Find(name) ?? throw new InputException(
        $"A specification cannot limit '{name}'.{Spelling.Suggest(name, All.Select(key => key.Name))}");
}
