using Chopsim.Analyses;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The differential DC input, of either sign, at which the small-signal gain has dropped 1 dB.</summary>
internal sealed class OffsetToleranceTest(Measurement measurement, GainSweep gain, int sign)
{
    private const double Resolution = 0.01;

    private static readonly double[] Levels = [0.01, 0.03, 0.1, 0.3, 1];

    private readonly double frequency = gain.TestTone;
    private (double Offset, SteadyState Orbit) working = (0, measurement.Orbit);

    public static void Measure(Measurement measurement, GainSweep gain)
    {
        measurement.Report("electrode-offset tolerance");
        double? positive = ToleranceSearch.Find(new OffsetToleranceTest(measurement, gain, +1).Drop, Levels, Resolution);
        // A symmetric amplifier fails at the same offset either way, which one steady state just short of it confirms.
        double[] levels = positive is { } found ? [found * (1 - Resolution)] : Levels;
        double? negative = ToleranceSearch.Find(new OffsetToleranceTest(measurement, gain, -1).Drop, levels, Resolution);
        if ((negative ?? positive) is { } tolerance)
            measurement.Figures.Set("electrode_offset_v", tolerance, $"either sign, for 1 dB less gain at {Brief(gain.TestTone, "Hz")}");
        else
            measurement.Figures.Absent($"the gain holds up to ±{Brief(Levels[^1], "V")}", FigureGroups.OffsetTolerance);
    }

    private double Drop(double offset) => Drop(offset, retries: 3);

    private double Drop(double offset, int retries)
    {
        Testbench bench = measurement.Bench;
        SteadyState orbit;
        try
        {
            orbit = bench.Solve(measurement.Driven.WithValue(bench.DifferentialSource(), sign * offset), working.Orbit);
        }
        catch (ConvergenceException) when (retries > 0)
        {
            // Either the step was too long or it went far past the edge; half of it tells which.
            double halfway = Drop((working.Offset + offset) / 2, retries - 1);
            return halfway < ToleranceSearch.DropDb ? Drop(offset, retries - 1) : double.PositiveInfinity;
        }
        if (!orbit.IsStable)
            return double.PositiveInfinity;
        double drop = Resolutions.Decibels(
            gain.At[frequency].Differential.Magnitude / Gains.Of(bench, orbit)[frequency].Differential.Magnitude);
        if (drop < ToleranceSearch.DropDb)
            working = (offset, orbit);
        return drop;
    }
}
