using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Bench;

/// <summary>How a deck is an amplifier, and the conditions under which it is measured. Frequencies are in Hz.</summary>
public sealed record AmplifierSetup
{
    /// <summary>The signal paths. The first is the one measured; the others add crosstalk and gain mismatch.</summary>
    public required IReadOnlyList<Channel> Channels { get; init; }

    /// <summary>The voltage sources that power the amplifier.</summary>
    public IReadOnlyList<string> Supplies { get; init; } = [];

    /// <summary>The signal band, over which noise is integrated and in which the gain is read.</summary>
    public (double Low, double High) Band { get; init; } = (1, 100);

    /// <summary>The inputs' common-mode level, V. Null keeps the deck's own.</summary>
    public double? CommonModeLevel { get; init; }

    /// <summary>Where input impedance and signal loss are read.</summary>
    public double ImpedanceFrequency { get; init; } = 10;

    /// <summary>Where noise density is read. Null takes the point of the band nearest 100 Hz.</summary>
    public double? DensityFrequency { get; init; }

    /// <summary>Where CMRR and PSRR are read. Null takes the point of the band nearest 50 Hz.</summary>
    public double? RejectionFrequency { get; init; }

    /// <summary>Where crosstalk and gain mismatch are read. Null takes the point of the band nearest 100 Hz.</summary>
    public double? CrosstalkFrequency { get; init; }

    /// <summary>The tone for THD. Null takes the top of the band's flat part, and at most 1/20 of the clock.</summary>
    public double? DistortionFrequency { get; init; }

    /// <summary>The differential input for THD, V peak to peak.</summary>
    public double DistortionInput { get; init; } = 2e-3;

    /// <summary>The tone for common-mode tolerance. Null takes 1/20 of the clock, or less if twice that would not pass.</summary>
    public double? CommonModeFrequency { get; init; }

    /// <summary>
    /// The electrode for system CMRR and signal loss. An amplifier counts as stable only if it is stable behind the electrode
    /// named here. Null measures those figures with <see cref="Electrode.Dry"/>.
    /// </summary>
    public Electrode? Electrode { get; init; }

    /// <summary>The difference of the two electrodes' impedances, as a fraction of their mean.</summary>
    public double ElectrodeImbalance { get; init; } = 0.2;

    /// <summary>The elements raised for rejection under mismatch. Empty takes the first of every equal R, C and G pair.</summary>
    public IReadOnlyList<string> MismatchedElements { get; init; } = [];

    /// <summary>The fraction by which those elements are raised.</summary>
    public double Mismatch { get; init; } = 1e-3;

    /// <summary>
    /// A resistance in series with the positive input, Ω, as a further part of that mismatch. Null takes 1 kΩ where no
    /// elements are named, and none where some are.
    /// </summary>
    public double? SourceImbalance { get; init; }

    /// <summary>The loops whose margins are measured.</summary>
    public IReadOnlyList<FeedbackLoop> Loops { get; init; } = [];

    /// <summary>Reads a deck's <c>.amplifier</c> cards.</summary>
    /// <param name="deck">The deck.</param>
    /// <param name="overrides">
    /// Keys and values, as the card spells them, that replace the first card's or stand in for it.
    /// </param>
    /// <exception cref="InputException">A key, name or value is wrong, or nothing names the input and output.</exception>
    public static AmplifierSetup Read(Deck deck, IReadOnlyDictionary<string, string>? overrides = null) =>
        Wiring.SetupReader.Read(deck, overrides ?? new Dictionary<string, string>());

    internal double InBand(double frequency) => Math.Clamp(frequency, Band.Low, Band.High);
}
