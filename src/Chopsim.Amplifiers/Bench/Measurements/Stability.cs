using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Figures;
using Chopsim.Analyses;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The largest Floquet multiplier, with ideal sources or behind the electrode that the setup names.</summary>
internal sealed class Stability : Measurement
{
    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.LargestMultiplier];

    public override IReadOnlyList<FigureDefinition> Needs => [];

    public override bool NeedsStability => false;

    [ModuleInitializer]
    internal static void Register() => Register<Stability>();

    /// <summary>The steady state that decides, and where it was found if not with ideal sources.</summary>
    public static (SteadyState Orbit, string Where) Worst(Specimen specimen) =>
        specimen.Orbit.IsStable && specimen.Bench.Setup.Electrode is { } electrode
        && specimen.BehindElectrodes().Orbit is { IsStable: false } upset
            ? (upset, $" behind {electrode} electrodes")
            : (specimen.Orbit, "");

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        var (orbit, where) = Worst(session.Specimen);
        if (orbit != session.Orbit)
            session.Warn($"The amplifier is unstable{where}. Its figures hold only for an ideal source.");
        double multiplier = orbit.LargestMultiplier;
        if (!double.IsFinite(multiplier))
            return Each(Reading.Above(1, $"unstable{where}: a disturbance grows too fast to measure"));

        double logarithm = Math.Log(multiplier), timeConstant = 1 / Math.Abs(logarithm * orbit.Fundamental);
        double error = multiplier > 0 ? multiplier * Math.Abs(logarithm) * session.PrecisionOf(orbit).Decay : 0;
        string note = !orbit.IsStable ? $"unstable{where}: grows with a time constant of {Brief(timeConstant, "s", 3)}"
            : logarithm is < -1e-11 and > -12 ? $"stable; slowest time constant {Brief(timeConstant, "s", 3)}"
            : "stable";
        return Each(double.IsFinite(multiplier + error) ? Reading.Of(multiplier, error, note) : Reading.Above(1, note));
    }
}
