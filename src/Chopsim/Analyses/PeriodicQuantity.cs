namespace Chopsim.Analyses;

/// <summary>One number of a steady state, which <see cref="SteadyState"/> can measure and differentiate.</summary>
public sealed class PeriodicQuantity
{
    private PeriodicQuantity(string signal) => Signal = signal;

    internal string Signal { get; }

    internal int HarmonicNumber { get; private init; }

    /// <summary>Set for a gain and for noise, Hz.</summary>
    internal double? Frequency { get; private init; }

    /// <summary>Set for a gain.</summary>
    internal string? Source { get; private init; }

    /// <summary>The mean of a signal, such as <c>v(op,om)</c> or <c>i(vdd)</c>.</summary>
    public static PeriodicQuantity Mean(string signal) => new(signal);

    /// <summary>A signal's complex Fourier coefficient, as <see cref="SteadyState.Harmonic"/> gives it.</summary>
    public static PeriodicQuantity Harmonic(string signal, int k) =>
        k >= 0 ? new(signal) { HarmonicNumber = k } : throw new InputException("A harmonic's number cannot be negative.");

    /// <summary>The complex gain from an independent source to an output, at sideband 0 of a frequency in Hz.</summary>
    public static PeriodicQuantity Gain(string output, string source, double frequency)
    {
        Frequencies.Check([frequency], allowZero: true);
        return new(output) { Source = source, Frequency = frequency };
    }

    /// <summary>An output's time-averaged noise density at a frequency in Hz, V/√Hz.</summary>
    public static PeriodicQuantity Noise(string output, double frequency)
    {
        Frequencies.Check([frequency], allowZero: false);
        return new(output) { Frequency = frequency };
    }
}
