using System.Numerics;
using System.Runtime.Intrinsics;
using Chopsim.Analyses.Periodic;
using Chopsim.Analyses.Periodic.Noise;
using Chopsim.Devices;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Sensitivity;

/// <summary>
/// The gradient of a periodic noise density. With g = a (λ₊ - λ₋) a source's reach and K what weighs its sidebands,
/// S = Σ ⟨Kg, g⟩, so ΔS = 2 Re Σ ⟨Kg, Δg⟩. The part of Δg from Δλ is the change of a gain: that from an input of
/// a (Kg)* at every source at once.
/// </summary>
internal static class NoiseGradient
{
    // Flicker noise beyond these sidebands is weighed evenly, at the level that gives its true sum.
    private const int Sidebands = 16;

    /// <summary>Of the density's root, V/√Hz.</summary>
    public static Gradient Of(OrbitSolver solver, Drive output)
    {
        Orbit orbit = solver.Orbit;
        double frequency = output.Frequency[0], power = 0;
        NoiseSource[] sources = orbit.Equations.Circuit.NoiseSources;
        Complex[][] adjoint = solver.Solve(output), input = [.. adjoint.Select(_ => new Complex[orbit.Size])];
        double[][] onNoise = [.. adjoint.Select(_ => new double[sources.Length])];
        var folding = new FlickerFolding(orbit, output, new LowPassBank(orbit), default);
        foreach (int s in orbit.ActiveNoiseSources)
        {
            var (_, plus, minus, exponent) = sources[s];
            double Amplitude(int at) => orbit.NoiseAmplitudes[at / Radau.Stages][s][at % Radau.Stages];
            Complex[] reach = [.. adjoint.Select((values, at) => Amplitude(at) * (values[plus] - values[minus]))];
            Complex[] weighed = sources[s].IsFlicker ? Weighed(solver, folding, reach, frequency, exponent) : reach;
            for (int at = 0; at < reach.Length; at++)
            {
                Complex partner = Complex.Conjugate(weighed[at]);
                power += solver.Shares[at] * (partner * reach[at]).Real;
                onNoise[at][s] = solver.Shares[at] * (partner * (adjoint[at][plus] - adjoint[at][minus])).Real;
                input[at][plus] += Amplitude(at) * partner;
                input[at][minus] -= Amplitude(at) * partner;
            }
        }
        // Δ√S = ΔS / 2√S, and the 2 cancels.
        double density = Math.Sqrt(power), scale = density > 0 ? 1 / density : 0;
        Complex[][] signal =
            solver.Forward(Array.ConvertAll(input, values => Array.ConvertAll(values, each => scale * each)), frequency);
        onNoise = Array.ConvertAll(onNoise, values => Array.ConvertAll(values, each => scale * each));
        AdjointWeights weights = solver.Weights(adjoint, frequency);
        Complex[][] byState = Curvature.OfGain(orbit.Equations, solver.Instants, weights, signal);
        Curvature.AddNoise(byState, orbit.Equations, solver.Instants, onNoise);
        return new Gradient(density, solver.Weights(solver.Adjoint(byState), 0))
        {
            SmallSignal = (weights, signal),
            OnNoise = onNoise,
            IsReal = true,
        };
    }

    // Kg for a flicker source, in the form that the steps' quadrature integrates exactly against another reach.
    private static Complex[] Weighed(
        OrbitSolver solver, FlickerFolding folding, Complex[] reach, double frequency, double exponent)
    {
        Orbit orbit = solver.Orbit;
        Complex[] turns =
            [.. solver.Instants.Select(instant => Complex.FromPolarCoordinates(1, Math.Tau * frequency * instant.Time))];
        double all = reach.Zip(solver.Shares, (value, share) => share * value.Magnitude * value.Magnitude).Sum();
        StageLanes[] bySteps = [.. reach.Chunk(Radau.Stages).Select(step =>
            new StageLanes(Lanes.All(step[0]), Lanes.All(step[1]), Lanes.All(step[2])))];
        double density = folding.Density(bySteps, null, Vector256.Create(all), exponent)[0];

        int nearest = -(int)Math.Round(frequency * orbit.Period);
        List<(Complex[] Weights, Complex Coefficient, double Spectrum)> sidebands = [];
        for (int k = nearest - Sidebands; k <= nearest + Sidebands; k++)
        {
            Complex[] weights = orbit.Sidebands[k];
            Complex coefficient = 0;
            for (int at = 0; at < reach.Length; at++)
                coefficient += weights[at] * turns[at] * reach[at];
            double hertz = Math.Abs(frequency + k / orbit.Period);
            double spectrum = hertz > 1e-10 * frequency ? Math.Pow(hertz, -exponent) : 0;
            sidebands.Add((weights, coefficient, spectrum));
            all -= coefficient.Magnitude * coefficient.Magnitude;
            density -= coefficient.Magnitude * coefficient.Magnitude * spectrum;
        }
        double level = all > 0 ? Math.Clamp(density / all, 0, Math.Pow(Sidebands / orbit.Period, -exponent)) : 0;
        Complex[] weighed = Array.ConvertAll(reach, value => level * value);
        foreach (var (weights, coefficient, spectrum) in sidebands)
        {
            for (int at = 0; at < reach.Length; at++)
                weighed[at] += (spectrum - level) / solver.Shares[at] * coefficient * Complex.Conjugate(weights[at] * turns[at]);
        }
        return weighed;
    }
}
