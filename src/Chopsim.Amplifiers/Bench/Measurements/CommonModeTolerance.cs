using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The common-mode sine under which the gain for a small differential tone has dropped 1 dB.</summary>
/// <remarks>A capacitive input blocks a steady common mode, so only a moving one finds its limit.</remarks>
internal sealed class CommonModeTolerance : Measurement
{
    private const double Resolution = 0.03, ProbeOutput = 0.01, LimitWithoutSupply = 2;

    private double frequency, probe;

    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.CommonModeTolerance];

    public override bool RunsApart => true;

    [ModuleInitializer]
    internal static void Register() => Register<CommonModeTolerance>();

    public override void Prepare(Session session)
    {
        frequency = session.Setup.CommonModeFrequency ?? session.Gain.CommonModeTone;
        // The probe is at twice the frequency, so that common mode converted to differential is not taken for it.
        probe = ProbeOutput / session.Gain.Magnitude(2 * frequency);
    }

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        if ((session.IsDifferential ? ToneFit.Objection(session, frequency) : RejectionRatios.SingleEnded) is { } objection)
            return Each(objection);
        if (ToneFit.Plan(session, frequency, settling: 0.1, cycles: 1.1) is not { } fit)
            return Each(ToneFit.Unsettled);
        session.Report("common-mode tolerance");
        double supply = session.Setup.Supplies.Select(name => Math.Abs(session.Bench.Wiring[name].Value ?? 0))
            .DefaultIfEmpty().Max();
        double limit = supply > 0 ? 2 * supply : LimitWithoutSupply;
        string tone = Brief(frequency, "Hz");
        var found = ToleranceSearch.Find(
            Drop, [limit / 3, limit / 1.7, limit], Resolution * session.Specimen.Fineness, session.Precision.Spike);
        return Each(found is var (tolerance, error)
            ? Reading.Of(tolerance, error, $"peak to peak at {tone}, for 1 dB less gain")
            : Reading.Above(limit, $"the gain holds up to {Brief(limit, "V")} peak to peak at {tone}"));

        double Drop(double swing)
        {
            Stimulus stimulus = session.Driving(ToneFit.Sine(probe, 2 * frequency)) with
            {
                CommonMode = ToneFit.Sine(swing / 2, frequency),
            };
            // A product of the common mode that swamps the probe is as much a failure as a loss of gain.
            return Math.Abs(Precision.Decibels(ProbeOutput / fit.Measure(stimulus).Harmonics[1].Magnitude));
        }
    }
}
