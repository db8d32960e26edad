namespace Chopsim.Amplifiers.Bench;

/// <summary>One signal path through an amplifier.</summary>
/// <param name="Input">The positive and negative input nodes, or one node for a single-ended input.</param>
/// <param name="Output">The positive and negative output nodes, or one node for a single-ended output.</param>
public sealed record Channel(IReadOnlyList<string> Input, IReadOnlyList<string> Output)
{
    /// <summary>The frequency at which ripple is read, Hz. Null takes the clock that works the input switches.</summary>
    public double? ChoppingFrequency { get; init; }
}
