using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>
/// The amplifier behind a pair of unequal electrodes, which turn common mode into signal and can upset a boosted input.
/// </summary>
internal sealed class BehindElectrodes : Measurement
{
    private double directGain;

    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.SignalLoss, FigureTable.SystemCmrr];

    public override bool RunsApart => true;

    [ModuleInitializer]
    internal static void Register() => Register<BehindElectrodes>();

    public override void Prepare(Session session) => directGain = session.Gain.Magnitude(session.Setup.ImpedanceFrequency);

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        session.Report("electrodes");
        var (circuit, electrode) = (session.Specimen.BehindElectrodes(), session.Specimen.Electrode);
        if (!circuit.Orbit.IsStable)
        {
            if (session.Setup.Electrode is null)
                session.Warn($"The amplifier is unstable behind dry electrodes ({electrode}).");
            var unstable = Reading.Absent(Absence.Unstable, $"unstable behind {electrode}");
            yield return (FigureTable.SignalLoss, unstable);
            yield return (FigureTable.SystemCmrr, unstable);
            yield break;
        }

        double frequency = session.Setup.ImpedanceFrequency;
        yield return (FigureTable.SignalLoss,
            Loss(session, directGain / session.GainOf(circuit.Orbit, frequency), 0, $"at {Brief(frequency, "Hz")}, {electrode}"));
        string condition = $", {electrode}, {100 * session.Specimen.Imbalance:G3} % apart";
        yield return (FigureTable.SystemCmrr, new RejectionRatios(session, circuit, condition).CommonMode());
    }

    /// <summary>The ratio of the gains without and with electrodes, which may be out by a further fraction, as a loss.</summary>
    public static Reading Loss(Session session, double ratio, double error, string condition) => Reading.Of(
        Math.Abs(ratio - 1) < Precision.EqualGains ? 0 : Precision.Decibels(ratio),
        Precision.ErrorDb(error + session.Precision.Gain + session.PrecisionOf(session.Specimen.BehindElectrodes().Orbit).Gain),
        condition);
}
