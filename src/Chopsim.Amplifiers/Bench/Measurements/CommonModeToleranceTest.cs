using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The common-mode sine under which the gain for a small differential tone has dropped 1 dB.</summary>
/// <remarks>A capacitive input blocks a steady common mode, so only a moving one finds its limit.</remarks>
internal static class CommonModeToleranceTest
{
    private const double Resolution = 0.05, ProbeOutput = 0.01, LimitWithoutSupply = 2;

    public static void Measure(Measurement measurement, GainSweep gain)
    {
        double frequency = measurement.Setup.CommonModeFrequency ?? gain.TestTone;
        if ((measurement.Setup.Channels[0].Input.Count == 1 ? RejectionRatios.SingleEnded : Tone.Objection(measurement, frequency))
            is { } objection)
        {
            measurement.Figures.Absent(objection, FigureGroups.CommonModeTolerance);
            return;
        }
        measurement.Report("common-mode tolerance");
        double supply = measurement.Setup.Supplies.Select(name => Math.Abs(measurement.Bench.Wiring[name].Value ?? 0)).DefaultIfEmpty().Max();
        double limit = supply > 0 ? 2 * supply : LimitWithoutSupply;

        // The probe is at twice the frequency, so that common mode converted to differential is not taken for it.
        double probe = ProbeOutput / gain.Peak, expected = probe * gain.At[2 * frequency].Differential.Magnitude;
        string tone = Brief(frequency, "Hz");
        if (ToleranceSearch.Find(Drop, [limit], Resolution) is { } tolerance)
            measurement.Figures.Set("common_mode_vpp", tolerance, $"peak to peak at {tone}, for 1 dB less gain");
        else
            measurement.Figures.Absent($"the gain holds up to {Brief(limit, "V")} peak to peak at {tone}", FigureGroups.CommonModeTolerance);

        double Drop(double swing)
        {
            var stimulus = new Stimulus { CommonMode = Tone.Sine(swing / 2, frequency), Differential = Tone.Sine(probe, 2 * frequency) };
            double output = Tone.Measure(measurement, stimulus, frequency, settling: 0.2, cycles: 1.25).Harmonics[1].Magnitude;
            // A product of the common mode that swamps the probe is as much a failure as a loss of gain.
            return Math.Abs(Resolutions.Decibels(expected / output));
        }
    }
}
