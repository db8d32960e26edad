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
    private readonly Orbit orbit;
    private readonly IndependentSource input;
    private readonly NoiseTally tally;
    private readonly NoiseSource[] sources;
    private readonly StageValues[][] amplitudes;
    private readonly int[] active;
    private readonly Vector256<double>[] meanSquare;
    private readonly StageLanes[]?[] envelopes, fastEnvelopes;
    private Drive drive = null!;
    private Projection gain = null!;

    private PeriodicNoise(Orbit orbit, int[] active, IndependentSource input, NoiseTally tally)
    {
        (this.orbit, this.active, this.input, this.tally) = (orbit, active, input, tally);
        (sources, amplitudes) = (orbit.Equations.Circuit.NoiseSources, orbit.NoiseAmplitudes);
        meanSquare = new Vector256<double>[sources.Length];
        envelopes = new StageLanes[sources.Length][];
        fastEnvelopes = new StageLanes[sources.Length][];
        foreach (int s in active.Where(s => sources[s].IsFlicker))
            envelopes[s] = GC.AllocateUninitializedArray<StageLanes>(orbit.Steps.Length);
    }

    public static NoiseResult Sweep(Orbit orbit, Forcing output, IndependentSource input, IReadOnlyList<double> frequencies)
    {
        NoiseSource[] sources = orbit.Equations.Circuit.NoiseSources;
        ResultLimit.Check((double)frequencies.Count * sources.Length, "Ask for fewer frequencies.");
        var tally = new NoiseTally(sources, frequencies);
        int[] active = orbit.ActiveNoiseSources;
        FrequencySweep.Run(orbit, output, frequencies, () => new PeriodicNoise(orbit, active, input, tally), "periodic noise");
        return tally.ToResult("pnoise");
    }

    public void Begin(Drive drive)
    {
        this.drive = drive;
        Array.Clear(meanSquare);
        foreach (int s in active.Where(s => sources[s].IsFlicker))
            fastEnvelopes[s] = drive.IsFast ? new StageLanes[orbit.Steps.Length] : null;
        gain = new Projection(drive, [new Signal(input.Name, input.Plus, input.Minus)], 0);
    }

    public void End()
    {
        Vector256<double> white = default;
        foreach (int s in active.Where(s => !sources[s].IsFlicker))
            white += meanSquare[s];
        var folding = new FlickerFolding(orbit, drive, white);
        foreach (int s in active)
        {
            Vector256<double> density = envelopes[s] is { } envelope
                ? folding.Density(envelope, fastEnvelopes[s], meanSquare[s], sources[s].Exponent)
                : meanSquare[s];
            for (int lane = 0; lane < drive.Points.Length; lane++)
                tally.Add(s, drive.Points[lane], density[lane]);
        }
        foreach (var (lane, point) in drive.Points.Index())
            tally.Gain[point] = input.Scale * gain.Values[0][lane];
    }

    public void Visit(int step, StageLanes[] adjoint)
    {
        gain.Visit(step, adjoint);
        Vector256<double> weights = Radau.Weights * (orbit.Steps[step].Length / orbit.Period);
        StageValues[] amplitude = amplitudes[step];
        StageLanes demodulation = drive.Demodulation[step];
        foreach (int s in active)
        {
            StageLanes reach = (adjoint[sources[s].Plus] - adjoint[sources[s].Minus]).Scaled(amplitude[s]);
            meanSquare[s] += reach.SumOfSquares(weights);
            if (envelopes[s] is { } envelope)
                envelope[step] = reach * demodulation;
        }
        if (drive.Particular(step) is not { } particular)
            return;
        StageLanes beat = drive.Weights.At(drive.Shift, step) * demodulation;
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
