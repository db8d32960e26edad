using System.Numerics;
using Chopsim.Netlists;

namespace Chopsim.Devices;

/// <summary>
/// A V or I source's part of u(t): its value is added to row <paramref name="Plus"/> and taken from row
/// <paramref name="Minus"/>. A voltage source's branch row is v+ - v- - value, so its Plus is 0 and its Minus is the branch.
/// </summary>
/// <param name="Name">The element's full name.</param>
/// <param name="Location">Its line.</param>
/// <param name="Plus">The row that gains the value.</param>
/// <param name="Minus">The row that loses it.</param>
/// <param name="Dc">The value in DC analyses.</param>
/// <param name="Ac">The small-signal phasor.</param>
/// <param name="Waveform">
/// Builds the waveform from the step and stop time that SPICE's defaults depend on; null if constant.
/// </param>
internal sealed record IndependentSource(
    string Name, SourceLocation Location, int Plus, int Minus, double Dc, Complex Ac, Func<double, double, Waveform>? Waveform)
{
    /// <summary>What the value is multiplied by in u(t): a current source's number of parallel copies.</summary>
    public double Scale { get; init; } = 1;
}
