using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;
using MathNet.Numerics.Statistics;

namespace Chopsim.Amplifiers.Variation;

/// <summary>How one figure is distributed over some runs. With no values, every statistic is NaN.</summary>
/// <remarks>
/// A run that only bounds the figure counts at its <see cref="Reading.Representative"/>: a CMRR over 160 dB as 160 dB. Leaving it
/// out would leave out the best chips. <see cref="MeanReading"/> and <see cref="PercentileReading"/> tell what the bounds allow.
/// </remarks>
public sealed class FigureStatistics
{
    private readonly double[] sorted, least, most;

    internal FigureStatistics(Figure figure, IReadOnlyList<SweepRun> runs, int channel = 0)
    {
        Figure = figure;
        var all = runs.Select(run => (Run: run, Reading: channel > 0 && figure.Definition is { } row
            ? run[row, channel]
            : run.Read(figure.Name))).ToLookup(each => each.Reading.Representative is not null);
        Reading[] counted = [.. all[true].Select(each => each.Reading)];
        sorted = [.. counted.Select(reading => reading.Representative!.Value).Order()];
        least = [.. counted.Select(reading => reading.Value ?? reading.Least).Order()];
        most = [.. counted.Select(reading => reading.Value ?? reading.Most).Order()];
        Bounded = counted.Count(reading => reading.IsInterval);
        (Mean, Deviation) = (ArrayStatistics.Mean(sorted), ArrayStatistics.StandardDeviation(sorted));
        Absent = all[false].CountBy(each => each.Reading.Note).ToDictionary();
        var (median, definition) = (Percentile(50), figure.Definition);
        if (counted.Length > 0)
            (Worst, WorstReading) = all[true].MaxBy(each => Badness(definition, each.Reading.Representative!.Value, median));
    }

    /// <summary>The figure's name, label and unit.</summary>
    public Figure Figure { get; }

    /// <summary>The values, rising, with the bounded runs at their bounds.</summary>
    public IReadOnlyList<double> Values => sorted;

    /// <summary>How many of the <see cref="Values"/> stand for an interval.</summary>
    public int Bounded { get; }

    /// <summary>How many runs have neither a value nor a bound, by their reason.</summary>
    public IReadOnlyDictionary<string, int> Absent { get; }

    /// <summary>The mean of the <see cref="Values"/> as they stand, so of decibels for a figure in dB.</summary>
    public double Mean { get; }

    /// <summary>The interval in which the bounded runs leave the mean; without such runs, the mean alone.</summary>
    public Reading MeanReading => Bounded == 0 ? Within(Mean, Mean) : Within(least.Average(), most.Average());

    /// <summary>The sample standard deviation of the <see cref="Values"/>, with n - 1. Bounded runs make it too small.</summary>
    public double Deviation { get; }

    /// <summary>The run with the least desirable value. For gain and bandwidth, that is the furthest from the median.</summary>
    public SweepRun? Worst { get; }

    /// <summary>That run's reading.</summary>
    public Reading WorstReading { get; } = NoRun;

    private static Reading NoRun => Reading.Absent(Absence.Unknown, "no run has a value");

    /// <summary>Interpolates between the ordered values; 0 is the least and 100 the greatest.</summary>
    public double Percentile(double percent) =>
        SortedArrayStatistics.QuantileCustom(sorted, percent / 100, QuantileDefinition.R7);

    /// <summary>The interval in which the bounded runs leave a percentile; where they do not reach it, its value.</summary>
    public Reading PercentileReading(double percent) =>
        Bounded == 0 ? Within(Percentile(percent), Percentile(percent)) : Within(Rank(least, percent), Rank(most, percent));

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
    internal static bool Varies(double[] values) =>
        values.Length > 0 && values.Max() - values.Min() > 1e-7 * values.Max(Math.Abs);

    private static double Badness(FigureDefinition? figure, double value, double median) => figure switch
    {
        { IsSetPoint: true } => Math.Abs(value - median),
        { Better: Better.NearerZero } => Math.Abs(value),
        { Better: Better.Higher } => -value,
        _ => value,
    };

    /// <summary>As <see cref="Percentile"/>, among ends that may be infinite.</summary>
    private static double Rank(double[] ends, double percent)
    {
        double place = Math.Clamp(percent / 100, 0, 1) * (ends.Length - 1), part = place % 1;
        return part == 0 ? ends[(int)place] : (1 - part) * ends[(int)place] + part * ends[(int)place + 1];
    }

    private Reading Within(double from, double to) => sorted.Length == 0 ? NoRun
        : from == to ? Reading.Of(from, 0)
        : Reading.Between(double.IsNaN(from) ? double.NegativeInfinity : from, double.IsNaN(to) ? double.PositiveInfinity : to);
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
