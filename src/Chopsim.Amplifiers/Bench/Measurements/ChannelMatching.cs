using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>Crosstalk and gain mismatch, each the worst over all channels.</summary>
internal static class ChannelMatching
{
    public static void Measure(Measurement measurement)
    {
        Testbench bench = measurement.Bench;
        int[] channels = [.. Enumerable.Range(0, bench.Setup.Channels.Count)];
        if (channels.Length == 1)
            return;
        measurement.Report("crosstalk");
        double frequency = bench.Setup.CrosstalkFrequency ?? bench.Setup.InBand(100);
        AnalysisResult[] driven = [.. channels.Select(from => measurement.Orbit.Ac([frequency], bench.DifferentialSource(from)))];
        string condition = $"at {Brief(frequency, "Hz")}";

        var worst = channels.SelectMany(from => channels.Where(to => to != from), (from, to) => (from, to))
            .MaxBy(pair => Gain(pair.from, pair.to) / Gain(pair.from, pair.from));
        double crosstalk = Resolutions.Decibels(Gain(worst.from, worst.to) / Gain(worst.from, worst.from));
        double floor = -Resolutions.CrosstalkDb;
        if (crosstalk > floor)
            measurement.Figures.Set("crosstalk_db", crosstalk, $"{condition}, channel {worst.from + 1} into {worst.to + 1}");
        else
            measurement.Figures.Bound("crosstalk_db", Bounds.Below(floor), $"none above {floor} dB");

        double[] gains = [.. channels.Select(channel => Gain(channel, channel))];
        double spread = (gains.Max() - gains.Min()) / gains.Average();
        measurement.Figures.Set("gain_mismatch", spread < Resolutions.GainRatio ? 0 : spread, condition);

        double Gain(int from, int to) => driven[from][bench.Output(to)][0].Magnitude;
    }
}
