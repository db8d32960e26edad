using Chopsim.Analyses;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The amplifier behind a pair of unequal electrodes, which turn common mode into signal and can upset a boosted input.</summary>
internal sealed class ElectrodeTest(Measurement measurement)
{
    private readonly Electrode electrode = measurement.Setup.Electrode ?? Electrode.Dry;
    private readonly double imbalance = measurement.Setup.Channels[0].Input.Count > 1 ? measurement.Setup.ElectrodeImbalance : 0;

    public SteadyState Orbit => field ??= measurement.Bench.Solve(
        measurement.Bench.Drive(new Stimulus { Electrodes = (electrode.Scaled(1 + imbalance / 2), electrode.Scaled(1 - imbalance / 2)) }),
        measurement.Orbit);

    public void Measure(GainSweep direct)
    {
        measurement.Report("electrodes");
        if (!Orbit.IsStable)
        {
            measurement.Figures.Absent($"unstable behind {electrode}", FigureGroups.Electrodes);
            if (measurement.Setup.Electrode is null)
                measurement.Warn($"The amplifier is stable with an ideal source, but unstable behind dry electrodes ({electrode}).");
            return;
        }
        double signal = measurement.Setup.ImpedanceFrequency, mains = RejectionRatios.Frequency(measurement.Setup);
        SweepCache<Gains> behind = Gains.Of(measurement.Bench, Orbit);
        behind.Solve([signal, mains]);

        double ratio = direct.At[signal].Differential.Magnitude / behind[signal].Differential.Magnitude;
        measurement.Figures.Set("signal_loss_db", Math.Abs(ratio - 1) < Resolutions.GainRatio ? 0 : Resolutions.Decibels(ratio),
            $"at {Brief(signal, "Hz")}, {electrode}");
        if (measurement.Setup.Channels[0].Input.Count == 1)
        {
            measurement.Figures.Absent(RejectionRatios.SingleEnded, "system_cmrr_db");
            return;
        }
        string condition = $"{electrode}, {100 * imbalance:G3} % apart";
        RejectionRatios.Record(measurement, "system_cmrr_db", behind[mains].Differential.Magnitude,
            behind[mains].CommonMode.Magnitude, $", {condition}", $"over {Resolutions.RejectionDb} dB with {condition}");
    }
}
