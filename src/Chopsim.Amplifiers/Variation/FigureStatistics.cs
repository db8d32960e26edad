using Chopsim.Amplifiers.Bench;
using MathNet.Numerics.Statistics;

namespace Chopsim.Amplifiers.Variation;

/// <summary>How one figure is distributed over some runs. With no values, every statistic is NaN.</summary>
public sealed class FigureStatistics
{
    private static readonly string[] BestAtZero = ["offset_v", "gain_mismatch"];
    private static readonly string[] BestAtCentre = ["gain_db", "highpass_hz", "lowpass_hz"];
    private static readonly string[] BestHigh =
        ["input_impedance_ohm", "electrode_offset_v", "common_mode_vpp", "phase_margin_deg", "gain_margin_db"];

    private readonly double[] sorted;

    internal FigureStatistics(Figure figure, IReadOnlyList<SweepRun> runs)
    {
        Figure = figure;
        var measured = runs.ToLookup(run => run[figure.Name] is not null);
        sorted = [.. measured[true].Select(run => run.Figures[figure.Name]).Order()];
        (Mean, Deviation) = (ArrayStatistics.Mean(sorted), ArrayStatistics.StandardDeviation(sorted));
        Absent = measured[false].CountBy(run => run.Absent.GetValueOrDefault(figure.Name, "the run failed")).ToDictionary();
        double median = Percentile(50);
        Worst = measured[true].MaxBy(run => Badness(run.Figures[figure.Name], median));
    }

    /// <summary>The figure's name, label and unit.</summary>
    public Figure Figure { get; }

    /// <summary>The values, rising.</summary>
    public IReadOnlyList<double> Values => sorted;

    /// <summary>How many runs have no value, by their reason.</summary>
    public IReadOnlyDictionary<string, int> Absent { get; }

    /// <summary>The mean of the values as they stand, so of decibels for a figure in dB.</summary>
    public double Mean { get; }

    /// <summary>The sample standard deviation, with n - 1.</summary>
    public double Deviation { get; }

    /// <summary>The run with the least desirable value. For gain and bandwidth, that is the furthest from the median.</summary>
    public SweepRun? Worst { get; }

    /// <summary>Interpolates between the ordered values; 0 is the least and 100 the greatest.</summary>
    public double Percentile(double percent) =>
        SortedArrayStatistics.QuantileCustom(sorted, percent / 100, QuantileDefinition.R7);

    /// <summary>
    /// Equal bins from the least value to the greatest, about as many as the root of the count; none without spread.
    /// </summary>
    public IReadOnlyList<HistogramBin> Histogram()
    {
        if (!Varies(sorted))
            return [];
        int[] counts = new int[Math.Clamp((int)Math.Ceiling(Math.Sqrt(sorted.Length)), 4, 40)];
        double width = (sorted[^1] - sorted[0]) / counts.Length;
        foreach (double value in sorted)
            counts[Math.Min(counts.Length - 1, (int)((value - sorted[0]) / width))]++;
        return [.. counts.Select((count, i) => new HistogramBin(sorted[0] + i * width, sorted[0] + (i + 1) * width, count))];
    }

    /// <summary>Whether values differ by more than the simulation's own error.</summary>
    internal static bool Varies(double[] values) => values.Length > 0 && values.Max() - values.Min() > 1e-7 * values.Max(Math.Abs);

    internal static bool IsRejection(Figure figure) =>
        figure.Name.Contains("cmrr", StringComparison.Ordinal) || figure.Name.Contains("psrr", StringComparison.Ordinal);

    private double Badness(double value, double median) =>
        BestAtZero.Contains(Figure.Name) ? Math.Abs(value)
        : BestAtCentre.Contains(Figure.Name) ? Math.Abs(value - median)
        : BestHigh.Contains(Figure.Name) || IsRejection(Figure) ? -value
        : value;
}

/// <summary>The number of values between two limits.</summary>
/// <param name="From">The lower limit, which is included.</param>
/// <param name="To">The upper limit, which only the last bin includes.</param>
/// <param name="Count">The number.</param>
public sealed record HistogramBin(double From, double To, int Count);

/// <summary>A random draw's part in a figure's spread, by a fitted model.</summary>
/// <param name="Draw">Its name, as in <see cref="SweepRun.DrawNames"/>.</param>
/// <param name="Share">The fraction of the variance that it explains.</param>
public sealed record Influence(string Draw, double Share);
