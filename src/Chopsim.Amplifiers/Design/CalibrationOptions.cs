using Chopsim.Amplifiers.Bench;
using Chopsim.Analyses;

namespace Chopsim.Amplifiers.Design;

/// <summary>Choices for <see cref="Calibration.Run"/>.</summary>
public sealed record CalibrationOptions
{
    /// <summary>
    /// Terminals, electrode and test frequency. Null reads the deck's card; with no electrode there, a dry one is used.
    /// </summary>
    public AmplifierSetup? Setup { get; init; }

    /// <summary>
    /// The parameters that hold the codes: plus and minus bank of the loop at the pins, then of the loop inside the chopper.
    /// </summary>
    public IReadOnlyList<string> Banks { get; init; } = ["code2p", "code2m", "code3p", "code3m"];

    /// <summary>Codes run from 0 to this.</summary>
    public int LargestCode { get; init; } = 511;

    /// <summary>The amplifier must also be stable with every bank this many codes larger.</summary>
    public double Margin { get; init; } = 0.5;

    /// <summary>
    /// With a value, Ω, codes are chosen as on a test bench: from output amplitudes through this resistor in each lead.
    /// </summary>
    public double? SeriesResistance { get; init; }

    /// <summary>Whether to sweep each loop's code for plotting. It changes no result.</summary>
    public bool Curves { get; init; }

    /// <summary>Threads, progress and cancellation.</summary>
    public SimulationOptions? Simulation { get; init; }
}
