namespace Chopsim.Amplifiers.Catalog;

/// <summary>An axis of one of a paper's plots.</summary>
/// <param name="Label">The quantity.</param>
/// <param name="Unit">An SI unit, <c>dB</c>, or empty.</param>
/// <param name="IsLogarithmic">Whether it reads best on a logarithmic scale.</param>
public sealed record CurveAxis(string Label, string Unit, bool IsLogarithmic);
