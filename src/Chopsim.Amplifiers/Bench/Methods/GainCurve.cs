using System.Numerics;

namespace Chopsim.Amplifiers.Bench.Methods;

/// <summary>A channel's gain against frequency, solved where it is asked for, and its peak in the band.</summary>
internal sealed class GainCurve
{
    /// <summary>As many frequencies as the engine solves for the cost of one.</summary>
    public const int Batch = 8;

    private const double LowestCorner = 1e-4, HighestUnclockedCorner = 1e11;

    private readonly Session session;
    private readonly double[] band;

    public GainCurve(Session session)
    {
        this.session = session;
        var (low, high) = session.Setup.Band;
        Lowest = Math.Min(LowestCorner, low / 10);
        Highest = session.ChoppingFrequency is { } clock
            ? 100 * Math.Max(clock, high)
            : Math.Max(HighestUnclockedCorner, 10 * high);
        At = new(frequencies => session.Bench.Gain(session.Orbit, frequencies, session.Channel).Values);

        double[] start = [.. session.BandGrid().Select(session.OffClock)];
        bool corners = session.Groups.HasFlag(FigureGroups.Corners);
        At.Solve([.. start, .. corners ? Below().Concat(Above().Take(Batch).Where(f => f < session.ChoppingFrequency)) : []]);
        (band, PeakFrequency, double missed) = At.Peak(start, gain => gain.Magnitude, session.OffClock);
        (Peak, PeakError) = (Magnitude(PeakFrequency), missed + session.Precision.Gain);
    }

    public SweepCache<Complex> At { get; }

    /// <summary>V/V.</summary>
    public double Peak { get; }

    public double PeakFrequency { get; }

    /// <summary>Relative.</summary>
    public double PeakError { get; }

    /// <summary>How far down a corner is sought, Hz.</summary>
    public double Lowest { get; }

    /// <summary>How far up a corner is sought, Hz.</summary>
    public double Highest { get; }

    /// <summary>The frequencies at which the band has been solved.</summary>
    public IReadOnlyList<double> Band => band;

    /// <summary>The top of the band's flat part.</summary>
    public double TestTone => Tidy(Math.Max(PeakFrequency, band.LastOrDefault(frequency => Magnitude(frequency) > 0.94 * Peak)));

    /// <summary>
    /// The fastest tone, and so the shortest transient, whose double still passes; in the band where there is no clock.
    /// </summary>
    public double CommonModeTone => session.ChoppingFrequency is null ? TestTone : Tidy(
        band.Concat(Above()).Where(frequency => frequency > PeakFrequency)
            .TakeWhile(frequency => frequency < session.Orbit.Fundamental / 2 && Magnitude(frequency) > 0.9 * Peak)
            .LastOrDefault(PeakFrequency) / 2);

    public double Magnitude(double frequency) => At[frequency].Magnitude;

    public IEnumerable<double> Below() => LogLogCurve.Grid(Lowest, session.Setup.Band.Low, 1).SkipLast(1);

    public IEnumerable<double> Above() => LogLogCurve.Grid(session.Setup.Band.High, Highest, 3).Skip(1).Select(session.OffClock);

    /// <summary>From a decade below the band and corners to a decade above, but not far past the clock.</summary>
    public IReadOnlyList<double> PlotFrequencies(double? highpass, double? lowpass)
    {
        var (low, high) = session.Setup.Band;
        double from = Math.Pow(10, Math.Round(Math.Log10(Math.Min(low, highpass ?? low))) - 1);
        double top = Math.Max(high, lowpass ?? high), to = Math.Pow(10, Math.Round(Math.Log10(top)) + 1);
        if (session.ChoppingFrequency is { } clock)
            to = Math.Min(to, Math.Max(clock, 2 * top));
        return [.. LogLogCurve.Grid(from, to, 10).Select(session.OffClock).Distinct()];
    }

    public FrequencyResponse Response(IReadOnlyList<double>? plotted)
    {
        double[] frequencies = plotted is null
            ? [.. At.Frequencies]
            : At.Refine(plotted, gain => gain.Magnitude, (points, curve) => Enumerable.Range(0, curve.Intervals)
                .Where(i => curve.Error(i) > 0.01 && points[i + 1] > 1.02 * points[i]).Select(curve.Middle)
                .Select(session.OffClock)).Points;
        return new FrequencyResponse(frequencies, [.. frequencies.Select(frequency => At[frequency])]);
    }

    // Two digits, and slow enough beside the clock for a transient to resolve.
    private double Tidy(double tone)
    {
        if (session.ChoppingFrequency is not null)
            tone = Math.Min(tone, session.Orbit.Fundamental / 20);
        double step = Math.Pow(10, Math.Floor(Math.Log10(tone) + 1e-9) - 1);
        return Math.Round(tone / step) * step;
    }
}
