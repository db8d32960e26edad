using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>Total harmonic distortion: harmonics 2 to 5 of a differential sine, over its fundamental.</summary>
internal sealed class Distortion : Measurement
{
    /// <summary>Distortion that a later record finds this many times larger is still growing.</summary>
    private const double Growth = 1.5;

    /// <summary>
    /// How far the output's level may go on to move, as a share of the tone, within a test of this many seconds.
    /// </summary>
    private const double LargestShift = 0.1, LongestTest = 100;

    /// <summary>A drift is believed where it is this many times the fit's error over the record.</summary>
    private const double Evident = 30;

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
        Record? brief = session.IsResolving ? null : Run(session, settling: 0.15, cycles: 1.25);
        if ((brief is null || brief.IsDoubtful(floor) ? Run(session, settling: 2, cycles: 2) : brief) is not { } record)
            return ToneFit.Unsettled;
        var (distortion, doubt) = (record.Distortion, record.Doubt);
        if ((record.IsDoubtful(floor) && distortion > Math.Max(floor, Growth * brief?.Distortion ?? double.PositiveInfinity))
            || ShiftsTheOutput(session, record, floor))
        {
            return Reading.Absent(Absence.NotSettled, "the fit does not settle: the tone moves a slow state of the circuit");
        }

        string condition = $"{Brief(input, "V")} peak to peak in, at {Brief(frequency, "Hz")}";
        double decibels = Precision.Decibels(distortion);
        if (distortion > floor && doubt < distortion)
            return Reading.Of(decibels, Precision.ErrorDb((doubt + floor / 10) / distortion), condition);
        double bound = Math.Max(floorDb, Math.Ceiling(Precision.Decibels(distortion + doubt)));
        return double.IsNaN(bound)
            ? ToneFit.Unsettled
            : Reading.Below(bound, $"none above {bound} dB with {condition}") with { Unresolved = decibels };
    }

    private Record? Run(Session session, double settling, double cycles) =>
        ToneFit.Plan(session, frequency, settling, cycles) is { } fit ? new(fit, fit.Measure(Sine(session, +1))) : null;

    private Stimulus Sine(Session session, int sign) =>
        session.Driving(ToneFit.Sine(sign * session.Setup.DistortionInput / 2, frequency));

    /// <summary>Whether the tone is being rectified into a level that would end far from the one in the record.</summary>
    private bool ShiftsTheOutput(Session session, Record record, double floor)
    {
        double slowest =
            Math.Min(LongestTest, 1 / Math.Abs(Math.Log(session.Orbit.LargestMultiplier) * session.Orbit.Fundamental));
        double evident = Evident * (record.Doubt + floor) / record.Fit.Duration;
        double least = record.Amplitude * Math.Max(LargestShift / slowest, evident);
        // Switching a sine on leaves a drift in a linear circuit too, but that one turns over with the sine.
        return Math.Abs(record.Tone.Drift) > least
            && Math.Abs(record.Tone.Drift + record.Fit.Measure(Sine(session, -1)).Drift) / 2 > least;
    }

    private sealed record Record(ToneFit Fit, FittedTone Tone)
    {
        public double Amplitude => Tone.Harmonics[0].Magnitude;

        public double Distortion => Math.Sqrt(Tone.Harmonics.Skip(1).Sum(h => h.Magnitude * h.Magnitude)) / Amplitude;

        public double Doubt => Tone.Residual / Amplitude;

        public bool IsDoubtful(double floor) => Doubt > 0.1 * Distortion && Distortion + Doubt > floor;
    }
}
