namespace Chopsim.Results;

/// <summary>An element's operating point during part of a period.</summary>
/// <param name="Weight">The fraction of the period that it stands for.</param>
/// <param name="Values">
/// Quantities under ngspice's names, such as <c>id</c>, <c>gm</c> and <c>vdsat</c>, for all parallel copies together.
/// </param>
public sealed record ElementReading(double Weight, IReadOnlyDictionary<string, double> Values);
