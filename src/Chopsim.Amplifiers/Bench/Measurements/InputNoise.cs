using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>Input-referred noise: output density over gain, frequency by frequency, integrated source by source.</summary>
internal sealed class InputNoise : Measurement
{
    /// <summary>The estimated error allowed in one interval, as a fraction of the band's noise power.</summary>
    private const double Tolerance = 1e-4;

    private NoiseShare[]? sources;

    public override IReadOnlyList<FigureDefinition> Provides =>
        [FigureTable.Noise, FigureTable.ThermalNoise, FigureTable.FlickerNoise, FigureTable.NoiseDensity];

    [ModuleInitializer]
    internal static void Register() => Register<InputNoise>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        session.Report("noise");
        NoiseCurve noise = session.Noise;
        var (low, high) = session.Setup.Band;
        double spot = noise.OffClock(session.Setup.DensityFrequency ?? session.Setup.InBand(100));
        double[] start = noise.Start();
        noise.At.Solve([.. start, spot, .. session.Groups.HasFlag(FigureGroups.Corners) ? noise.OutsideBand() : []]);
        if (start.All(frequency => noise.At[frequency].Density.Total == 0))
            return Each(Reading.NotApplicable("no noise source reaches the output"));

        var (points, _, settled) = noise.At.Refine(start, sample => sample.Density.Total, (_, curve) =>
        {
            double[] parts = [.. Enumerable.Range(0, curve.Intervals).Select(i => curve.Integral(i))];
            double allowed = Tolerance * session.Specimen.Fineness * parts.Sum();
            return Enumerable.Range(0, parts.Length).Where(i => curve.Error(i) * parts[i] > allowed).Select(curve.Middle)
                .Select(noise.OffClock);
        });
        noise.Band = points;
        NoiseShare[] shares = [.. noise.At[points[0]].Result.Contributors.Select((contributor, k) =>
            new NoiseShare(contributor.Element, Integral(sample => sample.Thermal(k)), Integral(sample => sample.Flicker(k))))];
        BiasTable.CheckNoise(session, shares);
        double density = Math.Sqrt(noise.At[spot].Density.Total);
        var atSpot =
            (FigureTable.NoiseDensity, Reading.Of(density, session.Precision.Noise * density, $"at {Brief(spot, "Hz")}"));
        if (!settled)
        {
            var unsettled = Reading.Absent(Absence.NotSettled, "the integral does not settle: the gain has a null in the band");
            return [atSpot, .. Each(unsettled).Where(each => each.Item1 != FigureTable.NoiseDensity)];
        }

        sources = shares;
        NoiseShare total = NoiseShare.Sum("total", shares);
        return
        [
            atSpot,
            (FigureTable.Noise, Rms(total.Power, at => at.Total, $"rms, {Brief(low, "Hz")} to {Brief(high, "Hz")}")),
            (FigureTable.ThermalNoise, Rms(total.Thermal, at => at.Thermal, "with shot noise")),
            (FigureTable.FlickerNoise, Rms(total.Flicker, at => at.Flicker, "")),
        ];

        double Integral(Func<NoiseCurve.Sample, double> density) => Integrate(density, (_, _) => 1);

        Reading Rms(double power, Func<NoiseDensity, double> part, string condition)
        {
            double missed = power > 0 ? Integrate(sample => part(sample.Density), (curve, i) => curve.Error(i)) / power : 0;
            return Reading.Of(Math.Sqrt(power), Math.Sqrt(power) * (missed / 2 + session.Precision.Noise), condition);
        }

        double Integrate(Func<NoiseCurve.Sample, double> density, Func<LogLogCurve, int, double> weight)
        {
            double[] values = [.. points.Select(frequency => density(noise.At[frequency]))];
            if (values.Max() <= 0)
                return 0;
            // The outermost points may have been moved off a clock harmonic, but the band's edges stay.
            var curve =
                points.Length > 1 ? new LogLogCurve(points, values) : new LogLogCurve([low, high], [values[0], values[0]]);
            return Enumerable.Range(0, curve.Intervals)
                .Sum(i => weight(curve, i) * curve.Integral(i, i == 0 ? low : null, i == curve.Intervals - 1 ? high : null));
        }
    }

    public override void Draw(Session session, Curves curves)
    {
        if (sources is null)
            return;
        double[] spectrum = [.. curves.Frequencies ?? session.Noise.At.Frequencies];
        session.Noise.At.Solve(spectrum);
        curves.Noise = new NoiseBudget([.. spectrum.Select(frequency => session.Noise.At[frequency].Density)],
            sources.Where(source => source.Power > 0));
    }
}
