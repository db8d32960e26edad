using System.Text.RegularExpressions;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Specifications;

namespace Chopsim.Amplifiers.Variation.Storage;

/// <summary>
/// What the runs in the first release's results files meant. They have no errors, an unresolved figure is 0 or infinite, and some
/// have only a note. The keys and the wording here are that release's, and do not follow the table or the bench.
/// </summary>
internal static partial class FirstRelease
{
    private const FigureGroups Groups = (FigureGroups)4095;

    /// <summary>
    /// The most that it took for no ripple, V, on outputs that swing by up to 10 V; and the most rejection it resolved, dB.
    /// </summary>
    private const double UnresolvedVoltage = 1e-4, UnresolvedRejection = 160;

    private static readonly HashSet<string> Keys =
    [
        "gain_db", "highpass_hz", "lowpass_hz", "noise_vrms", "thermal_noise_vrms", "flicker_noise_vrms", "noise_density_v_rthz",
        "flicker_corner_hz", "supply_current_a", "power_w", "nef", "pef", "input_impedance_ohm", "offset_v", "electrode_offset_v",
        "common_mode_vpp", "signal_loss_db", "ripple_v", "ripple_vpp", "thd_db", "cmrr_db", "cmrr_mismatch_db",
        "cmrr_sideband_db", "system_cmrr_db", "psrr_db", "psrr_mismatch_db", "crosstalk_db", "gain_mismatch",
        "largest_multiplier", "phase_margin_deg", "gain_margin_db",
    ];

    /// <summary>
    /// Whether a figure is part of a sweep's identity. One that has since joined an old group is not, so that old files resume.
    /// </summary>
    public static bool NamesSweep(Figure figure) => Keys.Contains(figure.Name) || figure.Definition?.IsAmong(Groups) != true;

    public static Dictionary<string, Reading> Migrate(Dictionary<string, Reading> run)
    {
        double gain = Math.Pow(10, run.GetValueOrDefault("gain_db")?.Value / 20 ?? 0);
        return run.ToDictionary(each => each.Key, each => (each.Key, each.Value) switch
        {
            ("ripple_v" or "ripple_vpp", { Value: 0 }) => Reading.Between(0, UnresolvedVoltage),
            ("offset_v", { Value: 0 }) => Reading.Between(-UnresolvedVoltage / gain, UnresolvedVoltage / gain),
            (_, { Value: null, Note: var note }) when note.StartsWith("not finite, since the circuit",
                StringComparison.Ordinal) =>
                Reading.Above(UnresolvedRejection, note),
            (var key, { Absence: not null, Note: var note }) => FromNote(key, note) ?? each.Value,
            _ => each.Value,
        });
    }

    private static Reading? FromNote(string key, string note)
    {
        if (note.StartsWith("not finite", StringComparison.Ordinal) || note == "the input draws no current")
            return Reading.Exactly(double.PositiveInfinity, note);
        if (note == "the amplifier has one channel")
            return Reading.Exactly(key == "crosstalk_db" ? double.NegativeInfinity : 0, note);
        if (Bound().Match(note) is not { Success: true } match || Quantity.Read(match.Groups["value"].Value) is not { } bound)
            return null;
        return match.Groups["below"].Success ? Reading.Below(bound.Value, note) : Reading.Above(bound.Value, note);
    }

    [GeneratedRegex(@"^(the gain holds up to|over|(?<below>the gain holds down to|none above)) ±?(?<value>-?[\d.]+ \w+)")]
    private static partial Regex Bound();
}
