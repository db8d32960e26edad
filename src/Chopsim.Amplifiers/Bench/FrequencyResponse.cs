using System.Numerics;

namespace Chopsim.Amplifiers.Bench;

/// <summary>A complex quantity against frequency.</summary>
/// <param name="Frequencies">Hz.</param>
/// <param name="Values">One for each frequency.</param>
public sealed record FrequencyResponse(IReadOnlyList<double> Frequencies, IReadOnlyList<Complex> Values);
