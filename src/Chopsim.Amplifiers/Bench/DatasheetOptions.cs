using Chopsim.Analyses;

namespace Chopsim.Amplifiers.Bench;

/// <summary>Choices for <see cref="Datasheet.Measure"/>.</summary>
public sealed record DatasheetOptions
{
    /// <summary>The amplifier's terminals and test conditions. Null reads the deck's <c>.amplifier</c> cards.</summary>
    public AmplifierSetup? Setup { get; init; }

    /// <summary>The figures to measure. Null takes <see cref="Datasheet.DefaultGroups"/>.</summary>
    public FigureGroups? Groups { get; init; }

    /// <summary>Whether to sweep gain, noise and impedance densely enough to plot. It changes no figure.</summary>
    public bool Curves { get; init; }

    /// <summary>Threads, progress and cancellation.</summary>
    public SimulationOptions? Simulation { get; init; }

    /// <summary>A steady state to start from, such as that of the nominal deck's datasheet.</summary>
    public SteadyState? Guess { get; init; }

    /// <summary>A Monte Carlo sample is not taken for symmetric, and a doubtful CMRR or PSRR is always refined.</summary>
    internal bool IsSample { get; init; }

    /// <summary>Saves the time of the other channels, where only the first one's figures will be read.</summary>
    internal bool FirstChannelOnly { get; init; }
}
