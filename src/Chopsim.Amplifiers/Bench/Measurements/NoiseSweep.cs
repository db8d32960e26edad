using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>Input-referred noise: output density over gain, frequency by frequency, integrated source by source.</summary>
internal sealed class NoiseSweep
{
    /// <summary>The estimated error allowed in one interval, as a fraction of the band's noise power.</summary>
    private const double Tolerance = 1e-4;

    private const double LowestCorner = 1e-3;

    private readonly Measurement measurement;
    private readonly SweepCache<Sample> at;
    private readonly double low, high;
    private NoiseShare[] sources = [];

    public NoiseSweep(Measurement measurement)
    {
        this.measurement = measurement;
        (low, high) = measurement.Setup.Band;
        at = new SweepCache<Sample>(frequencies =>
        {
            NoiseResult result =
                measurement.Orbit.Noise(measurement.Bench.Output(), measurement.Bench.DifferentialSource(), frequencies);
            return [.. frequencies.Select((frequency, i) => new Sample(frequency, result, i))];
        });
    }

    private FigureLog Figures => measurement.Figures;

    public void Measure(bool corner)
    {
        measurement.Report("noise");
        double spot = OffClock(measurement.Setup.DensityFrequency ?? measurement.Setup.InBand(100));
        double[] start = [.. LogLogCurve.Grid(low, high, 3.5, fewest: 7).Concat(AroundClockHarmonics()).Select(OffClock)];
        at.Solve([.. start, spot, .. corner ? OutsideBand() : []]);
        if (start.All(frequency => at[frequency].Density.Total == 0))
        {
            Figures.Absent("no noise source reaches the output", FigureGroups.Noise);
            return;
        }

        var (points, _, settled) = at.Refine(start, sample => sample.Density.Total, (_, curve) =>
        {
            double[] parts = [.. Enumerable.Range(0, curve.Intervals).Select(i => curve.Integral(i))];
            double allowed = Tolerance * parts.Sum();
            return Enumerable.Range(0, parts.Length).Where(i => curve.Error(i) * parts[i] > allowed).Select(curve.Middle)
                .Select(OffClock);
        });
        IReadOnlyList<NoiseContributor> contributors = at[points[0]].Result.Contributors;
        sources = [.. contributors.Select((contributor, k) => new NoiseShare(contributor.Element,
            Integral(points, sample => sample.Thermal(k)), Integral(points, sample => sample.Flicker(k))))];

        BiasTable.CheckNoise(measurement, sources);
        if (corner)
            RecordCorner([.. points.Concat(OutsideBand()).Order()]);
        Figures.Set("noise_density_v_rthz", Math.Sqrt(at[spot].Density.Total), $"at {Brief(spot, "Hz")}");
        if (settled)
            RecordTotals(NoiseShare.Sum("total", sources));
        else
            Figures.Absent("the integral does not settle: the gain has a null in the band", FigureGroups.Noise);
    }

    /// <summary>Null where the noise was not measured.</summary>
    public NoiseBudget? Budget(IReadOnlyList<double>? plotted)
    {
        if (Figures["noise_vrms"] is null)
            return null;
        double[] spectrum = [.. plotted ?? at.Frequencies];
        at.Solve(spectrum);
        return new NoiseBudget([.. spectrum.Select(frequency => at[frequency].Density)],
            sources.Where(source => source.Power > 0));
    }

    private double Integral(double[] points, Func<Sample, double> density)
    {
        double[] values = [.. points.Select(frequency => density(at[frequency]))];
        if (values.Max() <= 0)
            return 0;
        if (points.Length == 1)
            return values[0] * (high - low);
        // The outermost points may have been moved off a clock harmonic, but the band's edges stay.
        var curve = new LogLogCurve(points, values);
        return Enumerable.Range(0, curve.Intervals)
            .Sum(i => curve.Integral(i, i == 0 ? low : null, i == curve.Intervals - 1 ? high : null));
    }

    private void RecordTotals(NoiseShare total)
    {
        Figures.Set("noise_vrms", Math.Sqrt(total.Power), $"rms, {Brief(low, "Hz")} to {Brief(high, "Hz")}");
        Figures.Set("thermal_noise_vrms", Math.Sqrt(total.Thermal), "with shot noise");
        Figures.Set("flicker_noise_vrms", Math.Sqrt(total.Flicker));
        if (Figures["supply_current_a"] is not > 1e-15 || Figures["power_w"] is not > 0)
        {
            string reason = measurement.Setup.Supplies.Count == 0 ? OrbitFigures.NoSupply : "the supplies deliver no power";
            Figures.Absent(reason, "nef", "pef");
            return;
        }
        // NEF² = v² 2I / (π V_T 4kT BW); PEF has the power in place of the current.
        int channels = measurement.Setup.Channels.Count;
        double kT = Physics.Boltzmann * (measurement.Driven.Temperature + Physics.ZeroCelsius);
        double perAmpere = 2 * total.Power / (Math.PI * (kT / Physics.ElementaryCharge) * 4 * kT * (high - low)) / channels;
        string condition = channels > 1 ? $"on 1/{channels} of the supply" : "";
        Figures.Set("nef", Math.Sqrt(perAmpere * Figures["supply_current_a"]!.Value), condition);
        Figures.Set("pef", perAmpere * Figures["power_w"]!.Value, condition);
    }

    /// <summary>The highest frequency below the clock's reach at which flicker noise falls under thermal noise.</summary>
    private void RecordCorner(double[] candidates)
    {
        const string Name = "flicker_corner_hz";
        double[] points = [.. candidates.Where(frequency => frequency <= CornerLimit)];
        int last = Enumerable.Range(0, Math.Max(0, points.Length - 1))
            .LastOrDefault(i => Ratio(at[points[i]]) >= 1 && Ratio(at[points[i + 1]]) < 1, -1);
        if (last < 0)
        {
            Figures.Absent(
                points.All(frequency => at[frequency].Density.Flicker == 0) ? "there is no flicker noise"
                : Ratio(at[points[0]]) < 1 ? $"flicker noise stays under thermal noise down to {Brief(points[0], "Hz")}"
                : $"flicker noise exceeds thermal noise up to {Brief(points[^1], "Hz", 2)}", Name);
            return;
        }
        var (fine, curve, _) = at.Refine(LogLogCurve.Grid(points[last], points[last + 1], 0, fewest: 5), Ratio, (_, _) => []);
        int crossing = Array.FindLastIndex(fine, frequency => Ratio(at[frequency]) >= 1);
        Figures.Set(Name, curve.Crossing(crossing, 1), "flicker equals thermal noise");

        static double Ratio(Sample sample) => sample.Density.Flicker / Math.Max(sample.Density.Thermal, 1e-200);
    }

    private double CornerLimit => measurement.ChoppingFrequency is { } clock ? 0.45 * clock : Math.Max(1e7, high);

    private IEnumerable<double> OutsideBand() => LogLogCurve.Grid(Math.Min(LowestCorner, low / 10), low, 1).SkipLast(1)
        .Concat(CornerLimit > high ? LogLogCurve.Grid(high, CornerLimit, 1).Skip(1).Select(OffClock) : []);

    /// <summary>Points that close in on the clock harmonics near the band, where chopping has put the flicker noise.</summary>
    private List<double> AroundClockHarmonics()
    {
        const int MostHarmonics = 5;
        var points = new List<double>();
        if (measurement.ChoppingFrequency is not { } clock || high < 0.9 * clock)
            return points;
        measurement.Warn($"The band reaches the {Brief(clock, "Hz")} clock, so its noise includes flicker noise that "
            + "chopping moved there.");
        for (int harmonic = 1; harmonic <= MostHarmonics; harmonic += 2)
        {
            for (double distance = Gap; distance < clock / 2; distance *= 2.5)
                points.AddRange([harmonic * clock - distance, harmonic * clock + distance]);
        }
        return points.FindAll(frequency => frequency > low && frequency < high);
    }

    // Noise nearer a harmonic than the band's lower edge is drift of the ripple, as noise below that edge is drift of the offset.
    private double Gap => Math.Min(low, 0.01 * measurement.Orbit.Fundamental);

    private double OffClock(double frequency) => measurement.OffClock(frequency, Gap);

    private sealed class Sample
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
