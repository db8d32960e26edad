namespace Chopsim.Amplifiers.Catalog.ClosedForms;

/// <summary>
/// Relations that the four papers share. Here and in the other closed forms, units are SI, the temperature is 27 °C,
/// gains are ratios, and noise densities are one-sided, in V²/Hz.
/// </summary>
public static class ChopperForms
{
    internal const double KT = Physics.Boltzmann * (Physics.ZeroCelsius + 27), ThermalVoltage = KT / Physics.ElementaryCharge;

    /// <summary>7ζ(3)/π², the sum of (2/πk)²/|k| over odd k. Huang and Rodriguez round it to 17/(2π²).</summary>
    private const double FlickerFolding = 7 * 1.2020569031595942 / (Math.PI * Math.PI);

    /// <summary>Noise efficiency factor. Equation 3 of the squeezed-inverter paper omits the factor 2.</summary>
    public static double Nef(double noiseRms, double current, double bandwidth) => Math.Sqrt(Pef(noiseRms, current, bandwidth));

    /// <summary>Power efficiency factor: NEF² times the supply, where there is one supply.</summary>
    public static double Pef(double noiseRms, double power, double bandwidth) =>
        noiseRms * noiseRms * 2 * power / (Math.PI * ThermalVoltage * 4 * KT * bandwidth);

    /// <summary>The differential resistance of a chopper that drives this capacitance on each side.</summary>
    public static double InputResistance(double choppingFrequency, double capacitance) =>
        1 / (2 * choppingFrequency * capacitance);

    /// <summary>Closed-loop bandwidth of a Miller-compensated amplifier, β·gm/(2π·C).</summary>
    public static double Bandwidth(double feedbackFactor, double gm, double millerCapacitance) =>
        feedbackFactor * gm / (2 * Math.PI * millerCapacitance);

    /// <summary>Input noise of a differential stage, 8kT·factor/gm, where gm is that of one half.</summary>
    public static double StageNoise(double gm, double noiseFactor) => 8 * KT * noiseFactor / gm;

    /// <summary>Thermal noise of a resistance.</summary>
    public static double ResistorNoise(double resistance) => 4 * KT * resistance;

    /// <summary>A white density with flicker noise added (Huang and Rodriguez, equation 9).</summary>
    public static double WithFlicker(double white, double flickerCorner, double frequency) =>
        white * (1 + flickerCorner / frequency);

    /// <summary>The same well below the clock after chopping (Huang and Rodriguez, equation 11).</summary>
    public static double Chopped(double white, double flickerCorner, double choppingFrequency) =>
        white * (1 + FlickerFolding * flickerCorner / choppingFrequency);

    /// <summary>Any density after chopping, summed over odd harmonics (Huang and Rodriguez, equations 10 and 15).</summary>
    public static double Folded(Func<double, double> density, double frequency, double choppingFrequency,
        int highestHarmonic = 999)
    {
        double sum = 0;
        for (int k = 1; k <= highestHarmonic; k += 2)
            sum += (density(Math.Abs(frequency - k * choppingFrequency)) + density(frequency + k * choppingFrequency)) / k / k;
        return 4 / (Math.PI * Math.PI) * sum;
    }

    /// <summary>The rms voltage of a smooth density over a band that starts above 0 Hz.</summary>
    public static double Rms(Func<double, double> density, double low, double high)
    {
        // Simpson's rule in ln f.
        const int Intervals = 200;
        double step = Math.Log(high / low) / Intervals, sum = 0;
        for (int i = 0; i <= Intervals; i++)
        {
            double frequency = low * Math.Exp(i * step);
            sum += (i is 0 or Intervals ? 1 : 2 + 2 * (i % 2)) * density(frequency) * frequency;
        }
        return Math.Sqrt(sum * step / 3);
    }

    internal static double Square(double x) => x * x;
}
