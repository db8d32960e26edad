using Chopsim.Numerics.Duals;

namespace Chopsim.Devices.Diodes;

/// <summary>SPICE's law for the current of a pn junction.</summary>
/// <param name="Saturation">A.</param>
/// <param name="Swing">The emission coefficient times kT/q, V.</param>
internal readonly record struct Junction(double Saturation, double Swing)
{
    public static double ThermalVoltage(double kelvin) => Physics.Boltzmann / Physics.ElementaryCharge * kelvin;

    /// <summary>
    /// The logarithm of a saturation current's growth from the nominal temperature, at an emission coefficient of 1.
    /// </summary>
    public static double Heating(double kelvin, double nominal, double bandGap, double exponent) =>
        (kelvin / nominal - 1) * bandGap / ThermalVoltage(kelvin) + exponent * Math.Log(kelvin / nominal);

    /// <summary>Where the reverse law takes over from the exponential.</summary>
    public double ReverseOnset => -3 * Swing;

    public ScalarDual Current(ScalarDual volts)
    {
        if (Saturation == 0)
            return default;
        if (volts.Value >= ReverseOnset)
            return Saturation * (ScalarDual.Exp(volts / Swing) - 1);
        // A cubic approach to saturation leaves the junction a conductance at any reverse bias.
        ScalarDual nearness = 3 * Swing / Math.E / volts;
        return -Saturation * (1 + nearness * nearness * nearness);
    }

    /// <summary>
    /// The part of a rise in voltage that is safe: beyond the knee, the current may grow only as the tangent predicts.
    /// </summary>
    public double SafeFraction(double volts, double rise)
    {
        if (rise <= 2 * Swing || Saturation <= 0)
            return 1;
        double start = Math.Max(volts, Swing * Math.Log(Swing / (Math.Sqrt(2) * Saturation))), beyond = volts + rise - start;
        return beyond <= 2 * Swing ? 1 : (start - volts + Swing * Math.Log(1 + beyond / Swing)) / rise;
    }
}

/// <summary>A depletion layer, whose capacitance follows its tangent above the fraction Knee of the built-in potential.</summary>
internal readonly record struct DepletionLayer(double Capacitance, double Potential, double Grading, double Knee)
{
    /// <summary>The temperature to which SPICE refers its junction laws, K.</summary>
    public const double Reference = 300.15;

    public ScalarDual Charge(ScalarDual volts)
    {
        if (Capacitance == 0)
            return default;
        double grading = Math.Min(Grading, 0.999), knee = Math.Min(Knee, 0.9999) * Potential;
        ScalarDual remaining = 1 - (volts.Value < knee ? volts : knee) / Potential;
        ScalarDual power = ScalarDual.Pow(remaining, 1 - grading);
        ScalarDual charge = Capacitance * Potential / (1 - grading) * (1 - power);
        if (volts.Value < knee)
            return charge;
        ScalarDual beyond = volts - knee;
        return charge + Capacitance * power.Value / remaining.Value * beyond * (1 + 0.5 * grading / (Potential - knee) * beyond);
    }

    /// <summary>At another temperature, by linear coefficients (tlevc=1).</summary>
    public DepletionLayer Warmed(double rise, double capacitanceSlope, double potentialSlope) => this with
    {
        Capacitance = Capacitance * (1 + capacitanceSlope * rise),
        Potential = Math.Max(0.01, Potential - potentialSlope * rise),
    };

    /// <summary>At another temperature, by silicon's band gap (tlevc=0).</summary>
    public DepletionLayer Warmed(double kelvin, double nominal)
    {
        double atReference = (Potential - Shift(nominal)) * Reference / nominal;
        double potential = Math.Max(0.01, Shift(kelvin) + atReference * kelvin / Reference);
        double now = 1 + Grading * (4e-4 * (kelvin - Reference) - (potential / atReference - 1));
        double then = 1 + Grading * (4e-4 * (nominal - Reference) - (Potential / atReference - 1));
        return this with { Capacitance = Capacitance * now / then, Potential = potential };

        static double Shift(double t) => Bsim4.Constants.BandGap(t) - Bsim4.Constants.BandGap(Reference) * t / Reference
            - 3 * Junction.ThermalVoltage(t) * Math.Log(t / Reference);
    }
}
