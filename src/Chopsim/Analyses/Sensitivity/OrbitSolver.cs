using System.Numerics;
using System.Runtime.Intrinsics;
using Chopsim.Analyses.Periodic;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Sensitivity;

/// <summary>Periodic small-signal solutions of an orbit, kept at every stage of every step, for inputs of any shape.</summary>
internal sealed class OrbitSolver(Orbit orbit)
{
    public Orbit Orbit => orbit;

    public Instant[] Instants { get; } = [.. orbit.Steps.SelectMany(step =>
        Enumerable.Range(0, Radau.Stages).Select(stage => new Instant(step.Lane(stage), step.Discrete, step.Time(stage))))];

    /// <summary>Each instant's share of the period, in the steps' own quadrature.</summary>
    public double[] Shares { get; } = [.. orbit.Steps.SelectMany(step =>
        Enumerable.Range(0, Radau.Stages).Select(stage => Radau.Weights[stage] * step.Length / orbit.Period))];

    /// <summary>The response to a sinusoid, forward or adjoint, by instant and then by unknown.</summary>
    public Complex[][] Solve(Drive drive) => Collect(visit => new Propagator(orbit).Periodic(drive, visit));

    /// <summary>
    /// The response to an input u that is given at each instant, and advances as e^(jωt) from period to period.
    /// </summary>
    public Complex[][] Forward(Complex[][] input, double frequency) => Solve(input, 1, frequency, adjoint: false);

    /// <summary>The adjoint of Σ weights·δx, summed over the instants, for a δx that repeats.</summary>
    public Complex[][] Adjoint(Complex[][] weights) => Solve(weights, orbit.Period, 0, adjoint: true);

    /// <summary>
    /// Turns an adjoint λ, which weighs injected currents, into weights on f and q. A change of charge injects
    /// Σⱼ Wᵢⱼ (Δqⱼ - Δq₀) / h at stage i, where Δq₀ is its value at the end of the step before.
    /// </summary>
    public AdjointWeights Weights(Complex[][] adjoint, double frequency)
    {
        Complex[][] onCurrent = [.. adjoint.Select((values, at) => Array.ConvertAll(values, value => Shares[at] * value))];
        Complex[][] onCharge = [.. adjoint.Select(values => new Complex[values.Length])];
        Vector256<double>[] slopes = [Radau.SlopeFromFirst, Radau.SlopeFromSecond, Radau.SlopeFromThird];
        // The first step follows the last, by when λ has turned through one period.
        Complex nextPeriod = Complex.FromPolarCoordinates(1, -Math.Tau * frequency * orbit.Period);
        for (int at = 0; at < adjoint.Length; at++)
        {
            var (step, stage) = Math.DivRem(at, Radau.Stages);
            int first = at - stage;
            double rate = 1 / orbit.Steps[step].Length;
            Add(onCharge[(first + adjoint.Length - 1) % adjoint.Length], onCurrent[at],
                -rate * Radau.SlopeFromStart[stage] * (step > 0 ? 1 : nextPeriod));
            for (int other = 0; other < Radau.Stages; other++)
                Add(onCharge[first + other], onCurrent[at], rate * slopes[other][stage]);
        }
        return new AdjointWeights(onCurrent, onCharge).Through(orbit.Equations.Pins);
    }

    private static void Add(Complex[] sum, Complex[] values, Complex factor)
    {
        for (int i = 1; i < sum.Length; i++)
            sum[i] += factor * values[i];
    }

    private Complex[][] Solve(Complex[][] input, double scale, double frequency, bool adjoint)
    {
        void Force(int step, StageLanes[] right)
        {
            Lanes At(int stage, int i) => Lanes.All(scale * input[Radau.Stages * step + stage][i]);
            for (int i = 1; i < right.Length; i++)
                right[i] -= new StageLanes(At(0, i), At(1, i), At(2, i));
        }

        Lanes phase = Lanes.All(Complex.FromPolarCoordinates(1, Math.Tau * frequency * orbit.Period));
        return Collect(visit => new Propagator(orbit).Periodic(Force, phase, adjoint, visit));
    }

    private Complex[][] Collect(Action<StepVisitor> solve)
    {
        Complex[][] values = [.. Instants.Select(_ => new Complex[orbit.Size])];
        solve((step, solution) =>
        {
            for (int stage = 0; stage < Radau.Stages; stage++)
            {
                for (int i = 1; i < solution.Length; i++)
                    values[Radau.Stages * step + stage][i] = solution[i][stage][0];
            }
        });
        return values;
    }
}
