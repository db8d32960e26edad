using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The first -3 dB point on each side of the largest gain, inside the band or not.</summary>
internal sealed class Corners : Measurement
{
    private const double Tolerance = 2e-4;

    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.Highpass, FigureTable.Lowpass];

    [ModuleInitializer]
    internal static void Register() => Register<Corners>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        GainCurve gain = session.Gain;
        double[] downward =
            [.. gain.Below().Concat(gain.Band).Where(frequency => frequency < gain.PeakFrequency).OrderDescending()];
        double[] upward = [.. gain.Band.Concat(gain.Above()).Where(frequency => frequency > gain.PeakFrequency)];
        yield return (FigureTable.Highpass,
            Find(session, downward) ?? Reading.Below(gain.Lowest, $"the gain holds down to {Brief(gain.Lowest, "Hz")}"));
        yield return (FigureTable.Lowpass,
            Find(session, upward) ?? Reading.Above(gain.Highest, $"the gain holds up to {Brief(gain.Highest, "Hz")}"));
    }

    private static Reading? Find(Session session, double[] outward)
    {
        GainCurve gain = session.Gain;
        double halfPower = gain.Peak / Math.Sqrt(2);
        int outside = -1;
        for (int i = 0; i < outward.Length && outside < 0; i++)
        {
            if (!gain.At.Frequencies.Contains(outward[i]))
                gain.At.Solve(outward.Skip(i).Take(GainCurve.Batch));
            if (gain.Magnitude(outward[i]) < halfPower)
                outside = i;
        }
        if (outside < 0)
            return null;

        double near = outside > 0 ? outward[outside - 1] : gain.PeakFrequency, far = outward[outside];
        int crossing = 0;
        var start = Split(Math.Min(near, far), Math.Max(near, far), 7);
        var (_, curve, _) = gain.At.Refine(start, at => at.Magnitude, (points, curve) =>
        {
            int[] crossings = [.. Enumerable.Range(0, curve.Intervals)
                .Where(i => (gain.Magnitude(points[i]) < halfPower) != (gain.Magnitude(points[i + 1]) < halfPower))];
            crossing = crossings.Length == 0 ? 0 : far > near ? crossings[0] : crossings[^1];
            return curve.Error(crossing) > Tolerance * session.Specimen.Fineness
                ? Split(points[crossing], points[crossing + 1], 5)
                : [];
        });
        double corner = curve.Crossing(crossing, halfPower);
        return Reading.Of(corner, corner * curve.CrossingError(crossing, gain.PeakError + session.Precision.Waveform), "-3 dB");

        IEnumerable<double> Split(double from, double to, int intervals) => LogLogCurve.Grid(from, to, 0, intervals)
            .Select(f => f == from || f == to ? f : Math.Clamp(session.OffClock(f), from, to));
    }
}
