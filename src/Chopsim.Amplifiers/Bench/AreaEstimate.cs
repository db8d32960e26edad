namespace Chopsim.Amplifiers.Bench;

/// <summary>The area of a circuit's devices, without spacing, wiring or resistors.</summary>
/// <param name="Transistors">Gates and diffusions, m².</param>
/// <param name="Capacitance">Every capacitor of the deck together, F.</param>
public sealed record AreaEstimate(double Transistors, double Capacitance)
{
    /// <summary>F/m²: 2 fF/µm², as the MIM capacitors of both GF180MCU and SKY130 give.</summary>
    public static double CapacitorDensity => 2e-3;

    /// <summary>The capacitors' area at that density, m².</summary>
    public double Capacitors => Capacitance / CapacitorDensity;
}
