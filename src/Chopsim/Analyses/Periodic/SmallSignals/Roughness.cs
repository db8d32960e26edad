using System.Runtime.Intrinsics;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Devices;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.SmallSignals;

/// <summary>
/// Finds the steps that are too long for a small-signal solution. Radau IIA is a discontinuous Galerkin method: the
/// parabolas of neighbouring steps fail to meet by about the square root of the error. The gap belongs to the later step
/// going forward, and to the earlier one in an adjoint.
/// </summary>
internal sealed class Roughness
{
    // A gap, over that node's peak; and a gap's energy, over all the noise.
    private const double NodeGap = 0.07, NoiseGap = 2e-4;

    // A result has settled when a finer grid changes it by less than this.
    private const double SettledChange = 3e-4;

    private readonly Lanes[] means;
    private readonly bool[] isVoltage;
    private readonly Vector256<double> noise;

    public Roughness(Orbit orbit, Forcing forcing, double[] frequencies, bool withNoise)
    {
        NoiseSource[] sources = orbit.Equations.Circuit.NoiseSources;
        int[] nodes = [.. Enumerable.Range(1, orbit.Size - 1)
            .Where(i => orbit.Equations.Circuit.Unknowns[i].Kind == UnknownKind.Node)];
        int[] active = withNoise ? orbit.ActiveNoiseSources : [];
        // Flicker noise is weighed as at the clock frequency, to where choppers move it.
        double[] density = [.. active.Select(s => Math.Pow(orbit.Period, sources[s].Exponent / 2))];

        int count = orbit.Steps.Length;
        Gaps nodeGaps = new(nodes.Length, forcing.IsAdjoint), noiseGaps = new(active.Length, forcing.IsAdjoint);
        var nodeGap = new Vector256<double>[count][];
        Vector256<double>[] noiseGap = new Vector256<double>[count], peak = new Vector256<double>[nodes.Length];
        Vector256<double> energy = default;
        var drive = new Drive(orbit, forcing, frequencies, [.. Enumerable.Range(0, frequencies.Length)]);
        var projection = new Projection(drive, orbit.Context.Signals.Reported, 0);
        new Propagator(orbit).Periodic(drive, (index, solution) =>
        {
            projection.Visit(index, solution);
            Step step = orbit.Steps[index];
            nodeGap[index] = new Vector256<double>[nodes.Length];
            for (int i = 0; i < nodes.Length; i++)
            {
                nodeGap[index][i] = nodeGaps.Next(i, solution[nodes[i]]);
                peak[i] = Vector256.MaxNative(peak[i], solution[nodes[i]].Second.SquaredMagnitude);
            }
            for (int i = 0; i < active.Length; i++)
            {
                var (_, plus, minus, _) = sources[active[i]];
                StageLanes reach = (solution[plus] - solution[minus])
                    .Scaled(new StageValues(density[i] * orbit.NoiseAmplitudes[index][active[i]].Values));
                noiseGap[index] += step.Length * noiseGaps.Next(i, reach);
                energy += reach.SumOfSquares(Radau.Weights * step.Length);
            }
        });

        // A node that symmetry leaves at rounding level has no shape worth following.
        Vector256<double> floor = 1e-7 * peak.Aggregate(Vector256.Create(double.Epsilon), Vector256.MaxNative);
        double[] roughness = new double[count];
        for (int index = 0; index < count; index++)
        {
            int boundary = forcing.IsAdjoint ? index + 1 : index;
            if (boundary == 0 || boundary == count || orbit.Steps[boundary].SharpLength > 0)
                continue;
            Vector256<double> worst = noiseGap[index] / (NoiseGap * energy + Vector256.Create(double.Epsilon));
            for (int i = 0; i < nodes.Length; i++)
                worst = Vector256.MaxNative(worst, nodeGap[index][i] / (NodeGap * NodeGap * (peak[i] + floor)));
            roughness[index] = Math.Sqrt(Math.Max(Math.Max(worst[0], worst[1]), Math.Max(worst[2], worst[3])));
        }
        (ByStep, means, noise) = (roughness, projection.Values, energy);
        isVoltage = [.. orbit.Context.Signals.Reported.Select(signal => orbit.Context.Signals.IsVoltage[signal.Plus])];
    }

    /// <summary>For each step, its worst gap over what is allowed.</summary>
    public double[] ByStep { get; }

    /// <summary>
    /// Whether the responses and the noise are as they were on a coarser grid. Some gaps never close, because a
    /// transistor's capacitances jump where its drain and source change places; they do no harm.
    /// </summary>
    public bool Confirms(Roughness coarser)
    {
        foreach (var kind in Enumerable.Range(0, means.Length).GroupBy(i => isVoltage[i]))
        {
            Vector256<double> floor = 1e-4 * kind.Select(i => means[i].SquaredMagnitude).Aggregate(Vector256.MaxNative);
            if (kind.Any(i => Vector256.GreaterThanAny(
                (means[i] - coarser.means[i]).SquaredMagnitude,
                SettledChange * SettledChange * (means[i].SquaredMagnitude + floor))))
            {
                return false;
            }
        }
        return !Vector256.GreaterThanAny(Vector256.Abs(noise - coarser.noise), 2 * SettledChange * noise);
    }

    /// <summary>The squared gap between each step and the one visited before it, for several waveforms.</summary>
    private sealed class Gaps(int count, bool backwards)
    {
        private static readonly Vector256<double> ToStart = Radau.Parabola(0);

        private readonly Lanes[] edge = new Lanes[count];

        public Vector256<double> Next(int waveform, in StageLanes values)
        {
            Lanes start = values.Combine(ToStart[0], ToStart[1], ToStart[2]);
            Lanes gap = (backwards ? values.Third : start) - edge[waveform];
            edge[waveform] = backwards ? start : values.Third;
            return gap.SquaredMagnitude;
        }
    }
}
