using Chopsim.Analyses;

namespace Chopsim.Amplifiers.Bench;

/// <summary>
/// The simulation's own error in what is read from one steady state, and the floors below which a result is only that error.
/// </summary>
/// <remarks>
/// An error has two parts. The time steps leave a share of their tolerance; the shares here cover what simulations 100 times
/// finer change in the built-in amplifiers. And the shooting method leaves the node voltages out by a little, which moves
/// an exponential device's current and slopes by that voltage over kT/q.
/// </remarks>
/// <param name="orbit">The steady state.</param>
/// <param name="fineness">Its tolerance over the deck's own: 1, or less where a limit is being resolved.</param>
/// <param name="isClocked">Without a clock the steady state is a constant, and the time steps leave far less.</param>
internal sealed class Precision(SteadyState orbit, double fineness, bool isClocked)
{
    /// <summary>The smallest step tolerance that the engine accepts.</summary>
    public const double FinestTolerance = 1e-7;

    /// <summary>An input impedance above this is rounding error, Ω.</summary>
    public const double LargestImpedance = 1e15;

    /// <summary>Two gains that differ by less than this fraction are reported as equal.</summary>
    public const double EqualGains = 1e-6;

    private const double ThermalVoltage = 0.026, UnclockedShare = 0.02, StalledCorrection = 1e-5;

    /// <summary>What the sum over a noise source's sidebands may leave out, whatever the time steps.</summary>
    private const double Folding = 5e-4;

    private const double SmallestVoltage = 1e-9, OfLevel = 1e-7, OfSwing = 1e-5;

    private readonly (double Share, double Largest) left = LeftOfCorrections(orbit);

    /// <summary>The relative error of a gain.</summary>
    public double Gain => Relative(0.03);

    /// <summary>The relative error of a mean or a harmonic of the steady state, and of an input current.</summary>
    public double Waveform => Relative(0.1);

    /// <summary>The relative error of a waveform's extremes.</summary>
    public double Spike => Relative(0.3);

    /// <summary>The relative error of a noise voltage.</summary>
    public double Noise => Relative(0.1) + (isClocked ? Folding : 0);

    /// <summary>The relative error of a mode's rate of decay.</summary>
    public double Decay => Relative(1);

    /// <summary>The highest CMRR or PSRR that is resolved, dB.</summary>
    public double RejectionDb => 160 + FinerDb;

    /// <summary>The lowest crosstalk that is resolved, dB.</summary>
    public double CrosstalkDb => -120 - FinerDb;

    /// <summary>A transient's own error shows as distortion below this, dB.</summary>
    public double DistortionDb => -100 - FinerDb;

    private double FinerDb => Math.Round(-Decibels(fineness));

    public static double Decibels(double ratio) => 20 * Math.Log10(ratio);

    /// <summary>A relative error as an error in dB.</summary>
    public static double ErrorDb(double relative) => Decibels(1 + relative);

    /// <summary>The next power of ten, so that a stated limit does not look like a measurement.</summary>
    public static double RoundUp(double limit) => Math.Pow(10, Math.Ceiling(Math.Log10(limit) - 1e-9));

    /// <summary>The error, V, in a small voltage between nodes that have a level and a swing of their own.</summary>
    public double Voltage(IReadOnlyList<string> nodes)
    {
        double steps = nodes.Select(node => orbit[$"v({node})"].Real)
            .Max(volts => Math.Max(OfLevel * volts.Max(Math.Abs), OfSwing * (volts.Max() - volts.Min())));
        double search = left.Share * orbit.ConvergenceError($"v({string.Join(',', nodes)})");
        return Math.Max(fineness * Math.Max(SmallestVoltage, steps), search);
    }

    /// <summary>
    /// The share of the last correction that is still in doubt after it was added, and the most that leaves in any node, V.
    /// Near its answer, Newton's method leaves under a hundredth. A large last correction means that rounding stalled it.
    /// </summary>
    private static (double Share, double Largest) LeftOfCorrections(SteadyState orbit)
    {
        var nodes = orbit.Vectors.Where(vector => vector.Name.StartsWith("v(", StringComparison.Ordinal))
            .Select(vector => (Waveform: vector, Correction: orbit.ConvergenceError(vector.Name))).ToList();
        bool stalled = nodes.Exists(node => node.Correction > StalledCorrection
            && node.Correction > StalledCorrection * node.Waveform.Real.Max(Math.Abs));
        double share = stalled ? 1 : 0.01;
        return (share, share * nodes.Select(node => node.Correction).DefaultIfEmpty().Max());
    }

    private double Relative(double share) =>
        share * orbit.RelativeTolerance * (isClocked ? 1 : UnclockedShare) + left.Largest / ThermalVoltage;
}
