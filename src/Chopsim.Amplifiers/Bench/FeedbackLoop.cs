namespace Chopsim.Amplifiers.Bench;

/// <summary>A loop whose margins belong in the datasheet.</summary>
/// <param name="Name">The loop's name in figures.</param>
/// <param name="Probes">The 0 V sources that cut it: one, or a pair for a differential circuit.</param>
/// <param name="CommonMode">Whether a pair of probes is driven in common mode.</param>
public sealed record FeedbackLoop(string Name, IReadOnlyList<string> Probes, bool CommonMode);
