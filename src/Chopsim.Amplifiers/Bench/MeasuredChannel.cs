namespace Chopsim.Amplifiers.Bench;

/// <summary>One channel of a <see cref="Datasheet"/>. Its figures are in <see cref="Figure.Channels"/>.</summary>
public sealed class MeasuredChannel
{
    internal MeasuredChannel(Session session, Curves curves) =>
        (Terminals, ChoppingFrequency, Gain, Noise) = (session.Terminals, session.ChoppingFrequency, curves.Gain, curves.Noise);

    /// <summary>Its input and output nodes.</summary>
    public Channel Terminals { get; }

    /// <summary>The frequency at which its ripple is read, Hz; null for a circuit with no clock.</summary>
    public double? ChoppingFrequency { get; }

    /// <summary>Its differential gain, V/V; null where that was not measured.</summary>
    public FrequencyResponse? Gain { get; }

    /// <summary>Its input-referred noise; null where that was not measured.</summary>
    public NoiseBudget? Noise { get; }
}
