using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design.Calibrating;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Design;

/// <summary>One negative-capacitance loop after calibration.</summary>
/// <param name="Banks">Its two banks' parameters, plus side first.</param>
/// <param name="Codes">Their codes.</param>
/// <param name="Edge">How many codes more, in both banks, first make the amplifier unstable; null if none does.</param>
/// <param name="Curve">Input impedance, Ω, against the plus bank's code as both move together; empty unless asked for.</param>
public sealed record CalibratedLoop(
    IReadOnlyList<string> Banks, IReadOnlyList<int> Codes, double? Edge,
        IReadOnlyList<(int Code, double Impedance, bool IsStable)> Curve);

/// <summary>The capacitor-bank codes that give an amplifier its highest stable input impedance.</summary>
public sealed class Calibration
{
    private Calibration() { }

    /// <summary>
    /// The loop at the pins, then the loop inside the chopper. Empty where no setting is stable with the margin.
    /// </summary>
    public IReadOnlyList<CalibratedLoop> Loops { get; private init; } = [];

    /// <summary>The differential impedance at the pins as a datasheet measures it, Ω; null where there is no setting.</summary>
    public double? Impedance { get; private init; }

    /// <summary>The same with every code at zero, Ω.</summary>
    public double ImpedanceAtZero { get; private init; }

    /// <summary>
    /// What output amplitudes through the series resistors put the differential impedance at, Ω, if they were used.
    /// </summary>
    public double? BenchImpedance { get; private init; }

    /// <summary>The conditions, with the electrode behind which stability was checked.</summary>
    public AmplifierSetup Setup { get; private init; } = null!;

    /// <summary>How many steady states were solved, those for the curves aside.</summary>
    public int Simulations { get; private init; }

    /// <summary>What the user should know.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>Calibrates a deck whose cables are already set.</summary>
    /// <exception cref="InputException">The deck lacks the banks' parameters, or an option is out of range.</exception>
    /// <exception cref="ConvergenceException">The amplifier cannot be simulated with its codes at zero.</exception>
    public static Calibration Run(Deck deck, CalibrationOptions? options = null)
    {
        options ??= new CalibrationOptions();
        var rig = new Rig(deck, options);
        double atZero = rig.Impedance(Codes.Zero);
        if (!rig.IsSafe(Codes.Zero))
            return new Calibration
            {
                ImpedanceAtZero = atZero,
                Setup = rig.Setup,
                Simulations = rig.Count,
                Warnings =
                rig.Warnings
            };

        Codes codes = options.SeriesResistance is { } resistance
            ? new AmplitudeSearch(rig, resistance).Run()
            : new AdmittanceSearch(rig).Run();
        double?[] edges = [rig.Edge(codes, 0), rig.Edge(codes, 1)];
        return new Calibration
        {
            Impedance = rig.Impedance(codes),
            ImpedanceAtZero = atZero,
            BenchImpedance = options.SeriesResistance is { } series ? 2 * rig.Reading(codes, series) : null,
            Setup = rig.Setup,
            Simulations = rig.Count,
            Warnings = [.. rig.Warnings, .. RangeWarnings(codes, options)],
            Loops = [.. edges.Select((edge, loop) => new CalibratedLoop([.. options.Banks.Skip(2 * loop).Take(2)],
                [codes[2 * loop], codes[2 * loop + 1]], edge, options.Curves ? Curve(rig, codes, loop, edge) : []))],
        };
    }

    private static IEnumerable<string> RangeWarnings(Codes codes, CalibrationOptions options) =>
        options.Banks.Where((_, bank) => codes[bank] == options.LargestCode)
            .Select(name => $"{name} is at its largest code, so the bank may be too small for this input.");

    /// <summary>Every code near the chosen one, where the peak is, and ever fewer away from it.</summary>
    private static List<(int, double, bool)> Curve(Rig rig, Codes codes, int loop, double? distance)
    {
        int? edge = distance is { } codesAway ? (int)Math.Ceiling(codesAway) : null;
        var (down, up) = rig.Room(codes, loop);
        IEnumerable<int> distances = Enumerable.Range(0, 30).Select(step => (int)Math.Pow(1.5, step));
        int[] offsets = [.. distances.SelectMany(away => new[] { -away, away }).Concat([0, edge ?? 0, (edge ?? 1) - 1])
            .Select(offset => Math.Clamp(offset, -down, up)).Distinct().Order()];
        return [.. offsets.Select(offset => (codes[2 * loop] + offset, Impedance(codes.Shift(loop, offset)), !(offset >= edge)))];

        double Impedance(Codes setting)
        {
            try
            {
                return rig.Impedance(setting);
            }
            catch (ConvergenceException)
            {
                return double.NaN;
            }
        }
    }
}
