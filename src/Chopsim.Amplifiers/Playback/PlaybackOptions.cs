using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Recordings;
using Chopsim.Analyses;

namespace Chopsim.Amplifiers.Playback;

/// <summary>
/// What is played, and under what conditions. Times are in seconds from <see cref="Start"/>; levels are in volts.
/// </summary>
public sealed record PlaybackOptions
{
    /// <summary>
    /// The amplifier's terminals and band, and the electrodes it is driven through, if any. Null reads the deck's cards.
    /// </summary>
    public AmplifierSetup? Setup { get; init; }

    /// <summary>One recorded channel for each of the amplifier's, in order. Null takes the first that are voltages.</summary>
    public IReadOnlyList<RecordingChannel>? Channels { get; init; }

    /// <summary>Where in the recording to begin.</summary>
    public double Start { get; init; }

    /// <summary>How long to play; null plays to the end.</summary>
    public double? Duration { get; init; }

    /// <summary>The differential electrode offset at the start, to which the amplifier has settled.</summary>
    public double Offset { get; init; }

    /// <summary>How fast the offset changes, V/s.</summary>
    public double Drift { get; init; }

    /// <summary>Sudden changes of the offset.</summary>
    public IReadOnlyList<OffsetStep> Steps { get; init; } = [];

    /// <summary>Interference from the power line.</summary>
    public Mains? Mains { get; init; }

    /// <summary>Disturbances of the common mode.</summary>
    public IReadOnlyList<CommonModeArtefact> Artefacts { get; init; } = [];

    /// <summary>A second recording, added to every channel from its own beginning.</summary>
    public MotionNoise? Motion { get; init; }

    /// <summary>Adds the noise of the amplifier and the electrodes, drawn from <see cref="SimulationOptions.Seed"/>.</summary>
    public bool Noise { get; init; } = true;

    /// <summary>Output samples for each sample of the fastest channel. Null takes 1, or as many as the mains needs.</summary>
    public int? Oversampling { get; init; }

    /// <summary>Integrates the real circuit in every period, which is thousands of times slower.</summary>
    public bool IntegratesAll { get; init; }

    /// <summary>Keeps <see cref="PlayedChannel.Traces"/> for plots.</summary>
    public bool KeepsTraces { get; init; }

    /// <summary>Threads, progress, cancellation and the seed.</summary>
    public SimulationOptions? Simulation { get; init; }
}

/// <summary>A change of the electrode offset, which rises smoothly over <see cref="RiseTime"/>.</summary>
/// <param name="Time">When it begins.</param>
/// <param name="Volts">Its height.</param>
/// <param name="Decay">The time constant with which it fades, as an electrode pop does; infinity for a step that stays.</param>
public sealed record OffsetStep(double Time, double Volts, double Decay = double.PositiveInfinity)
{
    /// <summary>Seconds.</summary>
    public static double RiseTime => 2e-3;
}

/// <summary>A sine wave that starts at time zero.</summary>
/// <param name="Frequency">Hz.</param>
/// <param name="CommonMode">Its peak on the body, which imbalance turns into a differential signal.</param>
/// <param name="Differential">Its peak between the electrodes.</param>
public sealed record Mains(double Frequency, double CommonMode, double Differential = 0);

/// <summary>A raised-cosine bump in the common mode, or a burst of a tone with that envelope.</summary>
/// <param name="Time">When it begins.</param>
/// <param name="Volts">Its peak.</param>
/// <param name="Duration">Its whole length.</param>
/// <param name="Frequency">The tone, Hz; zero for the plain bump.</param>
public sealed record CommonModeArtefact(double Time, double Volts, double Duration, double Frequency = 0);

/// <summary>A recorded artefact.</summary>
/// <param name="Recording">Where it is read from.</param>
/// <param name="Channel">One of that recording's voltage channels.</param>
/// <param name="Scale">What it is multiplied by.</param>
public sealed record MotionNoise(Recording Recording, RecordingChannel Channel, double Scale = 1);
