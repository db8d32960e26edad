using System.Numerics;
using static Chopsim.Amplifiers.Catalog.ClosedForms.ChopperForms;

namespace Chopsim.Amplifiers.Catalog.ClosedForms;

/// <summary>
/// Abdelfattah and others' equations, by their numbers. They describe one side of the amplifier with its choppers stopped:
/// <c>shunt</c> is all the capacitance at that input, C_in + C1, and <c>bank</c> is C_b.
/// </summary>
public static class NegativeCapacitanceForms
{
    /// <summary>(3) Closed-loop gain.</summary>
    public static Complex Gain(Complex openLoopGain, double c1, double c2) => openLoopGain / (1 + openLoopGain * c2 / c1);

    /// <summary>(4) and (5) Response of a unity-gain Sallen-Key low-pass with equal resistors; C3 goes to ground.</summary>
    public static Complex Filter(double frequency, double r, double c3, double c4)
    {
        Complex s = Laplace(frequency);
        return 1 / (1 + 2 * c3 * r * s + c3 * c4 * r * r * s * s);
    }

    /// <summary>A bank's capacitance at a code from 0 to 511.</summary>
    public static double Bank(double code) => 100e-15 + 10e-15 * code;

    /// <summary>
    /// (10) with s outside the bank's bracket: input impedance, where <paramref name="drive"/> is gain times filter.
    /// With C1/C2 for the drive it is (11).
    /// </summary>
    public static Complex InputImpedance(double frequency, double resistance, double shunt, double bank, Complex drive) =>
        1 / (1 / resistance + Laplace(frequency) * (shunt + bank * (1 - drive)));

    /// <summary>
    /// The bank that cancels the shunt. There the loop's mid-band gain is one, so it is also the edge of stability.
    /// </summary>
    public static double CancellingBank(double shunt, double gain) => shunt / (gain - 1);

    /// <summary>(13) The divider from the bank's drive to the input.</summary>
    public static Complex Divider(double frequency, double resistance, double shunt, double bank) =>
        bank * resistance * Laplace(frequency) / (1 + resistance * (bank + shunt) * Laplace(frequency));

    /// <summary>(14) Gain round the positive feedback loop. It can exceed one, though the paper argues that it cannot.</summary>
    public static Complex LoopGain(double frequency, double resistance, double shunt, double bank, Complex drive) =>
        drive * Divider(frequency, resistance, shunt, bank);

    /// <summary>
    /// (15) Input noise from the first stage, from the filters' outputs through the divider, and from pairs of bias resistors
    /// into the impedance at the input. The filters matter little when the bank is far smaller than the shunt: (16) is reversed.
    /// </summary>
    public static double InputNoise(
        double stageNoise, double totalOverC1, double filterNoise, double divider, double biasConductance, double impedance) =>
        Square(totalOverC1) * stageNoise + Square(divider) * filterNoise + 8 * KT * biasConductance * Square(impedance);

    /// <summary>(17) Input noise of the folded cascode; <paramref name="sourcesGm"/> is g_m3,4 + g_m5,6.</summary>
    public static double StageNoise(double inputGm, double sourcesGm, double gamma = 2.0 / 3) =>
        ChopperForms.StageNoise(inputGm, gamma * (1 + sourcesGm / inputGm));

    /// <summary>
    /// (18) Input impedance of one side, from amplitudes measured through a series resistor. It takes both as resistive.
    /// </summary>
    public static double MeasuredImpedance(double seriesResistance, double source, double output, double gain) =>
        seriesResistance * output / (source * gain - output);

    private static Complex Laplace(double frequency) => new(0, 2 * Math.PI * frequency);
}
