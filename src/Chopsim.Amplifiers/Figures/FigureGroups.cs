namespace Chopsim.Amplifiers.Bench;

/// <summary>
/// The parts of a datasheet. Stability, supply current, power and ripple need only the steady state and always come.
/// </summary>
[Flags]
public enum FigureGroups
{
    /// <summary>The steady state alone.</summary>
    None = 0,

    /// <summary>The largest gain in the band, and the input-referred offset. Every other group brings it along.</summary>
    Gain = 1,

    /// <summary>The -3 dB points and, with <see cref="Noise"/>, the flicker corner.</summary>
    Corners = 2,

    /// <summary>Noise density, integrated noise by source, NEF and PEF.</summary>
    Noise = 4,

    /// <summary>Differential input impedance.</summary>
    Impedance = 8,

    /// <summary>CMRR and PSRR of the circuit as drawn.</summary>
    Rejection = 16,

    /// <summary>Crosstalk and gain mismatch between channels.</summary>
    Crosstalk = 32,

    /// <summary>Phase and gain margins of the marked loops.</summary>
    Loops = 64,

    /// <summary>CMRR and PSRR under a stated mismatch; one more steady state.</summary>
    Mismatch = 128,

    /// <summary>System CMRR and signal loss behind unequal electrodes; one more steady state.</summary>
    Electrodes = 256,

    /// <summary>The electrode offset at which the gain has dropped 1 dB; about ten more steady states.</summary>
    OffsetTolerance = 512,

    /// <summary>The common-mode swing at which the gain has dropped 1 dB; several transients.</summary>
    CommonModeTolerance = 1024,

    /// <summary>Total harmonic distortion; a transient.</summary>
    Distortion = 2048,

    /// <summary>Everything that one steady state gives.</summary>
    Basic = Gain | Corners | Noise | Impedance | Rejection | Crosstalk | Loops,

    /// <summary>All small-signal figures.</summary>
    SmallSignal = Basic | Mismatch | Electrodes,

    /// <summary>The figures that drive the amplifier hard.</summary>
    LargeSignal = OffsetTolerance | CommonModeTolerance | Distortion,

    /// <summary>Every figure.</summary>
    All = SmallSignal | LargeSignal,
}
