using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Catalog.Papers;

/// <summary>A number that a paper reports.</summary>
/// <param name="Name">The datasheet figure that it is compared with.</param>
/// <param name="Value">In that figure's unit.</param>
/// <param name="Condition">What tells it from the paper's other values of that figure.</param>
/// <param name="Variant">The parameter settings that give this condition.</param>
internal sealed record PublishedFigure(string Name, double Value, string Condition = "", string Variant = "")
{
    private static readonly FigureDefinition[] AimedAt =
    [
        FigureTable.Noise, FigureTable.NoiseDensity, FigureTable.Nef, FigureTable.Highpass, FigureTable.Lowpass,
        FigureTable.InputImpedance, FigureTable.SupplyCurrent, FigureTable.Power,
    ];

    // In every deck these are a ratio of the paper's components, or a sum of its currents.
    private static readonly FigureDefinition[] AlwaysByConstruction =
        [FigureTable.Gain, FigureTable.SupplyCurrent, FigureTable.Power, FigureTable.ElectrodeOffset];

    public PublishedFigure(FigureDefinition figure, double value, string condition = "", string variant = "")
        : this(figure.Key, value, condition, variant) { }

    /// <summary>The deck parameter that was chosen to meet it, if any.</summary>
    public string? FittedBy { get; init; }

    /// <summary>The parameter that decides it and that the paper does not give, if any.</summary>
    public string? Assumes { get; init; }

    /// <summary>Whether it follows at once from the paper's component values, so that meeting it shows little.</summary>
    public bool IsByConstruction { get; init; } = IsAmong(AlwaysByConstruction, Name);

    /// <summary>Why the simulation differs, or what to know in comparing them.</summary>
    public string Note { get; init; } = "";

    /// <summary>False for a variant that only tests a reading of the paper.</summary>
    public bool IsTheDesignAsBuilt { get; init; } = true;

    /// <summary>For a quantity that no datasheet lists: its label and unit, and how to read it.</summary>
    public (string Label, string Unit, Func<Datasheet, double?> Read)? Reader { get; init; }

    public FigureGroups Group => FigureTable.Find(Name)?.Group ?? FigureGroups.None;

    /// <summary>
    /// The difference aimed for: 0.7 dB of gain; 15 % of noise, bandwidth, impedance and power; none for the rest.
    /// </summary>
    public double? Aim => Name == FigureTable.Gain.Key ? 0.7 : IsAmong(AimedAt, Name) ? 0.15 : null;

    /// <summary>
    /// Whether a setup measures this figure under the same conditions as the deck's own, which are the paper's.
    /// </summary>
    public bool HoldsUnder(AmplifierSetup own, AmplifierSetup other) => Group switch
    {
        FigureGroups.Noise => (own.Band, own.DensityFrequency) == (other.Band, other.DensityFrequency),
        FigureGroups.Impedance => own.ImpedanceFrequency == other.ImpedanceFrequency,
        FigureGroups.Crosstalk => own.CrosstalkFrequency == other.CrosstalkFrequency,
        FigureGroups.CommonModeTolerance => own.CommonModeFrequency == other.CommonModeFrequency,
        FigureGroups.Distortion =>
            (own.DistortionFrequency, own.DistortionInput) == (other.DistortionFrequency, other.DistortionInput),
        _ => true,
    };

    private static bool IsAmong(FigureDefinition[] figures, string name) => Array.Exists(figures, figure => figure.Key == name);
}
