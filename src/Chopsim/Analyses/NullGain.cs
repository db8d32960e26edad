using System.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses;

/// <summary>Warns of noise that is referred to an input from which there is no gain to speak of.</summary>
internal static class NullGain
{
    // Below these a gain is rounding error: in volts at the output, and in amperes.
    private const double LeastVoltageGain = 1e-9, LeastCurrentGain = 1e-18;

    // Sideband 0 has so little of the transfer only where the output is taken between the choppers.
    private const double LeastShare = 1e-3;

    /// <param name="context">Takes the warning.</param>
    /// <param name="noise">The result.</param>
    /// <param name="output">Where the noise is taken.</param>
    /// <param name="input">The source to which it is referred.</param>
    /// <param name="allSidebands">In a periodic analysis, the root of the summed squares of every sideband's gain.</param>
    public static void Check(
        SimulationContext context, NoiseResult noise, Term[] output, string input, double[]? allSidebands = null)
    {
        double least = output.All(term => context.Signals.IsVoltage[term.Index]) ? LeastVoltageGain : LeastCurrentGain;
        Complex[] gains = [.. Enumerable.Range(0, noise.Gain.Count).Select(point => noise.Gain[point])];
        bool IsElsewhere(int point) => allSidebands?[point] > Math.Max(least, gains[point].Magnitude / LeastShare);
        int[] nulls =
            [.. Enumerable.Range(0, gains.Length).Where(point => !(gains[point].Magnitude > least) || IsElsewhere(point))];
        if (nulls.Length == 0)
            return;
        string where = nulls.Length == gains.Length ? "" : $" at {Engineering.Brief(noise.Vectors[0].Real[nulls[0]], "Hz")}"
            + (nulls.Length > 1 ? $" and {nulls.Length - 1} more of the sweep's points" : "");
        context.Warn($"The gain from '{input}' to the noise output is next to nothing{where} "
            + $"({gains[nulls[0]].Magnitude:G2}), so the input-referred noise there has no meaning. " + (IsElsewhere(nulls[0])
                ? $"The other sidebands have a gain of {allSidebands![nulls[0]]:G3} together. "
                    + "Is the output ahead of a demodulator?"
                : "The output noise is not affected."));
    }
}
