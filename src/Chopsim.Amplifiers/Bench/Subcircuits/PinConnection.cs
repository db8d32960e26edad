namespace Chopsim.Amplifiers.Bench;

/// <summary>What is connected between a subcircuit's pin and ground.</summary>
public abstract record PinConnection
{
    private PinConnection() { }

    /// <summary>A constant voltage, V.</summary>
    public sealed record Voltage(double Volts) : PinConnection;

    /// <summary>A constant current into the pin, A.</summary>
    public sealed record Current(double Amperes) : PinConnection;

    /// <summary>A voltage written as on a V line, such as <c>pwl(0 1.8 1u 1.8 1.1u 0)</c> for a reset.</summary>
    public sealed record Waveform(string Text) : PinConnection;

    /// <summary>A capacitor, F. It may also load an output.</summary>
    public sealed record Load(double Farads) : PinConnection;

    /// <summary>Nothing, on purpose, as for a test pin.</summary>
    public sealed record Open : PinConnection;

    /// <summary>A square wave of that frequency, Hz.</summary>
    public sealed record Clock(double Frequency) : PinConnection
    {
        /// <summary>Where in the period it starts to rise, degrees.</summary>
        public double Phase { get; init; }

        /// <summary>The share of the period between the middles of its rising and falling edges.</summary>
        public double Duty { get; init; } = 0.5;

        /// <summary>Whether high and low change places, as for the PMOS of a transmission gate.</summary>
        public bool Inverted { get; init; }

        /// <summary>The high level, V. Null follows the highest pin voltage.</summary>
        public double? High { get; init; }

        /// <summary>The low level, V. Null follows the lowest pin voltage, or ground if that is lower.</summary>
        public double? Low { get; init; }

        /// <summary>Rise and fall time, s. Null takes 1 ns, or a hundredth of the period if that is shorter.</summary>
        public double? Edge { get; init; }
    }
}
