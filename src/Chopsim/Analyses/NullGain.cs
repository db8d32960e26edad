using Chopsim.Results;

namespace Chopsim.Analyses;

/// <summary>Warns of noise that is referred to an input from which there is no gain to speak of.</summary>
internal static class NullGain
{
    // Below these a gain is rounding error: in volts at the output, and in amperes.
    private const double LeastVoltageGain = 1e-9, LeastCurrentGain = 1e-18;

    // Sideband 0 has so little of the transfer, at every frequency, only where the output is taken between the choppers.
    private const double LeastShare = 1e-3;

    /// <summary>For a gain that is only rounding error.</summary>
    public static void Check(SimulationContext context, NoiseResult noise, Term[] output, string input)
    {
        double least = Least(context, output);
        int[] nulls = [.. Enumerable.Range(0, noise.Gain.Count).Where(point => !(noise.Gain[point].Magnitude > least))];
        if (nulls.Length == 0)
            return;
        string where = nulls.Length == noise.Gain.Count ? ""
            : $" at {Engineering.Brief(noise.Vectors[0].Real[nulls[0]], "Hz")}"
                + (nulls.Length > 1 ? $" and {nulls.Length - 1} more of the sweep's points" : "");
        Warn(context, input, where, noise.Gain[nulls[0]].Magnitude, "The output noise is not affected.");
    }

    /// <summary>For that, or for a gain that lies at other sidebands.</summary>
    /// <param name="context">Takes the warning.</param>
    /// <param name="noise">The result.</param>
    /// <param name="output">Where the noise is taken.</param>
    /// <param name="input">The source to which it is referred.</param>
    /// <param name="allSidebands">The root of the summed squares of every sideband's gain, at each point.</param>
    /// <param name="passbandGain">Finds sideband 0's largest gain below the clock, since a sweep may lie in a stop band.</param>
    public static void CheckPeriodic(
        SimulationContext context, NoiseResult noise, Term[] output, string input, double[] allSidebands,
            Func<double> passbandGain)
    {
        double others = allSidebands.Max();
        bool isElsewhere = others > Least(context, output)
            && allSidebands.Index().All(point => noise.Gain[point.Index].Magnitude < LeastShare * point.Item)
            && passbandGain() < LeastShare * others;
        if (!isElsewhere)
        {
            Check(context, noise, output, input);
            return;
        }
        Warn(context, input, "", noise.Gain[0].Magnitude,
            $"The other sidebands have a gain of {others:G3} together. Is the output ahead of a demodulator?");
    }

    private static double Least(SimulationContext context, Term[] output) =>
        output.All(term => context.Signals.IsVoltage[term.Index]) ? LeastVoltageGain : LeastCurrentGain;

    private static void Warn(SimulationContext context, string input, string where, double gain, string advice) => context.Warn(
        $"The gain from '{input}' to the noise output is next to nothing{where} ({gain:G2}), so the input-referred noise there "
        + $"has no meaning. {advice}");
}
