namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>
/// The limits below which a result is the simulation's own error. A symmetric circuit's exact zeros stay under them.
/// </summary>
internal static class Resolutions
{
    /// <summary>A voltage on the orbit, V.</summary>
    public const double Voltage = 1e-9;

    /// <summary>The same, as a fraction of the node's level.</summary>
    public const double OfLevel = 1e-7;

    /// <summary>The same, as a fraction of the node's swing.</summary>
    public const double OfSwing = 1e-5;

    /// <summary>A common-mode or supply gain, in dB below the differential gain.</summary>
    public const double RejectionDb = 160;

    /// <summary>Crosstalk, in dB below the driven channel.</summary>
    public const double CrosstalkDb = 120;

    /// <summary>The relative difference of two gains.</summary>
    public const double GainRatio = 1e-6;

    /// <summary>An input impedance, Ω.</summary>
    public const double Impedance = 1e15;

    /// <summary>The next power of ten, so that a stated limit does not look like a measurement.</summary>
    public static double RoundUp(double limit) => Math.Pow(10, Math.Ceiling(Math.Log10(limit) - 1e-9));

    public static double Decibels(double ratio) => 20 * Math.Log10(ratio);
}
