using Chopsim.Analyses;
using Chopsim.Netlists;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The differential DC input, of either sign, at which the small-signal gain has dropped 1 dB.</summary>
internal sealed class OffsetToleranceTest(Measurement measurement, double frequency, double gain, int sign)
{
    private const string Name = "electrode_offset_v";
    private const double Resolution = 0.01;

    private static readonly double[] Levels = [0.04, 0.08, 0.16, 0.4, 1];

    private readonly List<(double Offset, SteadyState Orbit)> solved = [(0, measurement.Orbit)];

    // The lowest offset known to have no stable steady state.
    private double breakdown = double.PositiveInfinity;

    public static void Measure(Measurement measurement, double frequency, double gain)
    {
        measurement.Report("electrode-offset tolerance");
        var positive = Search(+1, Levels);
        // A symmetric amplifier fails at the same offset either way, which one steady state just short of it confirms.
        var negative = Search(-1, [positive?.Offset * (1 - Resolution) ?? Levels[^1]]);
        if ((negative ?? positive) is var (tolerance, breaksDown))
        {
            measurement.Figures.Set(Name, tolerance, breaksDown
                ? "either sign; beyond it no stable steady state was found"
                : $"either sign, for 1 dB less gain at {Brief(frequency, "Hz")}");
        }
        else
        {
            measurement.Figures.Bound(Name, Bounds.Above(Levels[^1]), $"the gain holds up to ±{Brief(Levels[^1], "V")}");
        }

        (double Offset, bool BreaksDown)? Search(int sign, double[] levels)
        {
            var test = new OffsetToleranceTest(measurement, frequency, gain, sign);
            return ToleranceSearch.Find(test.Drop, levels, Resolution) is { } offset
                ? (offset, test.breakdown <= offset * (1 + Resolution))
                : null;
        }
    }

    // The steady state is followed up from the nearest smaller offset, in steps that halve where they fail.
    private double Drop(double offset)
    {
        for (double tried = offset; offset < breakdown;)
        {
            var below = solved.Where(point => point.Offset <= tried).MaxBy(point => point.Offset);
            SteadyState? orbit = Near(below.Orbit, tried);
            if (orbit is null && tried - below.Offset > Resolution / 2 * Math.Max(tried, Levels[0] / 100))
            {
                tried = (below.Offset + tried) / 2;
                continue;
            }
            if (orbit is not { IsStable: true })
            {
                breakdown = tried;
                break;
            }
            solved.Add((tried, orbit));
            double drop = Resolutions.Decibels(gain / measurement.Bench.Gain(orbit, [frequency]).Values[0].Magnitude);
            if (tried == offset)
                return drop;
            if (drop >= ToleranceSearch.DropDb)
                break;
            tried = Math.Min(offset, (2 * tried - below.Offset) * (1 + 1e-9));
        }
        return double.PositiveInfinity;
    }

    private SteadyState? Near(SteadyState orbit, double offset)
    {
        Testbench bench = measurement.Bench;
        Deck driven = measurement.Driven.WithValue(bench.DifferentialSource(), sign * offset);
        try
        {
            return new Simulator(driven, bench.Simulation).SteadyStateNear(orbit, orbit.Fundamental);
        }
        catch (ConvergenceException)
        {
            return null;
        }
    }
}
