using System.Numerics;
using static Chopsim.Amplifiers.Catalog.ClosedForms.ChopperForms;

namespace Chopsim.Amplifiers.Catalog.ClosedForms;

/// <summary>Huang and Rodriguez's equations for voltage-mode and current-mode DC servo loops, by their numbers.</summary>
public static class ServoForms
{
    /// <summary>
    /// (1) Gain of a one-pole amplifier with a one-pole servo round it. In the pass band it is the amplifier's gain.
    /// </summary>
    public static Complex Response(double frequency, double gain, double pole, double servoGain, double servoPole)
    {
        Complex amplifier = gain / new Complex(1, frequency / pole), servo = servoGain / new Complex(1, frequency / servoPole);
        return amplifier / (1 + amplifier * servo);
    }

    /// <summary>(2) Gain from the servo's input noise to the output, below the high-pass corner.</summary>
    public static double NoiseTransfer(double gain, double servoGain) => -gain * servoGain / (1 + gain * servoGain);

    /// <summary>(3) The largest electrode offset that a voltage-mode servo with this output swing cancels.</summary>
    public static double VoltageModeOffsetRange(double swing, double chp, double cin) => swing * chp / cin;

    /// <summary>(4) High-pass corner of a voltage-mode servo whose integrator has the time constant RC.</summary>
    public static double VoltageModeCorner(double timeConstant, double chp, double cf) =>
        chp / cf / (2 * Math.PI * timeConstant);

    /// <summary>(5) The largest electrode offset that a current-mode servo cancels.</summary>
    public static double CurrentModeOffsetRange(double servoCurrent, double r1) => servoCurrent * r1;

    /// <summary>(25), and (6) with the mirror ratio that it omits: high-pass corner of a current-mode servo.</summary>
    public static double CurrentModeCorner(double timeConstant, double gm2, double r2, double mirrorRatio) =>
        mirrorRatio * gm2 * r2 / (2 * Math.PI * timeConstant);

    /// <summary>(12) Output noise that a density at the integrator's input causes, given the high-pass corner.</summary>
    public static double OutputNoise(double frequency, double integratorNoise, double corner) =>
        integratorNoise / (1 + Square(frequency / corner));

    /// <summary>(13) Noise of integrator and Gm2 at the integrator's input, in topology I and without chopping.</summary>
    public static double TopologyOneNoise(double frequency, double timeConstant, double integratorNoise, double gm2White,
        double gm2Corner) =>
        integratorNoise + Square(2 * Math.PI * frequency * timeConstant) * WithFlicker(gm2White, gm2Corner, frequency);

    /// <summary>
    /// (14) to (16) The same in topology II, where Gm2's flicker noise is chopped. The integrator's noise passes two
    /// square-wave choppers and comes back whole, so the (2/π)² that (16) puts on it is left out.
    /// </summary>
    public static double TopologyTwoNoise(double frequency, double timeConstant, double integratorNoise, double gm2White,
        double gm2Corner, double choppingFrequency) =>
        integratorNoise + Square(2 * Math.PI * frequency * timeConstant) * Chopped(gm2White, gm2Corner, choppingFrequency);

    /// <summary>(17) A density at the integrator's input, referred to the amplifier's input; gm1 is 1/R1.</summary>
    public static double CurrentModeInputNoise(double frequency, double timeConstant, double servoNoise, double gm1,
        double gm2) =>
        servoNoise * Square(gm2 / (2 * Math.PI * frequency * timeConstant * gm1));

    /// <summary>(18) CMRR behind unequal electrodes, dB.</summary>
    public static double SystemCmrrDb(double electrodeDifference, double commonModeImpedance, double amplifierCmrrDb) =>
        -20 * Math.Log10(electrodeDifference / commonModeImpedance + Math.Pow(10, -amplifierCmrrDb / 20));

    /// <summary>
    /// (19) Input noise of a folded cascode, from gm and gate noise of one input transistor and of each source.
    /// </summary>
    public static double FoldedCascodeNoise(
        (double Gm, double Noise) input, params IEnumerable<(double Gm, double Noise)> sources) =>
        2 * (input.Noise + sources.Sum(source => Square(source.Gm / input.Gm) * source.Noise));

    /// <summary>(20) White gate noise of a transistor in strong inversion.</summary>
    public static double StrongInversionNoise(double gm, double gamma = 2.0 / 3) => 4 * KT * gamma / gm;

    /// <summary>(21) White gate noise of a transistor in weak inversion.</summary>
    public static double WeakInversionNoise(double current, double gmOverId) =>
        2 * Physics.ElementaryCharge / (current * gmOverId * gmOverId);

    /// <summary>(22) Gain of the current-balancing amplifier.</summary>
    public static Complex BalancingGain(double frequency, double mirrorRatio, double r1, double r2, double c1) =>
        mirrorRatio * r2 / r1 / new Complex(1, 2 * Math.PI * frequency * r2 * c1);

    /// <summary>(23) Its input noise. The transistors' terms have the form of <see cref="FoldedCascodeNoise"/>.</summary>
    public static double BalancingNoise(double transistorNoise, double r1, double r2) =>
        transistorNoise + ResistorNoise(r1 + r1 * r1 / r2);

    /// <summary>(24) The R1 that is as noisy as an input pair with this current in each transistor.</summary>
    public static double MatchingResistance(double current, double gmOverId) =>
        2 * WeakInversionNoise(current, gmOverId) / (4 * KT);
}
