namespace Chopsim.Amplifiers.Recordings;

/// <summary>One signal of a <see cref="Recording"/>.</summary>
public sealed class RecordingChannel
{
    internal RecordingChannel(int index, string label, string unit, double rate, long samples) =>
        (Index, Label, Unit, Rate, Samples) = (index, label, unit, rate, samples);

    /// <summary>The position in <see cref="Recording.Channels"/>, from 0.</summary>
    public int Index { get; }

    /// <summary>The name that the file gives it, which need not be unique.</summary>
    public string Label { get; }

    /// <summary>The unit as the file spells it; empty if it gives none.</summary>
    public string Unit { get; }

    /// <summary>Whether samples are read in volts. Other channels, such as a pressure, are read in <see cref="Unit"/>.</summary>
    public bool IsVoltage => Units.Volts(Unit) is not null;

    /// <summary>Samples a second.</summary>
    public double Rate { get; }

    /// <summary>The number of samples, counting missing ones but not gaps.</summary>
    public long Samples { get; }
}

/// <summary>A span in which no channel was recorded.</summary>
/// <param name="Start">When the first absent sample was due, in seconds.</param>
/// <param name="Duration">Seconds from then until sampling resumes.</param>
public readonly record struct RecordingGap(double Start, double Duration);
