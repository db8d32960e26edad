using Chopsim.Analyses;
using Chopsim.Netlists;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>
/// The amplifier behind a pair of unequal electrodes, which turn common mode into signal and can upset a boosted input.
/// </summary>
internal sealed class ElectrodeTest(Measurement measurement)
{
    private readonly Electrode electrode = measurement.Setup.Electrode ?? Electrode.Dry;
    private readonly double imbalance = measurement.Setup.Channels[0].Input.Count > 1 ? measurement.Setup.ElectrodeImbalance : 0;

    public SteadyState Orbit => field ??= measurement.Bench.Solve(Driven, measurement.Orbit);

    private Deck Driven => field ??= measurement.Bench.Drive(
        new Stimulus { Electrodes = (electrode.Scaled(1 + imbalance / 2), electrode.Scaled(1 - imbalance / 2)) });

    /// <param name="directGain">The gain without electrodes, where impedance is read.</param>
    public void Measure(double directGain)
    {
        measurement.Report("electrodes");
        if (!Orbit.IsStable)
        {
            measurement.Figures.Absent($"unstable behind {electrode}", FigureGroups.Electrodes);
            if (measurement.Setup.Electrode is null)
                measurement.Warn($"The amplifier is unstable behind dry electrodes ({electrode}).");
            return;
        }
        double frequency = measurement.Setup.ImpedanceFrequency;
        double ratio = directGain / measurement.Bench.Gain(Orbit, [frequency]).Values[0].Magnitude;
        measurement.Figures.Set("signal_loss_db", Math.Abs(ratio - 1) < Resolutions.GainRatio ? 0 : Resolutions.Decibels(ratio),
            $"at {Brief(frequency, "Hz")}, {electrode}");

        string condition = $", {electrode}, {100 * imbalance:G3} % apart";
        new RejectionReading(measurement, Driven, Orbit).RecordCommonMode("system_cmrr_db", condition);
    }
}
