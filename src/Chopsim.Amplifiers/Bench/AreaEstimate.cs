namespace Chopsim.Amplifiers.Bench;

/// <summary>The area of a circuit's devices, without spacing, wiring or resistors.</summary>
/// <param name="Transistors">Gates and diffusions, m², without those that serve as capacitors.</param>
/// <param name="Capacitance">Every capacitor of the deck together, F.</param>
public sealed record AreaEstimate(double Transistors, double Capacitance)
{
    /// <summary>F/m²: 2 fF/µm², as the MIM capacitors of both GF180MCU and SKY130 give.</summary>
    public static double CapacitorDensity => 2e-3;

    /// <summary>
    /// The capacitors' area, m²: the drawn size of a PDK's capacitors and of transistors wired as one, and the rest at that
    /// density.
    /// </summary>
    public double Capacitors => MeasuredCapacitors ?? Capacitance / CapacitorDensity;

    /// <summary>
    /// The part of <see cref="Capacitors"/> that a specification takes for loads and does not count, m²: ideal capacitors to
    /// ground, or of 1 nF and more.
    /// </summary>
    public double Loads { get; internal init; }

    internal double? MeasuredCapacitors { get; init; }
}
