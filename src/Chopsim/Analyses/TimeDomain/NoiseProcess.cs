using System.Runtime.Intrinsics;
using Chopsim.Devices;
using Chopsim.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>
/// Draws the devices' noise currents for each step, at the amplitudes that the step's bias gives. White noise of
/// one-sided density S has variance S / (2 Δt) over the time Δt that a stage stands for, so the bandwidth is always the
/// step's own. Flicker noise is a sum of first-order processes spaced evenly in log frequency.
/// </summary>
internal sealed class NoiseProcess
{
    private const double PoleSpacing = 1.5;

    private readonly Equations equations;
    private readonly NoiseSource[] sources;
    private readonly Random random;
    private readonly double[][] amplitudes;
    private readonly double[] poles;
    private readonly (double[] Weights, double[] States)?[] flicker;
    private readonly Transition[] transitions;
    private readonly StageValues[] currents;

    /// <param name="equations">The circuit.</param>
    /// <param name="lowest">Hz; flicker noise levels off below it.</param>
    /// <param name="highest">Hz; flicker noise falls faster above it.</param>
    public NoiseProcess(Equations equations, double lowest, double highest)
    {
        this.equations = equations;
        sources = equations.Circuit.NoiseSources;
        random = new Xoshiro256StarStar(equations.Context.Options.Seed, threadSafe: false);
        amplitudes = [.. Enumerable.Range(0, Radau.Stages).Select(_ => new double[sources.Length])];
        int poleCount = (int)(Math.Log(highest / lowest) / PoleSpacing) + 2;
        poles = [.. Enumerable.Range(0, poleCount).Select(k => lowest * Math.Exp(k * PoleSpacing))];
        transitions = new Transition[poles.Length];
        currents = new StageValues[equations.Circuit.Size];
        if (sources.FirstOrDefault(source => source.Exponent is < 0 or >= 2) is { } steep)
            throw new InputException(
                $"'{steep.Element}' has flicker noise that falls as 1/f^{steep.Exponent}; "
                + "a transient needs an exponent from 0 to 2.");
        // Lorentzians of variance Δ f^(1-α) sin(πα/2) at poles f, spaced by Δ in log f, add up to 1/f^α.
        flicker = [.. sources.Select(source => !source.IsFlicker ? default((double[], double[])?) : (
            poles.Select(pole => Math.Sqrt(
                PoleSpacing * Math.Pow(pole, 1 - source.Exponent) * Math.Sin(Math.PI * source.Exponent / 2))).ToArray(),
            poles.Select(_ => Gaussian()).ToArray()))];
    }

    /// <summary>The current that leaves each row at each stage of a solved step.</summary>
    public StageValues[] Draw(Step step, StageSolver solver)
    {
        for (int stage = 0; stage < Radau.Stages; stage++)
            equations.Circuit.Noise(equations.State(solver.X(stage), step.Discrete, step.Time(stage)), amplitudes[stage]);
        for (int k = 0; k < poles.Length; k++)
            transitions[k] = Transition.Over(2 * Math.PI * poles[k] * step.Length);
        Vector256<double> spread = Vector256.Sqrt(Vector256.Create(0.5 / step.Length) / Radau.Weights.WithElement(3, 1));
        Array.Clear(currents);
        for (int s = 0; s < sources.Length; s++)
        {
            Vector256<double> unit = flicker[s] is var (weights, states)
                ? Vector256.Create(Advance(weights, states))
                : spread * Vector256.Create(Gaussian(), Gaussian(), Gaussian(), 0);
            Vector256<double> current = unit * Vector256.Create(amplitudes[0][s], amplitudes[1][s], amplitudes[2][s], 0);
            currents[sources[s].Plus].Values += current;
            currents[sources[s].Minus].Values -= current;
        }
        return currents;
    }

    // Moves a flicker source on by one step, and returns its mean over that step.
    private double Advance(double[] weights, double[] states)
    {
        double mean = 0, unexplained = 0;
        for (int k = 0; k < states.Length; k++)
        {
            var (decay, kick, endShare, meanVariance) = transitions[k];
            double next = decay * states[k] + kick * Gaussian();
            mean += weights[k] * endShare * (states[k] + next);
            unexplained += weights[k] * weights[k] * meanVariance;
            states[k] = next;
        }
        return mean + Math.Sqrt(unexplained) * Gaussian();
    }

    private double Gaussian() => Normal.Sample(random, 0, 1);

    /// <summary>
    /// A unit-variance first-order process across some time constants: its new value, and its mean given both ends.
    /// </summary>
    private readonly record struct Transition(double Decay, double Kick, double EndShare, double MeanVariance)
    {
        public static Transition Over(double time)
        {
            double decay = Math.Exp(-time), share = Math.Tanh(time / 2) / time;
            return time < 1e-3
                ? new Transition(decay, Math.Sqrt(2 * time * (1 - time)), share, time / 6)
                : new Transition(decay, Math.Sqrt(1 - decay * decay), share, 2 * (1 - 2 * share) / time);
        }
    }
}
