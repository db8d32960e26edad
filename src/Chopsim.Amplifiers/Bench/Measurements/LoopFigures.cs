using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>Phase and gain margins of each marked loop, and the least of them.</summary>
internal static class LoopFigures
{
    private const string NoUnityGain = "the loop gain never crosses one", NoInversion = "the loop's phase never reaches 180°";

    /// <returns>With <paramref name="curves"/>, each loop's gain on both sides of its crossover.</returns>
    public static Dictionary<string, FrequencyResponse> Measure(Measurement measurement, bool curves)
    {
        var loops = measurement.Setup.Loops
            .Select(loop => (Loop: loop, Result: Probe(loop, [measurement.Setup.Band.Low]))).ToList();
        foreach (var (loop, result) in loops)
        {
            measurement.Figures.AddLoopFigure($"loop_{loop.Name}_phase_margin_deg", $"Phase margin, {loop.Name}", "°",
                result.PhaseMargin,
                result.UnityGainFrequency is { } unity ? $"unity gain at {Format(unity, "Hz")}" : NoUnityGain);
            measurement.Figures.AddLoopFigure($"loop_{loop.Name}_gain_margin_db", $"Gain margin, {loop.Name}", "dB",
                result.GainMargin, result.GainMargin is null ? NoInversion : "");
        }
        RecordLeast("phase_margin_deg", result => result.PhaseMargin, NoUnityGain);
        RecordLeast("gain_margin_db", result => result.GainMargin, NoInversion);
        return curves ? loops.ToDictionary(each => each.Loop.Name, each => Curve(each.Loop, each.Result.UnityGainFrequency)) : [];

        LoopGainResult Probe(FeedbackLoop loop, double[] frequencies)
        {
            measurement.Report($"loop {loop.Name}");
            return measurement.Orbit.LoopGain(loop.Probes, loop.CommonMode, frequencies);
        }

        // A conditionally stable loop has a negative gain margin, so the least is the one nearest zero.
        void RecordLeast(string name, Func<LoopGainResult, double?> margin, string reasonForNone)
        {
            var (loop, result) = loops.OrderBy(each => Math.Abs(margin(each.Result) ?? double.MaxValue)).FirstOrDefault();
            if (result is not null && margin(result) is { } least)
                measurement.Figures.Set(name, least, $"the least, in loop {loop.Name}");
            else
                measurement.Figures.Absent(reasonForNone, name);
        }

        FrequencyResponse Curve(FeedbackLoop loop, double? crossover)
        {
            double decade = Math.Pow(10, Math.Round(Math.Log10(crossover ?? measurement.Setup.Band.High)));
            double[] frequencies = [.. LogLogCurve.Grid(decade / 1e4, decade * 100, 8).Select(f => measurement.OffClock(f))];
            ResultVector gain = Probe(loop, frequencies)["loop_gain"];
            return new FrequencyResponse(frequencies, [.. frequencies.Select((_, i) => gain[i])]);
        }
    }
}
