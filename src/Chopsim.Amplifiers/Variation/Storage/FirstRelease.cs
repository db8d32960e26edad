using System.Text.RegularExpressions;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Specifications;
using static Chopsim.Amplifiers.Figures.FigureTable;

namespace Chopsim.Amplifiers.Variation.Storage;

/// <summary>
/// What the runs in the first release's results files meant. They have no errors, an unresolved figure is 0 or infinite, and some
/// have only a note. The wording here is that release's, and does not follow the bench's.
/// </summary>
internal static partial class FirstRelease
{
    private const FigureGroups Groups = (FigureGroups)4095;

    /// <summary>
    /// The most that it took for no ripple, V, on outputs that swing by up to 10 V; and the most rejection it resolved, dB.
    /// </summary>
    private const double UnresolvedVoltage = 1e-4, UnresolvedRejection = 160;

    private static readonly HashSet<FigureDefinition?> Measured =
    [
        Gain, Highpass, Lowpass, Noise, ThermalNoise, FlickerNoise, FigureTable.NoiseDensity, FlickerCorner, SupplyCurrent, Power,
        Nef, Pef, InputImpedance, Offset, ElectrodeOffset, CommonModeTolerance, SignalLoss, Ripple, RippleWithSpikes, Thd, Cmrr,
        CmrrWithMismatch, SidebandCmrr, SystemCmrr, Psrr, PsrrWithMismatch, Crosstalk, GainMismatch, LargestMultiplier,
        PhaseMargin, GainMargin,
    ];

    /// <summary>
    /// Whether a figure is part of a sweep's identity. One that has since joined an old group is not, so that old files resume.
    /// </summary>
    public static bool NamesSweep(Figure figure) =>
        Measured.Contains(figure.Definition) || figure.Definition?.IsAmong(Groups) != true;

    public static Dictionary<string, Reading> Migrate(Dictionary<string, Reading> run)
    {
        double gain = Math.Pow(10, run.GetValueOrDefault(Gain.Key)?.Value / 20 ?? 0);
        return run.ToDictionary(each => each.Key, each => (each.Key, each.Value) switch
        {
            (var key, { Value: 0 }) when key == Ripple.Key || key == RippleWithSpikes.Key =>
                Reading.Between(0, UnresolvedVoltage),
            (var key, { Value: 0 }) when key == Offset.Key =>
                Reading.Between(-UnresolvedVoltage / gain, UnresolvedVoltage / gain),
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
            return Reading.Exactly(key == Crosstalk.Key ? double.NegativeInfinity : 0, note);
        if (Bound().Match(note) is not { Success: true } match || Quantity.Read(match.Groups["value"].Value) is not { } bound)
            return null;
        return match.Groups["below"].Success ? Reading.Below(bound.Value, note) : Reading.Above(bound.Value, note);
    }

    [GeneratedRegex(@"^(the gain holds up to|over|(?<below>the gain holds down to|none above)) ±?(?<value>-?[\d.]+ \w+)")]
    private static partial Regex Bound();
}
