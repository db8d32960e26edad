using Chopsim.Analyses.Streaming;

namespace Chopsim.Amplifiers.Playback.Signals;

/// <summary>
/// Each output's own noise. It is too small to move the circuit along any curve, so it adds to the output, with the spectrum
/// that periodic noise analysis gives. That spectrum is taken again whenever the amplifier has settled to another offset.
/// </summary>
internal sealed class AmplifierNoise(Programme programme, StreamingSimulator stream, int seed)
{
    private const double OffsetChange = 0.01, SettlingSeconds = 5;

    private readonly NoiseSynthesiser[] channels = [.. programme.Channels.Select((_, channel) =>
        new NoiseSynthesiser(programme.Rate, programme.Duration, unchecked(seed * 1031 + channel)))];

    private double? shapedOffset;
    private double nextLook = double.NegativeInfinity;

    public double Next(int channel) => channels[channel].Next();

    public void Follow(double time)
    {
        if (time < nextLook)
            return;
        nextLook = time + SettlingSeconds;
        double offset = programme.Disturbances.Offset(time);
        if (shapedOffset is { } earlier && (Math.Abs(offset - earlier) < Math.Max(OffsetChange, 0.1 * Math.Abs(earlier))
            || programme.Options.Steps.Any(step => step.Time <= time && time < step.Time + SettlingSeconds)))
        {
            return;
        }
        shapedOffset = offset;
        double[] frequencies = channels[0].Frequencies(1 / stream.Period);
        foreach (var (index, channel) in channels.Index())
            channel.Shape(frequencies, stream.Noise(index, frequencies)["onoise_spectrum"].Real);
    }
}
