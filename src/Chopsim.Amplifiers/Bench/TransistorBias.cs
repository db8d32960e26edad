namespace Chopsim.Amplifiers.Bench;

/// <summary>How a transistor spends the period.</summary>
public enum TransistorRegion
{
    /// <summary>It carries a bias current and stays saturated.</summary>
    Saturated,

    /// <summary>It carries a bias current and is saturated for only part of the period.</summary>
    LeavesSaturation,

    /// <summary>It carries a bias current and is never saturated.</summary>
    Triode,

    /// <summary>Its gate swings widely: a switch, or logic.</summary>
    Switching,

    /// <summary>It carries next to no current: a pseudo-resistor, a capacitor, or a switch at rest.</summary>
    Idle,
}

/// <summary>
/// A MOS transistor's operating point, averaged over the period. Signs are an NMOS's; parallel copies count together.
/// </summary>
public sealed record TransistorBias
{
    /// <summary>The element's full name.</summary>
    public required string Name { get; init; }

    /// <summary>Where it works.</summary>
    public required TransistorRegion Region { get; init; }

    /// <summary>The fraction of the period in which |Vds| exceeds both Vdsat and three thermal voltages.</summary>
    public required double SaturatedFraction { get; init; }

    /// <summary>The channel current's magnitude, A.</summary>
    public required double Current { get; init; }

    /// <summary>Transconductance, S.</summary>
    public required double Gm { get; init; }

    /// <summary>Output conductance, S.</summary>
    public required double Gds { get; init; }

    /// <summary>From the gate to the lower end of the channel, V.</summary>
    public required double Vgs { get; init; }

    /// <summary>The magnitude of the voltage along the channel, V.</summary>
    public required double Vds { get; init; }

    /// <summary>The model's saturation voltage, V.</summary>
    public required double Vdsat { get; init; }

    /// <summary>Gates and diffusions, m².</summary>
    public required double Area { get; init; }

    /// <summary>
    /// The model's white noise over the least that physics allows, 2kT (gm + gmb + 2 gds): shot noise in weak inversion,
    /// and 4kT/R in a closed switch. Below one, the model flatters the circuit.
    /// </summary>
    public required double NoiseOverLimit { get; init; }
}
