using System.Collections.Concurrent;
using System.Numerics;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// Weights on the stage values that give the mean of x(t) e^(jkω₀t) over the period. They integrate the oscillation
/// exactly, so a harmonic needs no finer grid than the waveform does.
/// </summary>
internal sealed class SidebandWeights(Step[] steps, double period)
{
    private readonly ConcurrentDictionary<long, Complex[]> byHarmonic = [];

    /// <summary>Three weights a step.</summary>
    public Complex[] this[long harmonic] => byHarmonic.GetOrAdd(harmonic, Compute);

    public StageLanes At(long harmonic, int step)
    {
        Complex[] weights = this[harmonic];
        return new StageLanes(Lanes.All(weights[3 * step]), Lanes.All(weights[3 * step + 1]), Lanes.All(weights[3 * step + 2]));
    }

    private Complex[] Compute(long harmonic)
    {
        double omega = 2 * Math.PI * harmonic / period;
        var weights = new Complex[Radau.Stages * steps.Length];
        for (int i = 0; i < steps.Length; i++)
        {
            var (first, second, third) = Radau.Oscillatory(omega * steps[i].Length);
            var scale = Complex.FromPolarCoordinates(steps[i].Length / period, omega * steps[i].Start);
            (weights[3 * i], weights[3 * i + 1], weights[3 * i + 2]) = (scale * first, scale * second, scale * third);
        }
        return weights;
    }
}
