namespace Chopsim.Analyses;

/// <summary>A periodic source.</summary>
/// <param name="Source">The source's name.</param>
/// <param name="Frequency">Its repetition rate, Hz.</param>
public sealed record Clock(string Source, double Frequency);
