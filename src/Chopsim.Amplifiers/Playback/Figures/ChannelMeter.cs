namespace Chopsim.Amplifiers.Playback.Figures;

/// <summary>Gathers one channel's figures, sample by sample, in bounded memory.</summary>
internal sealed class ChannelMeter(string label, double gain, ChannelMeter.TraceKeeper? traces)
{
    private Deviation input, output, error, noise, signal, residual;

    /// <param name="recorded">The recording, or NaN where it has no sample.</param>
    /// <param name="amplified">The output, with its noise.</param>
    /// <param name="added">That noise.</param>
    /// <param name="ideal">The small-signal response to the recording alone.</param>
    public void Add(double recorded, double amplified, double added, double ideal)
    {
        traces?.Add(recorded, amplified / gain, (amplified - ideal) / gain);
        if (double.IsNaN(recorded))
            return;
        input.Add(recorded);
        output.Add(amplified);
        error.Add(amplified / gain - recorded);
        noise.Add(added);
        signal.Add(ideal);
        residual.Add(amplified - ideal);
    }

    public PlayedChannel Finish(IReadOnlyList<(double, double)> saturated) => new()
    {
        Label = label,
        Gain = gain,
        InputRms = input.Rms,
        OutputRms = output.Rms,
        ErrorRms = error.Rms,
        NoiseRms = noise.Rms / Math.Abs(gain),
        SnrDb = input.Rms > 0 && signal.Rms > 0 && residual.Rms > 0 ? 20 * Math.Log10(signal.Rms / residual.Rms) : null,
        Saturated = saturated,
        Traces = traces?.Finish(),
    };

    /// <summary>The standard deviation, from sums about the first value.</summary>
    private struct Deviation
    {
        private double origin, sum, squares, count;

        public readonly double Rms => Math.Sqrt(Math.Max(0, squares / count - sum / count * (sum / count)));

        public void Add(double value)
        {
            origin = count++ == 0 ? value : origin;
            sum += value - origin;
            squares += (value - origin) * (value - origin);
        }
    }

    /// <summary>
    /// Keeps the waveforms and spectra of a known number of samples, in at most <paramref name="budget"/> numbers each.
    /// </summary>
    internal sealed class TraceKeeper(long samples, double rate, int budget)
    {
        private readonly EnvelopeBuilder input = new(samples, budget), output = new(samples, budget),
            error = new(samples, budget);
        private readonly WelchSpectrum inputSpectrum = new(samples, rate), outputSpectrum = new(samples, rate),
            residualSpectrum = new(samples, rate);

        public void Add(double recorded, double referred, double residual)
        {
            input.Add(recorded);
            output.Add(referred);
            error.Add(referred - recorded);
            inputSpectrum.Add(recorded);
            outputSpectrum.Add(referred);
            residualSpectrum.Add(residual);
        }

        public PlaybackTraces Finish() => new(
            input.Envelope, output.Envelope, error.Envelope, inputSpectrum.Frequencies(),
            inputSpectrum.Density(), outputSpectrum.Density(), residualSpectrum.Density());
    }
}
