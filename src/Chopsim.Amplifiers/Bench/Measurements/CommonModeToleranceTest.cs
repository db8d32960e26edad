using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The common-mode sine under which the gain for a small differential tone has dropped 1 dB.</summary>
/// <remarks>A capacitive input blocks a steady common mode, so only a moving one finds its limit.</remarks>
internal static class CommonModeToleranceTest
{
    private const string Name = "common_mode_vpp";
    private const double Resolution = 0.03, ProbeOutput = 0.01, LimitWithoutSupply = 2;

    public static void Measure(Measurement measurement, double frequency, double gainAtTwice)
    {
        bool singleEnded = measurement.Setup.Channels[0].Input.Count == 1;
        if ((singleEnded ? RejectionReading.SingleEnded : Tone.Objection(measurement, frequency)) is { } objection)
        {
            measurement.Figures.Absent(objection, Name);
            return;
        }
        measurement.Report("common-mode tolerance");
        double supply = measurement.Setup.Supplies.Select(name => Math.Abs(measurement.Bench.Wiring[name].Value ?? 0))
            .DefaultIfEmpty().Max();
        double limit = supply > 0 ? 2 * supply : LimitWithoutSupply;

        // The probe is at twice the frequency, so that common mode converted to differential is not taken for it.
        double probe = ProbeOutput / gainAtTwice;
        string tone = Brief(frequency, "Hz");
        if (ToleranceSearch.Find(Drop, [limit / 3, limit / 1.7, limit], Resolution) is { } tolerance)
            measurement.Figures.Set(Name, tolerance, $"peak to peak at {tone}, for 1 dB less gain");
        else
            measurement.Figures.Bound(Name, Bounds.Above(limit),
                $"the gain holds up to {Brief(limit, "V")} peak to peak at {tone}");

        double Drop(double swing)
        {
            var stimulus = new Stimulus
            {
                CommonMode = Tone.Sine(swing / 2, frequency),
                Differential = Tone.Sine(probe, 2 * frequency),
            };
            double output = Tone.Measure(measurement, stimulus, frequency, settling: 0.1, cycles: 1.1).Harmonics[1].Magnitude;
            // A product of the common mode that swamps the probe is as much a failure as a loss of gain.
            return Math.Abs(Resolutions.Decibels(ProbeOutput / output));
        }
    }
}
