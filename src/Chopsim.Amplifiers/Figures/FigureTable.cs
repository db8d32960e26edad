using static Chopsim.Amplifiers.Figures.Better;
using Groups = Chopsim.Amplifiers.Bench.FigureGroups;

namespace Chopsim.Amplifiers.Figures;

/// <summary>
/// Every figure, in reading order. Datasheets, specifications, sweeps, reports and the optimiser all read this table.
/// </summary>
public static class FigureTable
{
    private const string Response = "Gain", Noisiness = "Noise", Consumption = "Power", Input = "Input", Output = "Output";
    private const string Rejecting = "Rejection", Channels = "Channels", Stability = "Stability", Resources = "Resources";

    private static readonly List<FigureDefinition> Rows = [];

    /// <summary>The largest gain in the band.</summary>
    public static FigureDefinition Gain { get; } =
        Row(new("gain_db", Response, "Gain", "dB", OnTarget, Groups.Gain) { IsSetPoint = true, ExtraDigits = 1 });

    /// <summary>The first half-power point below that gain.</summary>
    public static FigureDefinition Highpass { get; } =
        Row(new("highpass_hz", Response, "High-pass corner", "Hz", Lower, Groups.Corners) { IsSetPoint = true });

    /// <summary>The first half-power point above that gain.</summary>
    public static FigureDefinition Lowpass { get; } =
        Row(new("lowpass_hz", Response, "Low-pass corner", "Hz", Higher, Groups.Corners) { IsSetPoint = true });

    /// <summary>Input-referred noise over the band, rms.</summary>
    public static FigureDefinition Noise { get; } =
        Row(new("noise_vrms", Noisiness, "Input-referred noise", "V", Lower, Groups.Noise) { SumExponent = 2 });

    /// <summary>Its thermal and shot part.</summary>
    public static FigureDefinition ThermalNoise { get; } =
        Row(new("thermal_noise_vrms", Noisiness, "Thermal part", "V", Lower, Groups.Noise)
        { FullLabel = "Thermal noise", SumExponent = 2, IsDetail = true });

    /// <summary>Its flicker part.</summary>
    public static FigureDefinition FlickerNoise { get; } =
        Row(new("flicker_noise_vrms", Noisiness, "Flicker part", "V", Lower, Groups.Noise)
        { FullLabel = "Flicker noise", SumExponent = 2, IsDetail = true });

    /// <summary>Input-referred noise density at one frequency.</summary>
    public static FigureDefinition NoiseDensity { get; } =
        Row(new("noise_density_v_rthz", Noisiness, "Noise density", "V/√Hz", Lower, Groups.Noise)
        { SumExponent = 2, IsDetail = true });

    /// <summary>Where flicker noise falls below thermal noise.</summary>
    public static FigureDefinition FlickerCorner { get; } =
        Row(new("flicker_corner_hz", Noisiness, "Flicker corner", "Hz", Lower, Groups.Noise | Groups.Corners)
        { IsDetail = true });

    /// <summary>The mean current of all supplies.</summary>
    public static FigureDefinition SupplyCurrent { get; } =
        Row(new("supply_current_a", Consumption, "Supply current", "A", Lower, Groups.None)
        { IsShared = true, SumExponent = 1, ExtraDigits = 1, IsDetail = true });

    /// <summary>The mean power of all supplies.</summary>
    public static FigureDefinition Power { get; } =
        Row(new("power_w", Consumption, "Power", "W", Lower, Groups.None) { IsShared = true, SumExponent = 1, ExtraDigits = 1 });

    /// <summary>The noise efficiency factor.</summary>
    public static FigureDefinition Nef { get; } =
        Row(new("nef", Consumption, "NEF", "", Lower, Groups.Noise));

    /// <summary>The power efficiency factor.</summary>
    public static FigureDefinition Pef { get; } =
        Row(new("pef", Consumption, "PEF", "", Lower, Groups.Noise) { IsDetail = true });

    /// <summary>The magnitude of the differential input impedance at one frequency.</summary>
    public static FigureDefinition InputImpedance { get; } =
        Row(new("input_impedance_ohm", Input, "Input impedance", "Ω", Higher, Groups.Impedance));

    /// <summary>Its least value in the band.</summary>
    public static FigureDefinition LeastInputImpedance { get; } =
        Row(new("least_input_impedance_ohm", Input, "Least input impedance", "Ω", Higher, Groups.Impedance)
        { OnlyIfLimited = true });

    /// <summary>The mean differential output over the gain.</summary>
    public static FigureDefinition Offset { get; } =
        Row(new("offset_v", Input, "Offset", "V", NearerZero, Groups.Gain));

    /// <summary>The differential DC input at which the gain is 1 dB down.</summary>
    public static FigureDefinition ElectrodeOffset { get; } =
        Row(new("electrode_offset_v", Input, "Electrode-offset tolerance", "V", Higher, Groups.OffsetTolerance));

    /// <summary>The common-mode sine, peak to peak, under which the gain is 1 dB off.</summary>
    public static FigureDefinition CommonModeTolerance { get; } =
        Row(new("common_mode_vpp", Input, "Common-mode tolerance", "V", Higher, Groups.CommonModeTolerance));

    /// <summary>The gain that the electrodes cost at one frequency.</summary>
    public static FigureDefinition SignalLoss { get; } =
        Row(new("signal_loss_db", Input, "Signal loss in electrodes", "dB", NearerZero, Groups.Electrodes)
        { JudgedBy = () => WorstSignalLoss!, ExtraDigits = 1 });

    /// <summary>The largest change of gain, of either sign, that the electrodes cause in the band.</summary>
    public static FigureDefinition WorstSignalLoss { get; } =
        Row(new("worst_signal_loss_db", Input, "Worst signal loss in the band", "dB", Lower, Groups.Electrodes)
        { IsProportional = true, ExtraDigits = 1 });

    /// <summary>The output's peak amplitude at the chopping frequency.</summary>
    public static FigureDefinition Ripple { get; } =
        Row(new("ripple_v", Output, "Ripple", "V", Lower, Groups.None));

    /// <summary>The output's whole swing with no input.</summary>
    public static FigureDefinition RippleWithSpikes { get; } =
        Row(new("ripple_vpp", Output, "Ripple with spikes", "V", Lower, Groups.None) { IsDetail = true });

    /// <summary>Harmonics 2 to 5 over the fundamental.</summary>
    public static FigureDefinition Thd { get; } =
        Row(new("thd_db", Output, "THD", "dB", Lower, Groups.Distortion) { IsBelowSignal = true });

    /// <summary>Differential gain over common-mode gain.</summary>
    public static FigureDefinition Cmrr { get; } =
        Row(new("cmrr_db", Rejecting, "CMRR", "dB", Higher, Groups.Rejection) { IsRejection = true });

    /// <summary>The same under a stated mismatch.</summary>
    public static FigureDefinition CmrrWithMismatch { get; } =
        Row(new("cmrr_mismatch_db", Rejecting, "CMRR with mismatch", "dB", Higher, Groups.Mismatch) { IsRejection = true });

    /// <summary>Under that mismatch, differential gain over the gain from common mode to the clock's sidebands.</summary>
    public static FigureDefinition SidebandCmrr { get; } =
        Row(new("cmrr_sideband_db", Rejecting, "CMRR at the clock's sidebands", "dB", Higher, Groups.Mismatch)
        { IsRejection = true });

    /// <summary>CMRR behind unequal electrodes.</summary>
    public static FigureDefinition SystemCmrr { get; } =
        Row(new("system_cmrr_db", Rejecting, "System CMRR", "dB", Higher, Groups.Electrodes) { IsRejection = true });

    /// <summary>Differential gain over the gain from the worst supply.</summary>
    public static FigureDefinition Psrr { get; } =
        Row(new("psrr_db", Rejecting, "PSRR", "dB", Higher, Groups.Rejection) { IsRejection = true });

    /// <summary>The same under a stated mismatch.</summary>
    public static FigureDefinition PsrrWithMismatch { get; } =
        Row(new("psrr_mismatch_db", Rejecting, "PSRR with mismatch", "dB", Higher, Groups.Mismatch) { IsRejection = true });

    /// <summary>The worst leak into another channel, over the driven channel's gain.</summary>
    public static FigureDefinition Crosstalk { get; } =
        Row(new("crosstalk_db", Channels, "Crosstalk", "dB", Lower, Groups.Crosstalk) { IsShared = true, IsBelowSignal = true });

    /// <summary>The spread of the channels' gains over their mean.</summary>
    public static FigureDefinition GainMismatch { get; } =
        Row(new("gain_mismatch", Channels, "Gain mismatch", "%", NearerZero, Groups.Crosstalk) { IsShared = true });

    /// <summary>What the slowest disturbance is multiplied by in one period.</summary>
    public static FigureDefinition LargestMultiplier { get; } =
        Row(new("largest_multiplier", Stability, "Largest Floquet multiplier", "", Lower, Groups.None)
        { IsShared = true, IsNearOne = true, IsDetail = true });

    /// <summary>The least phase margin of the marked loops.</summary>
    public static FigureDefinition PhaseMargin { get; } =
        Row(new("phase_margin_deg", Stability, "Phase margin", "°", Higher, Groups.Loops) { IsShared = true });

    /// <summary>The least gain margin of the marked loops.</summary>
    public static FigureDefinition GainMargin { get; } =
        Row(new("gain_margin_db", Stability, "Gain margin", "dB", Higher, Groups.Loops) { IsShared = true });

    /// <summary>The highest supply's voltage.</summary>
    public static FigureDefinition SupplyVoltage { get; } =
        Row(new("supply_v", Resources, "Supply voltage", "V", Lower, Groups.None) { IsShared = true, OnlyIfLimited = true });

    /// <summary>The chip area of the capacitors.</summary>
    public static FigureDefinition CapacitorArea { get; } =
        Row(new("capacitor_area_m2", Resources, "Capacitor area", "m²", Lower, Groups.None)
        { IsShared = true, OnlyIfLimited = true, SumExponent = 1 });

    /// <summary>The rows.</summary>
    public static IReadOnlyList<FigureDefinition> All { get; } = Rows.AsReadOnly();

    /// <summary>The figure with a key; null if there is none.</summary>
    public static FigureDefinition? Find(string key) => Rows.Find(row => row.Key == key);

    /// <summary>The figure with a key.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static FigureDefinition Get(string key) => Find(key)
        ?? throw new InputException($"There is no figure '{key}'.{Spelling.Suggest(key, Rows.Select(row => row.Key))}");

    /// <summary>The figures that a datasheet of these groups measures. Any group brings the gain along.</summary>
    public static IEnumerable<FigureDefinition> Of(Groups groups) =>
        Rows.Where(row => row.IsAmong(groups == Groups.None ? groups : groups | Groups.Gain));

    private static FigureDefinition Row(FigureDefinition row)
    {
        Rows.Add(row);
        return row;
    }
}
