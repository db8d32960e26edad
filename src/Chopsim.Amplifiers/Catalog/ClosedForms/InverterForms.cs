using static Chopsim.Amplifiers.Catalog.ClosedForms.ChopperForms;

namespace Chopsim.Amplifiers.Catalog.ClosedForms;

/// <summary>Pham and others' equations for amplifiers with an inverter input, numbered as in the papers of 2021 and 2023.</summary>
public static class InverterForms
{
    /// <summary>2021 (1) Magnitude of a self-biased inverter's gain, from gm·r_o of its two transistors.</summary>
    public static double InverterGain(double pmosIntrinsicGain, double nmosIntrinsicGain) =>
        2 / (1 / pmosIntrinsicGain + 1 / nmosIntrinsicGain);

    /// <summary>A charge-sharing resistor, which moves a tenth of its unit's charge each period.</summary>
    public static double ChargeSharingResistance(double clockFrequency, double unitCapacitance) => 10 / (clockFrequency * unitCapacitance);

    /// <summary>Corner of the common-mode high-pass at the summing node.</summary>
    public static double CommonModeCorner(double biasResistance, double cin) => 1 / (2 * Math.PI * biasResistance * cin);

    /// <summary>
    /// 2021 (2) and (5) Input noise of channels that share an input stage, one chopping frequency each; (2) has one channel.
    /// As printed, (5) divides the total capacitance by every channel's C_in together, and so describes no single channel.
    /// </summary>
    /// <param name="stageNoise">Input noise of the inverter stage.</param>
    /// <param name="totalCapacitance">All capacitance at a summing node.</param>
    /// <param name="cin">One input capacitor.</param>
    /// <param name="biasResistance">One bias resistor.</param>
    /// <param name="gateCurrent">Gate leakage of each of a channel's twelve switches.</param>
    /// <param name="servoNoise">From <see cref="ServoNoise"/>.</param>
    /// <param name="chp">One servo capacitor.</param>
    /// <param name="choppingFrequencies">One for each channel.</param>
    public static double InputNoise(double stageNoise, double totalCapacitance, double cin, double biasResistance, double gateCurrent,
        double servoNoise, double chp, params IReadOnlyList<double> choppingFrequencies)
    {
        int channels = choppingFrequencies.Count;
        double currentNoise = 8 * KT / biasResistance + 12 * Physics.ElementaryCharge * gateCurrent;
        return Square(totalCapacitance / (channels * cin)) * stageNoise
            + currentNoise * choppingFrequencies.Sum(frequency => 1 / Square(2 * Math.PI * frequency * cin))
            + 2 * channels * servoNoise * Square(chp / cin);
    }

    /// <summary>
    /// 2021 (3) Output noise of the servo, from the noise at its integrator's input. As printed it reads the integrator at the
    /// clock frequency, and so is far below the noise that a servo adds in the band; <see cref="ServoForms.OutputNoise"/> gives that.
    /// </summary>
    public static double ServoNoise(double integratorNoise, double unityGainFrequency, double choppingFrequency) =>
        Square(unityGainFrequency / choppingFrequency) * integratorNoise;

    /// <summary>2023 (1) Input noise of a squeezed inverter with this current in each branch.</summary>
    public static double SqueezedStageNoise(double current, double slopeFactor) => 4 * KT * slopeFactor * ThermalVoltage / current;

    /// <summary>2023 (2) with the first stage's gain squared: input noise of the whole amplifier.</summary>
    public static double SqueezedInputNoise(double firstStageNoise, double secondStageNoise, double firstStageGain, double totalOverCin) =>
        Square(totalOverCin) * (firstStageNoise + secondStageNoise / Square(firstStageGain));
}
