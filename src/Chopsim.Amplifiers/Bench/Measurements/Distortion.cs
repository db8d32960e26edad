using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>Total harmonic distortion: harmonics 2 to 5 of a differential sine, over its fundamental.</summary>
internal sealed class Distortion : Measurement
{
    private double frequency;

    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.Thd];

    public override bool RunsApart => true;

    [ModuleInitializer]
    internal static void Register() => Register<Distortion>();

    public override void Prepare(Session session) => frequency = session.Setup.DistortionFrequency ?? session.Gain.TestTone;

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session) =>
        Each(ToneFit.Objection(session, frequency) ?? Read(session));

    private Reading Read(Session session)
    {
        session.Report("distortion");
        double input = session.Setup.DistortionInput, floorDb = session.Precision.DistortionDb;
        double floor = Math.Pow(10, floorDb / 20);
        Stimulus stimulus = session.Driving(ToneFit.Sine(input / 2, frequency));
        var fitted = session.IsResolving ? null : Run(settling: 0.15, cycles: 1.25);
        if (fitted is not var (brief, briefDoubt) || (briefDoubt > 0.1 * brief && brief + briefDoubt > floor))
            fitted = Run(settling: 2, cycles: 2);
        if (fitted is not var (distortion, doubt))
            return ToneFit.Unsettled;

        string condition = $"{Brief(input, "V")} peak to peak in, at {Brief(frequency, "Hz")}";
        double decibels = Precision.Decibels(distortion);
        if (distortion > floor && doubt < distortion)
            return Reading.Of(decibels, Precision.ErrorDb((doubt + floor / 10) / distortion), condition);
        double bound = Math.Max(floorDb, Math.Ceiling(Precision.Decibels(distortion + doubt)));
        return double.IsNaN(bound)
            ? ToneFit.Unsettled
            : Reading.Below(bound, $"none above {bound} dB with {condition}") with { Unresolved = decibels };

        (double Distortion, double Doubt)? Run(double settling, double cycles)
        {
            if (ToneFit.Plan(session, frequency, settling, cycles)?.Measure(stimulus) is not var (harmonics, residual))
                return null;
            double fundamental = harmonics[0].Magnitude;
            return (Math.Sqrt(harmonics.Skip(1).Sum(h => h.Magnitude * h.Magnitude)) / fundamental, residual / fundamental);
        }
    }
}
