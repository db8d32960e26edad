using System.Numerics;

namespace Chopsim.Devices;

/// <summary>
/// How far a tone moves a circuit's voltages at one instant of the clock. A law with a kink has no slope that holds for
/// more than the distance to that kink; given a swing, a device states the slope that the tone sees instead.
/// </summary>
internal sealed class Swing
{
    /// <summary>The peak of a test tone in a laboratory, V.</summary>
    public const double LaboratoryVolts = 5e-3;

    private readonly double uniformVolts;

    private Swing(double volts) => uniformVolts = volts;

    /// <param name="amplitudes">The tone's complex peak in each unknown.</param>
    public Swing(Complex[] amplitudes) => Amplitudes = amplitudes;

    /// <summary>Stands for any tone: <see cref="LaboratoryVolts"/> between any two nodes.</summary>
    public static Swing Laboratory { get; } = new(LaboratoryVolts);

    /// <summary>Stands for the circuit's own noise: the peak of kT/C on a picofarad, between any two nodes.</summary>
    public static Swing Noise { get; } = new(1e-4);

    /// <summary>Null for a swing that is the same everywhere.</summary>
    public Complex[]? Amplitudes { get; }

    /// <summary>The peak between two nodes, V.</summary>
    public double Across(int plus, int minus) => Amplitudes is { } x ? (x[plus] - x[minus]).Magnitude : uniformVolts;

    /// <summary>
    /// The describing function of |x|: its gain for a tone of some peak about x = distance. With r = distance / peak it is
    /// (2/π) (asin r + r √(1 - r²)); for a tone that does not reach the kink it is the slope, one.
    /// </summary>
    public static double GainOfKink(double distance, double peak) =>
        distance / peak is < 1 and var r ? (Math.Asin(r) + r * Math.Sqrt(1 - r * r)) * 2 / Math.PI : 1;
}

/// <summary>A place near the present state where the slope of an element's law jumps.</summary>
/// <param name="Element">The element's full name.</param>
/// <param name="Distance">How far the kink is, in the units of the quantity that decides it.</param>
/// <param name="Peak">How far the state's <see cref="Swing"/> moves that quantity.</param>
/// <param name="Capacitance">
/// Half the jump of a MOSFET's capacitances, F, which a swing averages out. Null for a kink that a user wrote into an
/// expression: that one is meant, and is left as it is.
/// </param>
internal readonly record struct Kink(string Element, double Distance, double Peak, double? Capacitance = null);
