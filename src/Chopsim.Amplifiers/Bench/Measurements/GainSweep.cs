using System.Numerics;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The largest gain in the band, and the first -3 dB point on each side of it, inside the band or not.</summary>
internal sealed class GainSweep
{
    private const double LowestCorner = 1e-4, HighestUnclockedCorner = 1e11, PeakTolerance = 1e-3, CornerTolerance = 2e-4;
    private const int Batch = 8;

    private readonly Measurement measurement;
    private readonly double lowest, highest;
    private readonly bool corners;
    private readonly double[] band;

    public GainSweep(Measurement measurement, bool corners)
    {
        (this.measurement, this.corners) = (measurement, corners);
        var (low, high) = measurement.Setup.Band;
        lowest = Math.Min(LowestCorner, low / 10);
        highest = measurement.ChoppingFrequency is { } clock
            ? 100 * Math.Max(clock, high)
            : Math.Max(HighestUnclockedCorner, 10 * high);
        At = new(frequencies => measurement.Bench.Gain(measurement.Orbit, frequencies).Values);

        double[] start = [.. LogLogCurve.Grid(low, high, 3.5, fewest: 7).Select(OffClock)];
        At.Solve([.. start, .. corners ? Below().Concat(Above().Take(Batch).Where(f => f < measurement.ChoppingFrequency)) : []]);
        (band, LogLogCurve curve, _) = At.Refine(start, Magnitude, (points, curve) =>
        {
            double contender = 0.7 * points.Max(Magnitude);
            return Enumerable.Range(0, curve.Intervals)
                .Where(i => curve.Error(i) > PeakTolerance && curve.Peak(i).Value > contender).Select(curve.Middle)
                .Select(OffClock);
        });
        // The curve only says where to look: the figure itself is always a solved point.
        double sampled = band.MaxBy(Magnitude);
        var between = Enumerable.Range(0, curve.Intervals).Select(curve.Peak)
            .Where(peak => peak.Value > Magnitude(sampled) * (1 + 1e-5));
        PeakFrequency = between.OrderByDescending(peak => peak.Value).Take(1).Select(peak => OffClock(peak.Frequency))
            .Prepend(sampled).MaxBy(Magnitude);
        Peak = Magnitude(PeakFrequency);
    }

    public SweepCache<Complex> At { get; }

    /// <summary>V/V.</summary>
    public double Peak { get; }

    public double PeakFrequency { get; }

    private double? Highpass => measurement.Figures["highpass_hz"];

    private double? Lowpass => measurement.Figures["lowpass_hz"];

    private double HalfPower => Peak / Math.Sqrt(2);

    /// <summary>The top of the band's flat part.</summary>
    public double TestTone => Tidy(Math.Max(PeakFrequency, band.LastOrDefault(frequency => Magnitude(frequency) > 0.94 * Peak)));

    /// <summary>
    /// The fastest tone, and so the shortest transient, whose double still passes; in the band where there is no clock.
    /// </summary>
    public double CommonModeTone => measurement.ChoppingFrequency is null ? TestTone : Tidy(
        band.Concat(Above()).Where(frequency => frequency > PeakFrequency)
            .TakeWhile(frequency => frequency < measurement.Orbit.Fundamental / 2 && Magnitude(frequency) > 0.9 * Peak)
            .LastOrDefault(PeakFrequency) / 2);

    public double Magnitude(double frequency) => Magnitude(At[frequency]);

    public void Record()
    {
        measurement.Figures.Set("gain_db", Resolutions.Decibels(Peak), $"{Peak:G5} V/V, the largest in the band");
        if (!corners)
            return;
        double[] inward = [.. Below().Concat(band).Order()];
        RecordCorner("highpass_hz", [.. inward.Where(frequency => frequency < PeakFrequency).Reverse()],
            Bounds.Below(lowest), $"the gain holds down to {Brief(lowest, "Hz")}");
        RecordCorner("lowpass_hz", [.. band.Concat(Above()).Where(frequency => frequency > PeakFrequency)],
            Bounds.Above(highest), $"the gain holds up to {Brief(highest, "Hz")}");
    }

    /// <summary>From a decade below the band and corners to a decade above, but not far past the clock.</summary>
    public IReadOnlyList<double> PlotFrequencies()
    {
        var (low, high) = measurement.Setup.Band;
        double from = Math.Pow(10, Math.Round(Math.Log10(Math.Min(low, Highpass ?? low))) - 1);
        double top = Math.Max(high, Lowpass ?? high), to = Math.Pow(10, Math.Round(Math.Log10(top)) + 1);
        if (measurement.ChoppingFrequency is { } clock)
            to = Math.Min(to, Math.Max(clock, 2 * top));
        return [.. LogLogCurve.Grid(from, to, 10).Select(OffClock).Distinct()];
    }

    public FrequencyResponse Response(IReadOnlyList<double>? plotted)
    {
        double[] frequencies = plotted is null
            ? [.. At.Frequencies]
            : At.Refine(plotted, Magnitude, (points, curve) => Enumerable.Range(0, curve.Intervals)
                .Where(i => curve.Error(i) > 0.01 && points[i + 1] > 1.02 * points[i]).Select(curve.Middle)
                .Select(OffClock)).Points;
        return new FrequencyResponse(frequencies, [.. frequencies.Select(frequency => At[frequency])]);
    }

    private void RecordCorner(string name, double[] outward, Bounds ifNone, string reasonForNone)
    {
        int outside = -1;
        for (int i = 0; i < outward.Length && outside < 0; i++)
        {
            if (!At.Frequencies.Contains(outward[i]))
                At.Solve(outward.Skip(i).Take(Batch));
            if (Magnitude(outward[i]) < HalfPower)
                outside = i;
        }
        if (outside < 0)
        {
            measurement.Figures.Bound(name, ifNone, reasonForNone);
            return;
        }
        double near = outside > 0 ? outward[outside - 1] : PeakFrequency, far = outward[outside];
        int crossing = 0;
        var (_, curve, _) = At.Refine(Subdivide(Math.Min(near, far), Math.Max(near, far), 7), Magnitude, (points, curve) =>
        {
            int[] crossings = [.. Enumerable.Range(0, curve.Intervals)
                .Where(i => (Magnitude(points[i]) < HalfPower) != (Magnitude(points[i + 1]) < HalfPower))];
            crossing = crossings.Length == 0 ? 0 : far > near ? crossings[0] : crossings[^1];
            return curve.Error(crossing) > CornerTolerance ? Subdivide(points[crossing], points[crossing + 1], 5) : [];
        });
        measurement.Figures.Set(name, curve.Crossing(crossing, HalfPower), "-3 dB");
    }

    // Two digits, and slow enough beside the clock for a transient to resolve.
    private double Tidy(double tone)
    {
        if (measurement.ChoppingFrequency is not null)
            tone = Math.Min(tone, measurement.Orbit.Fundamental / 20);
        double step = Math.Pow(10, Math.Floor(Math.Log10(tone) + 1e-9) - 1);
        return Math.Round(tone / step) * step;
    }

    private IEnumerable<double> Subdivide(double from, double to, int intervals) =>
        LogLogCurve.Grid(from, to, 0, intervals).Select(f => f == from || f == to ? f : Math.Clamp(OffClock(f), from, to));

    private IEnumerable<double> Below() => LogLogCurve.Grid(lowest, measurement.Setup.Band.Low, 1).SkipLast(1);

    private IEnumerable<double> Above() => LogLogCurve.Grid(measurement.Setup.Band.High, highest, 3).Skip(1).Select(OffClock);

    private double OffClock(double frequency) => measurement.OffClock(frequency);

    private static double Magnitude(Complex gain) => gain.Magnitude;
}
