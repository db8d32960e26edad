using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>Total harmonic distortion: harmonics 2 to 5 of a differential sine, over its fundamental.</summary>
internal static class DistortionTest
{
    /// <summary>The transient's own error shows as distortion below this.</summary>
    private const double FloorDb = -100;

    public static void Measure(Measurement measurement, double frequency)
    {
        double input = measurement.Setup.DistortionInput;
        if (Tone.Objection(measurement, frequency) is { } objection)
        {
            measurement.Figures.Absent(objection, FigureGroups.Distortion);
            return;
        }
        measurement.Report("distortion");
        var stimulus = new Stimulus { Differential = Tone.Sine(input / 2, frequency) };
        var (distortion, doubt) = Run(settling: 0.15, cycles: 1.25);
        if (doubt > 0.1 * distortion && Resolutions.Decibels(distortion + doubt) > FloorDb)
            (distortion, doubt) = Run(settling: 2, cycles: 2);

        string condition = $"{Brief(input, "V")} peak to peak in, at {Brief(frequency, "Hz")}";
        double decibels = Resolutions.Decibels(distortion);
        if (decibels > FloorDb && doubt < distortion)
        {
            measurement.Figures.Set("thd_db", decibels, condition);
            return;
        }
        double bound = Math.Max(FloorDb, Math.Ceiling(Resolutions.Decibels(distortion + doubt)));
        measurement.Figures.Bound("thd_db", Bounds.Below(bound), $"none above {bound} dB with {condition}");

        (double Distortion, double Doubt) Run(double settling, double cycles)
        {
            Tone tone = Tone.Measure(measurement, stimulus, frequency, settling, cycles);
            double fundamental = tone.Harmonics[0].Magnitude;
            return (Math.Sqrt(tone.Harmonics.Skip(1).Sum(h => h.Magnitude * h.Magnitude)) / fundamental,
                tone.Residual / fundamental);
        }
    }
}
