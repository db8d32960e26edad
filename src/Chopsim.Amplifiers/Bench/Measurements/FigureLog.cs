using static Chopsim.Amplifiers.Bench.FigureGroups;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>Every figure of a datasheet, filled in as it is measured. Measurements may run side by side.</summary>
internal sealed class FigureLog
{
    private const string Response = "Gain", Noisiness = "Noise", Power = "Power", Input = "Input", Output = "Output";
    private const string Rejecting = "Rejection", Channels = "Channels", Stability = "Stability";

    private static readonly (FigureGroups Group, Figure Figure)[] Definitions =
    [
        (Gain, new("gain_db", Response, "Gain", "dB")),
        (Corners, new("highpass_hz", Response, "High-pass corner", "Hz")),
        (Corners, new("lowpass_hz", Response, "Low-pass corner", "Hz")),
        (Noise, new("noise_vrms", Noisiness, "Input-referred noise", "V")),
        (Noise, new("thermal_noise_vrms", Noisiness, "Thermal part", "V")),
        (Noise, new("flicker_noise_vrms", Noisiness, "Flicker part", "V")),
        (Noise, new("noise_density_v_rthz", Noisiness, "Noise density", "V/√Hz")),
        (Noise | Corners, new("flicker_corner_hz", Noisiness, "Flicker corner", "Hz")),
        (None, new("supply_current_a", Power, "Supply current", "A")),
        (None, new("power_w", Power, "Power", "W")),
        (Noise, new("nef", Power, "NEF", "")),
        (Noise, new("pef", Power, "PEF", "")),
        (Impedance, new("input_impedance_ohm", Input, "Input impedance", "Ω")),
        (Gain, new("offset_v", Input, "Offset", "V")),
        (OffsetTolerance, new("electrode_offset_v", Input, "Electrode-offset tolerance", "V")),
        (CommonModeTolerance, new("common_mode_vpp", Input, "Common-mode tolerance", "V")),
        (Electrodes, new("signal_loss_db", Input, "Signal loss in electrodes", "dB")),
        (None, new("ripple_v", Output, "Ripple", "V")),
        (None, new("ripple_vpp", Output, "Ripple with spikes", "V")),
        (Distortion, new("thd_db", Output, "THD", "dB")),
        (Rejection, new("cmrr_db", Rejecting, "CMRR", "dB")),
        (Mismatch, new("cmrr_mismatch_db", Rejecting, "CMRR with mismatch", "dB")),
        (Mismatch, new("cmrr_sideband_db", Rejecting, "CMRR at the clock's sidebands", "dB")),
        (Electrodes, new("system_cmrr_db", Rejecting, "System CMRR", "dB")),
        (Rejection, new("psrr_db", Rejecting, "PSRR", "dB")),
        (Mismatch, new("psrr_mismatch_db", Rejecting, "PSRR with mismatch", "dB")),
        (Crosstalk, new("crosstalk_db", Channels, "Crosstalk", "dB")),
        (Crosstalk, new("gain_mismatch", Channels, "Gain mismatch", "%")),
        (None, new("largest_multiplier", Stability, "Largest Floquet multiplier", "")),
        (Loops, new("phase_margin_deg", Stability, "Phase margin", "°")),
        (Loops, new("gain_margin_db", Stability, "Gain margin", "dB")),
    ];

    private readonly Dictionary<string, Figure> settled = [];
    private readonly List<Figure> loopFigures = [];
    private readonly Lock gate = new();

    public double? this[string name]
    {
        get
        {
            lock (gate)
                return settled.GetValueOrDefault(name)?.Value;
        }
    }

    public static string Labels(FigureGroups group) =>
        string.Join(", ", Definitions.Where(entry => entry.Group == group).Select(entry => entry.Figure.Label));

    public void Set(string name, double value, string condition = "") => Settle(name,
        double.IsFinite(value) ? value : null, double.IsFinite(value) ? condition : "the simulation gave no finite value");

    public void Absent(string reason, params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
            Settle(name, null, reason);
    }

    /// <summary>A figure that has no value because it lies beyond what the bench can reach or resolve.</summary>
    public void Bound(string name, Bounds bounds, string reason) => Settle(name, null, reason, bounds);

    /// <summary>Gives a reason to the figures of some groups that are still open.</summary>
    public void Absent(string reason, FigureGroups groups) =>
        Absent(reason, [.. Definitions.Where(entry => (entry.Group & groups) != 0).Select(entry => entry.Figure.Name)]);

    public void AddLoopFigure(string name, string label, string unit, double? value, string note) =>
        loopFigures.Add(new Figure(name, Stability, label, unit) { Value = value, Note = note });

    public IReadOnlyList<Figure> ToList(string reasonForTheRest) =>
    [
        .. Definitions.Select(entry => settled.GetValueOrDefault(entry.Figure.Name)
            ?? entry.Figure with { Note = reasonForTheRest }),
        .. loopFigures,
    ];

    // The first word on a figure stands.
    private void Settle(string name, double? value, string note, Bounds? bounds = null)
    {
        Figure figure = Definitions.First(entry => entry.Figure.Name == name).Figure;
        lock (gate)
            settled.TryAdd(name, figure with { Value = value, Note = note, Bounds = bounds });
    }
}
