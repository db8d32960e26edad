using static Chopsim.Amplifiers.Catalog.ClosedForms.ChopperForms;

namespace Chopsim.Amplifiers.Catalog.ClosedForms;

/// <summary>
/// Pham and others' equations for amplifiers with an inverter input, numbered as in the papers of 2021 and 2023.
/// </summary>
public static class InverterForms
{
    /// <summary>2021 (1) Magnitude of a self-biased inverter's gain, from gm·r_o of its two transistors.</summary>
    public static double InverterGain(double pmosIntrinsicGain, double nmosIntrinsicGain) =>
        2 / (1 / pmosIntrinsicGain + 1 / nmosIntrinsicGain);

    /// <summary>A charge-sharing resistor, which moves a tenth of its unit's charge each period.</summary>
    public static double ChargeSharingResistance(double clockFrequency, double unitCapacitance) =>
        10 / (clockFrequency * unitCapacitance);

    /// <summary>Corner of the common-mode high-pass at the summing node.</summary>
    public static double CommonModeCorner(double biasResistance, double cin) => 1 / (2 * Math.PI * biasResistance * cin);

    /// <summary>
    /// 2021 (2) and (5) Input noise of one channel. Where channels share the input stage, the total capacitance is that of
    /// them all. As printed, (5) also divides by every channel's C_in, which only a signal on all of them at once would see.
    /// </summary>
    /// <param name="stageNoise">Input noise of the inverter stage.</param>
    /// <param name="totalCapacitance">All capacitance at a summing node.</param>
    /// <param name="cin">One input capacitor.</param>
    /// <param name="biasResistance">One bias resistor.</param>
    /// <param name="gateCurrent">Gate leakage of each of the twelve switches.</param>
    /// <param name="servoNoise">From <see cref="ServoNoise"/>.</param>
    /// <param name="chp">One servo capacitor.</param>
    /// <param name="choppingFrequency">The channel's clock.</param>
    public static double InputNoise(double stageNoise, double totalCapacitance, double cin, double biasResistance,
        double gateCurrent, double servoNoise, double chp, double choppingFrequency) =>
        Square(totalCapacitance / cin) * stageNoise
        + (8 * KT / biasResistance + 12 * Physics.ElementaryCharge * gateCurrent) / Square(2 * Math.PI * choppingFrequency * cin)
        + 2 * servoNoise * Square(chp / cin);

    /// <summary>
    /// 2021 (3) Output noise of one side of the servo. The paper reads the integrator at the clock frequency, which leaves
    /// almost nothing; it is read here at the signal's, and its amplifier's noise also reaches the output directly.
    /// </summary>
    public static double ServoNoise(double frequency, double unityGainFrequency, double amplifierNoise, double resistorNoise) =>
        Square(unityGainFrequency / frequency) * (amplifierNoise + resistorNoise) + amplifierNoise;

    /// <summary>2023 (1) Input noise of a squeezed inverter with this current in each branch.</summary>
    public static double SqueezedStageNoise(double current, double slopeFactor) =>
        4 * KT * slopeFactor * ThermalVoltage / current;

    /// <summary>2023 (2) with the first stage's gain squared: input noise of the whole amplifier.</summary>
    public static double SqueezedInputNoise(double firstStageNoise, double secondStageNoise, double firstStageGain,
        double totalOverCin) =>
        Square(totalOverCin) * (firstStageNoise + secondStageNoise / Square(firstStageGain));
}
