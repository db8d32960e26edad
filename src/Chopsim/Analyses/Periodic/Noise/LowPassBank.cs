using System.Runtime.Intrinsics;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Chopsim.Analyses.Periodic.Noise;

/// <summary>
/// First-order low-pass filters, dy/dt = 2π p (g - y), with poles p in equal ratios up from the fundamental, on an orbit's
/// own steps. The mean of Re(g* y) is Σ |gₖ|² / (1 + (νₖ/p)²) over all the sidebands of g, however many there are.
/// Threads may share it.
/// </summary>
internal sealed class LowPassBank
{
    public const double Ratio = 4;

    /// <summary>The highest pole is as fast as the shortest step.</summary>
    public const int Count = 20;

    private readonly Orbit orbit;
    private readonly Lazy<Filter[]>[] filters;

    public LowPassBank(Orbit orbit)
    {
        this.orbit = orbit;
        filters = [.. Enumerable.Range(0, Count).Select(pole =>
            new Lazy<Filter[]>(() => Array.ConvertAll(orbit.Steps, step => Filter.For(Math.Tau * Pole(pole) * step.Length))))];
    }

    /// <summary>Hz.</summary>
    public double Pole(int index) => Math.Pow(Ratio, index) / orbit.Period;

    /// <summary>The power of g that passes one filter.</summary>
    /// <param name="pole">The filter's index.</param>
    /// <param name="drive">The adjoint drive, whose phase g follows from period to period.</param>
    /// <param name="reach">g by step, less its forced oscillation.</param>
    /// <param name="forced">For a fast drive, the envelope of that oscillation in the steps that have one.</param>
    public Vector256<double> Power(int pole, Drive drive, StageLanes[] reach, StageLanes[]? forced)
    {
        Filter[] steps = filters[pole].Value;
        // The filter starts from rest. What its true start adds dies away as `left` does, and is added at the end.
        Lanes y = default, perStart = default;
        Vector256<double> power = default;
        double left = 1;
        for (int i = 0; i < steps.Length; i++)
        {
            ref readonly Filter filter = ref steps[i];
            Step step = orbit.Steps[i];
            var weights = new StageValues(Radau.Weights * (step.Length / orbit.Period));
            StageLanes weighted = reach[i].Scaled(weights);
            Lanes leaving = default;
            if (forced is not null && drive.Particular(i) is not null)
            {
                // The filter's own forced oscillation is H times that of g, and y carries only the rest.
                Lanes h = Lanes.All(1 / new System.Numerics.Complex(1, -drive.Frequency[0] / Pole(pole)));
                StageLanes beat = forced[i] * (drive.Weights.At(drive.Shift, i) * drive.Demodulation[i]).Conjugate;
                power += h.Re * forced[i].SumOfSquares(weights.Values) + (h * reach[i].Conjugate.Dot(beat)).Re;
                weighted.Add(Lanes.All(1), beat);
                y -= h * Oscillation(drive, forced[i], step, position: 0);
                leaving = h * Oscillation(drive, forced[i], step, position: 1);
            }
            StageLanes output = StageLanes.Multiply(filter.FromInput, reach[i]);
            Lanes onStart = weighted.Combine(filter.FromStart[0], filter.FromStart[1], filter.FromStart[2]);
            power += weighted.RealDot(output) + onStart.RealDot(y);
            perStart = Lanes.AddProduct(perStart, left, onStart);
            y = Lanes.AddProduct(output.Third + leaving, filter.FromStart[2], y);
            left = left > 1e-30 ? left * filter.FromStart[2] : 0;
        }
        Lanes gap = drive.PhasePerPeriod.Conjugate - Lanes.All(left);
        return power + perStart.RealDot(y * gap.Conjugate) / gap.SquaredMagnitude;
    }

    private static Lanes Oscillation(Drive drive, in StageLanes envelope, Step step, double position)
    {
        Vector256<double> weights = Radau.Parabola(position);
        return envelope.Combine(weights[0], weights[1], weights[2])
            * Lanes.Phasor(-Math.Tau * (step.Start + position * step.Length) * drive.Frequency);
    }

    /// <summary>One Radau step of a filter: (W + z) Y = w y + z g, with z the step's length over the time constant.</summary>
    private readonly record struct Filter(Block FromInput, StageValues FromStart)
    {
        public static Filter For(double z)
        {
            Vector256<double>[] slopes = [Radau.SlopeFromFirst, Radau.SlopeFromSecond, Radau.SlopeFromThird];
            Matrix<double> inverse =
                Matrix<double>.Build.Dense(Radau.Stages, Radau.Stages, (i, j) => slopes[j][i] + (i == j ? z : 0)).Inverse();
            Vector256<double> Column(int j) => Vector256.Create(inverse[0, j], inverse[1, j], inverse[2, j], 0);
            Vector256<double> w = Radau.SlopeFromStart;
            return new Filter(
                new Block(z * Column(0), z * Column(1), z * Column(2)),
                new StageValues(w[0] * Column(0) + w[1] * Column(1) + w[2] * Column(2)));
        }
    }
}
