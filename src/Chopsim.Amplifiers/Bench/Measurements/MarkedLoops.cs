using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>Phase and gain margins of each marked loop, and the least of them.</summary>
internal sealed class MarkedLoops : Measurement
{
    /// <summary>
    /// The engine draws a straight line across the 2 % of frequency about a crossing, which misses by this in nepers or radians.
    /// </summary>
    private const double Interpolation = 2e-4;

    private List<(FeedbackLoop Loop, LoopGainResult Result)> loops = [];

    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.PhaseMargin, FigureTable.GainMargin];

    public override IReadOnlyList<FigureDefinition> Needs => [];

    public override bool NeedsStability => false;

    [ModuleInitializer]
    internal static void Register() => Register<MarkedLoops>();

    public override IEnumerable<(FigureDefinition, Reading)> Foregone(Session session) =>
        session.Setup.Loops.Count > 0 ? [] : Each(Reading.NotApplicable("no loop is marked with loop_NAME="));

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        loops = [.. session.Setup.Loops.Select(loop => (loop, Probe(session, loop, [session.Setup.Band.Low])))];
        foreach (var (loop, result) in loops)
        {
            string unity = result.UnityGainFrequency is { } frequency ? $"unity gain at {Format(frequency, "Hz")}" : "";
            yield return (FigureTable.PhaseMargin.OfLoop(loop.Name), Phase(result, unity));
            yield return (FigureTable.GainMargin.OfLoop(loop.Name), Gain(result, ""));
        }
        yield return (FigureTable.PhaseMargin, Least(Phase));
        yield return (FigureTable.GainMargin, Least(Gain));

        double Error() => Interpolation + 2 * session.Precision.Waveform;

        Reading Phase(LoopGainResult result, string note) => result.PhaseMargin is { } margin
            ? Reading.Of(margin, double.RadiansToDegrees(Error()), note)
            : Reading.NotApplicable("the loop gain never crosses one");

        Reading Gain(LoopGainResult result, string note) => result.GainMargin is { } margin
            ? Reading.Of(margin, Precision.ErrorDb(Error()), note)
            : (result.IsStable ? Reading.Exactly(double.PositiveInfinity, "") : Reading.NotApplicable(""))
                with
            { Note = "the loop's phase never reaches 180°" };

        // A conditionally stable loop has a negative gain margin, so the least is the one nearest zero.
        Reading Least(Func<LoopGainResult, string, Reading> margin) => loops
            .Select(each => margin(each.Result, $"the least, in loop {each.Loop.Name}"))
            .MinBy(reading => Math.Abs(reading.Value ?? double.MaxValue))!;
    }

    public override void Draw(Session session, Curves curves)
    {
        foreach (var (loop, result) in loops.Where(_ => curves.AreDense))
        {
            double decade = Math.Pow(10, Math.Round(Math.Log10(result.UnityGainFrequency ?? session.Setup.Band.High)));
            double[] frequencies = [.. LogLogCurve.Grid(decade / 1e4, decade * 100, 8).Select(session.OffClock)];
            ResultVector gain = Probe(session, loop, frequencies)["loop_gain"];
            curves.LoopGains[loop.Name] = new FrequencyResponse(frequencies, [.. frequencies.Select((_, i) => gain[i])]);
        }
    }

    private static LoopGainResult Probe(Session session, FeedbackLoop loop, double[] frequencies)
    {
        session.Report($"loop {loop.Name}");
        return session.Orbit.LoopGain(loop.Probes, loop.CommonMode, frequencies);
    }
}
