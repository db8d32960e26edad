using System.Runtime.Intrinsics;
using Chopsim.Analyses.Periodic.SmallSignals;
using Chopsim.Devices;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Periodic.Noise;

/// <summary>
/// Noise about an orbit. A source of amplitude a(t) reaches the output through g(t) = a(t) (λ₊ - λ₋), with λ the adjoint.
/// For white noise the density is the mean of |g|², which by Parseval's theorem counts every sideband. Flicker noise
/// weighs each sideband of g by its own frequency. One instance serves one thread.
/// </summary>
internal sealed class PeriodicNoise : IDriveReader
{
    /// <summary>Stands for the input where only the output's noise is wanted.</summary>
    public static readonly IndependentSource NoInput = new("", default, 0, 0, 0, 0, null);

    // Fractions of the fundamental at which some gain at sideband 0 is expected.
    private static readonly double[] PassbandProbes = [1e-4, 1e-3, 1e-2, 1e-1];

    private readonly Orbit orbit;
    private readonly IndependentSource input;
    private readonly NoiseTally tally;
    private readonly NoiseSource[] sources;
    private readonly StageValues[][] amplitudes;
    private readonly int[] active;
    private readonly Vector256<double>[] meanSquare;
    private readonly StageLanes[]?[] reaches, fastEnvelopes;
    private readonly LowPassBank filters;
    private readonly double[] allSidebands;
    private Vector256<double> inputSquare;
    private Drive drive = null!;
    private Projection gain = null!;

    private PeriodicNoise(Orbit orbit, IndependentSource input, NoiseTally tally, LowPassBank filters, double[] allSidebands)
    {
        (this.orbit, this.input, this.tally, this.filters, this.allSidebands) = (orbit, input, tally, filters, allSidebands);
        (sources, amplitudes, active) = (orbit.Equations.Circuit.NoiseSources, orbit.NoiseAmplitudes, orbit.ActiveNoiseSources);
        meanSquare = new Vector256<double>[sources.Length];
        reaches = new StageLanes[sources.Length][];
        fastEnvelopes = new StageLanes[sources.Length][];
        foreach (int s in active.Where(s => sources[s].IsFlicker))
            reaches[s] = GC.AllocateUninitializedArray<StageLanes>(orbit.Steps.Length);
    }

    public static NoiseResult Sweep(Orbit orbit, Forcing output, IndependentSource input, IReadOnlyList<double> frequencies)
    {
        NoiseSource[] sources = orbit.Equations.Circuit.NoiseSources;
        ResultLimit.Check((double)frequencies.Count * sources.Length, "Ask for fewer frequencies.");
        var tally = new NoiseTally(sources, frequencies);
        var filters = new LowPassBank(orbit);
        double[] allSidebands = new double[frequencies.Count];
        // Worked out here, so that the threads find them ready.
        _ = orbit.ActiveNoiseSources;
        FrequencySweep.Run(
            orbit, output, frequencies, () => new PeriodicNoise(orbit, input, tally, filters, allSidebands), "periodic noise");
        NoiseResult noise = tally.ToResult("pnoise");
        if (input != NoInput)
            NullGain.CheckPeriodic(orbit.Context, noise, output.Terms, input.Name, allSidebands, PassbandGain);
        return noise;

        double PassbandGain()
        {
            double[] probes = [.. PassbandProbes.Select(share => share / orbit.Period)];
            return PeriodicResponse.Sweep(orbit, output, probes, [new(input.Name, input.Plus, input.Minus)], [0])[0][0]
                .Max(gain => (input.Scale * gain).Magnitude);
        }
    }

    public void Begin(Drive drive)
    {
        this.drive = drive;
        Array.Clear(meanSquare);
        inputSquare = default;
        foreach (int s in active.Where(s => sources[s].IsFlicker))
            fastEnvelopes[s] = drive.IsFast ? new StageLanes[orbit.Steps.Length] : null;
        gain = new Projection(drive, [new Signal(input.Name, input.Plus, input.Minus)], 0);
    }

    public void End()
    {
        Vector256<double> white = default;
        foreach (int s in active.Where(s => !sources[s].IsFlicker))
            white += meanSquare[s];
        var folding = new FlickerFolding(orbit, drive, filters, white);
        foreach (int s in active)
        {
            Vector256<double> density = reaches[s] is { } reach
                ? folding.Density(reach, fastEnvelopes[s], meanSquare[s], sources[s].Exponent)
                : meanSquare[s];
            for (int lane = 0; lane < drive.Points.Length; lane++)
                tally.Add(s, drive.Points[lane], density[lane]);
        }
        foreach (var (lane, point) in drive.Points.Index())
        {
            tally.Gain[point] = input.Scale * gain.Values[0][lane];
            allSidebands[point] = Math.Abs(input.Scale) * Math.Sqrt(inputSquare[lane]);
        }
    }

    public void Visit(int step, StageLanes[] adjoint)
    {
        gain.Visit(step, adjoint);
        Vector256<double> weights = Radau.Weights * (orbit.Steps[step].Length / orbit.Period);
        StageValues[] amplitude = amplitudes[step];
        inputSquare += (adjoint[input.Plus] - adjoint[input.Minus]).SumOfSquares(weights);
        foreach (int s in active)
        {
            StageLanes reach = (adjoint[sources[s].Plus] - adjoint[sources[s].Minus]).Scaled(amplitude[s]);
            meanSquare[s] += reach.SumOfSquares(weights);
            reaches[s]?[step] = reach;
        }
        if (drive.Particular(step) is not { } particular)
            return;
        StageLanes beat = drive.Weights.At(drive.Shift, step) * drive.Demodulation[step];
        foreach (int s in active)
        {
            var (_, plus, minus, _) = sources[s];
            StageLanes free = (adjoint[plus] - adjoint[minus]).Scaled(amplitude[s]);
            StageLanes forced = (particular.Envelope[plus] - particular.Envelope[minus]).Scaled(amplitude[s]);
            meanSquare[s] += forced.SumOfSquares(weights) + 2 * (free * forced.Conjugate).Dot(beat).Re;
            fastEnvelopes[s]?[step] = forced;
        }
    }
}
