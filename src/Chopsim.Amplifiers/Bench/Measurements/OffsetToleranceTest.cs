using Chopsim.Analyses;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The differential DC input, of either sign, at which the small-signal gain has dropped 1 dB.</summary>
internal sealed class OffsetToleranceTest(Measurement measurement, double frequency, double gain, int sign)
{
    private const string Name = "electrode_offset_v";
    private const double Resolution = 0.01;

    private static readonly double[] Levels = [0.04, 0.08, 0.16, 0.4, 1];

    private readonly List<(double Offset, SteadyState Orbit)> solved = [(0, measurement.Orbit)];

    public static void Measure(Measurement measurement, double frequency, double gain)
    {
        measurement.Report("electrode-offset tolerance");
        double? positive = Search(+1, Levels);
        // A symmetric amplifier fails at the same offset either way, which one steady state just short of it confirms.
        double? negative = Search(-1, [positive * (1 - Resolution) ?? Levels[^1]]);
        if ((negative ?? positive) is { } tolerance)
            measurement.Figures.Set(Name, tolerance, $"either sign, for 1 dB less gain at {Brief(frequency, "Hz")}");
        else
            measurement.Figures.Bound(Name, Bounds.Above(Levels[^1]), $"the gain holds up to ±{Brief(Levels[^1], "V")}");

        double? Search(int sign, double[] levels) =>
            ToleranceSearch.Find(new OffsetToleranceTest(measurement, frequency, gain, sign).Drop, levels, Resolution);
    }

    private double Drop(double offset) => Drop(offset, retries: 3);

    private double Drop(double offset, int retries)
    {
        Testbench bench = measurement.Bench;
        var nearest = solved.MinBy(point => Math.Abs(point.Offset - offset));
        SteadyState orbit;
        try
        {
            orbit = bench.Solve(measurement.Driven.WithValue(bench.DifferentialSource(), sign * offset), nearest.Orbit);
        }
        catch (ConvergenceException) when (retries > 0)
        {
            // Either the step was too long or it went far past the edge; half of it tells which.
            double below = solved.Where(point => point.Offset < offset).Max(point => point.Offset);
            double halfway = Drop((below + offset) / 2, retries - 1);
            return halfway < ToleranceSearch.DropDb ? Drop(offset, retries - 1) : double.PositiveInfinity;
        }
        if (!orbit.IsStable)
            return double.PositiveInfinity;
        solved.Add((offset, orbit));
        return Resolutions.Decibels(gain / bench.Gain(orbit, [frequency]).Values[0].Magnitude);
    }
}
