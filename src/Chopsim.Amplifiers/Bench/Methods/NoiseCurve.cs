using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Methods;

/// <summary>A channel's input-referred noise density against frequency, solved where it is asked for.</summary>
internal sealed class NoiseCurve(Session session)
{
    private const double LowestCorner = 1e-3;

    private readonly double low = session.Setup.Band.Low, high = session.Setup.Band.High;

    public SweepCache<Sample> At { get; } = new(frequencies =>
    {
        NoiseResult result = session.Orbit.Noise(session.Output, session.Input, frequencies);
        return [.. frequencies.Select((frequency, i) => new Sample(frequency, result, i))];
    });

    /// <summary>The frequencies at which the band was integrated.</summary>
    public IReadOnlyList<double> Band { get; set; } = [];

    /// <summary>How far up a flicker corner is sought, Hz.</summary>
    public double CornerLimit => session.ChoppingFrequency is { } clock ? 0.45 * clock : Math.Max(1e7, high);

    /// <summary>Where the integral over the band starts, before it is refined.</summary>
    public double[] Start() => [.. session.BandGrid().Concat(AroundClockHarmonics()).Select(OffClock)];

    public IEnumerable<double> OutsideBand() => LogLogCurve.Grid(Math.Min(LowestCorner, low / 10), low, 1).SkipLast(1)
        .Concat(CornerLimit > high ? LogLogCurve.Grid(high, CornerLimit, 1).Skip(1).Select(OffClock) : []);

    /// <summary>Points that close in on the clock harmonics near the band, where chopping has put the flicker noise.</summary>
    private List<double> AroundClockHarmonics()
    {
        const int MostHarmonics = 5;
        var points = new List<double>();
        if (session.ChoppingFrequency is not { } clock || high < 0.9 * clock)
            return points;
        session.Warn($"The band reaches the {Brief(clock, "Hz")} clock, so its noise includes flicker noise that "
            + "chopping moved there.");
        for (int harmonic = 1; harmonic <= MostHarmonics; harmonic += 2)
        {
            for (double distance = Gap; distance < clock / 2; distance *= 2.5)
                points.AddRange([harmonic * clock - distance, harmonic * clock + distance]);
        }
        return points.FindAll(frequency => frequency > low && frequency < high);
    }

    // Noise nearer a harmonic than the band's lower edge is drift of the ripple, as noise below that edge is drift of the offset.
    private double Gap => Math.Min(low, 0.01 * session.Orbit.Fundamental);

    public double OffClock(double frequency) => session.OffClockBy(frequency, Gap);

    public sealed class Sample
    {
        private readonly int index;
        private readonly double powerGain;

        public Sample(double frequency, NoiseResult result, int index)
        {
            (Result, this.index, powerGain) = (result, index, Math.Pow(result.Gain[index].Magnitude, 2));
            var all = Enumerable.Range(0, result.Contributors.Count);
            Density = new NoiseDensity(frequency, all.Sum(Thermal), all.Sum(Flicker));
        }

        public NoiseResult Result { get; }

        public NoiseDensity Density { get; }

        public double Thermal(int contributor) => Result.Contributors[contributor].White[index] / powerGain;

        public double Flicker(int contributor) => Result.Contributors[contributor].Flicker[index] / powerGain;
    }
}
