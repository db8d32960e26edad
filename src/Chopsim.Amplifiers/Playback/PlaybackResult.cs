namespace Chopsim.Amplifiers.Playback;

/// <summary>
/// Receives each channel's output voltage at one time; NaN where the recording lacks that sample. Gaps give no calls.
/// </summary>
public delegate void PlaybackSink(double time, ReadOnlySpan<double> outputs);

/// <summary>What a playback showed. Times are in seconds from its start.</summary>
public sealed record PlaybackResult
{
    /// <summary>The length played, gaps included.</summary>
    public required double Duration { get; init; }

    /// <summary>Output samples a second.</summary>
    public required double Rate { get; init; }

    /// <summary>The figures of each channel.</summary>
    public required IReadOnlyList<PlayedChannel> Channels { get; init; }

    /// <summary>The whole length, cut into spans within the linear range and spans outside it.</summary>
    public required IReadOnlyList<PlaybackSpan> Spans { get; init; }

    /// <summary>How many linear models of a clock period were made.</summary>
    public required long Models { get; init; }

    /// <summary>How many extra periods of the real circuit were integrated to test those models.</summary>
    public required long Trials { get; init; }

    /// <summary>What the user should know.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>A stretch of time that ran in one way.</summary>
/// <param name="Start">When it begins.</param>
/// <param name="End">When it ends.</param>
/// <param name="IsLinear">Whether every channel's small-signal gain stayed within 1 % of that at rest.</param>
/// <param name="Periods">The clock periods in it.</param>
/// <param name="IntegratedPeriods">Those in which the real circuit was integrated. The others were one matrix each.</param>
public sealed record PlaybackSpan(double Start, double End, bool IsLinear, long Periods, long IntegratedPeriods);

/// <summary>One channel's figures. Each rms is taken about its mean, over the samples that the recording has.</summary>
public sealed record PlayedChannel
{
    /// <summary>The recorded channel's label.</summary>
    public required string Label { get; init; }

    /// <summary>The largest gain in the band at rest, through the electrodes; negative if the amplifier inverts.</summary>
    public required double Gain { get; init; }

    /// <summary>The recording, V.</summary>
    public required double InputRms { get; init; }

    /// <summary>The output, V.</summary>
    public required double OutputRms { get; init; }

    /// <summary>
    /// The output over the gain, less the recording, V. It includes what the amplifier's own corners do to the signal.
    /// </summary>
    public required double ErrorRms { get; init; }

    /// <summary>The noise that was added, over the gain, V.</summary>
    public required double NoiseRms { get; init; }

    /// <summary>
    /// The small-signal response to the recording alone, over all else in the output: noise, interference, artefacts and
    /// distortion, dB. Null where either is zero.
    /// </summary>
    public required double? SnrDb { get; init; }

    /// <summary>The times in which the small-signal gain was over 3 dB below that at rest.</summary>
    public required IReadOnlyList<(double Start, double End)> Saturated { get; init; }

    /// <summary>Waveforms and spectra, if <see cref="PlaybackOptions.KeepsTraces"/> asked for them.</summary>
    public required PlaybackTraces? Traces { get; init; }
}

/// <summary>A channel's signals, all referred to the input by its gain.</summary>
/// <param name="Input">The recording.</param>
/// <param name="Output">The output.</param>
/// <param name="Error">The output less the recording.</param>
/// <param name="Frequencies">The frequencies of the spectra, Hz; empty if no unbroken span was long enough.</param>
/// <param name="InputDensity">The recording's spectrum, V/√Hz.</param>
/// <param name="OutputDensity">The output's spectrum.</param>
/// <param name="ResidualDensity">The spectrum of all that <see cref="PlayedChannel.SnrDb"/> counts against the signal.</param>
public sealed record PlaybackTraces(
    Envelope Input, Envelope Output, Envelope Error, IReadOnlyList<double> Frequencies,
    IReadOnlyList<double> InputDensity, IReadOnlyList<double> OutputDensity, IReadOnlyList<double> ResidualDensity);

/// <summary>A waveform of bounded size: the extremes in each bucket of samples, or NaN where it has none.</summary>
/// <param name="SamplesPerBucket">With 1, both lists are the samples themselves.</param>
/// <param name="Low">The least value in each bucket.</param>
/// <param name="High">The greatest.</param>
public sealed record Envelope(long SamplesPerBucket, IReadOnlyList<float> Low, IReadOnlyList<float> High);
