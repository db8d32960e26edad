using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The highest frequency below the clock's reach at which flicker noise falls under thermal noise.</summary>
internal sealed class FlickerCorner : Measurement
{
    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.FlickerCorner];

    public override IReadOnlyList<FigureDefinition> Needs => [FigureTable.NoiseDensity];

    [ModuleInitializer]
    internal static void Register() => Register<FlickerCorner>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        NoiseCurve noise = session.Noise;
        double[] points = [.. noise.Band.Concat(noise.OutsideBand()).Order().Where(frequency => frequency <= noise.CornerLimit)];
        int last = Enumerable.Range(0, Math.Max(0, points.Length - 1))
            .LastOrDefault(i => Exceeds(points[i]) && !Exceeds(points[i + 1]), -1);
        if (last < 0)
        {
            return Each(points.All(frequency => noise.At[frequency].Density.Flicker == 0)
                ? Reading.Exactly(0, "there is no flicker noise")
                : Exceeds(points[0])
                ? Reading.Above(points[^1], $"flicker noise exceeds thermal noise up to {Brief(points[^1], "Hz", 2)}")
                : Reading.Below(points[0], $"flicker noise stays under thermal noise down to {Brief(points[0], "Hz")}"));
        }

        var (fine, curve, _) =
            noise.At.Refine(LogLogCurve.Grid(points[last], points[last + 1], 0, fewest: 5), Ratio, (_, _) => []);
        int crossing = Array.FindLastIndex(fine, Exceeds);
        double corner = curve.Crossing(crossing, 1), error = curve.CrossingError(crossing, 4 * session.Precision.Noise);
        return Each(Reading.Of(corner, corner * error, "flicker equals thermal noise"));

        bool Exceeds(double frequency) => Ratio(noise.At[frequency]) >= 1;

        static double Ratio(NoiseCurve.Sample sample) => sample.Density.Flicker / Math.Max(sample.Density.Thermal, 1e-200);
    }
}
