using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;

namespace Chopsim.Amplifiers.Variation;

/// <summary>
/// What a <see cref="Sweep"/> covers: every combination of the axes' values is a point, and each point gets the samples.
/// </summary>
public sealed record SweepPlan
{
    /// <summary>The most runs in one sweep, nominal ones included.</summary>
    public const int MostRuns = 1_000_000;

    /// <summary>The most points in one sweep.</summary>
    public const int MostPoints = 10_000;

    /// <summary>
    /// Process corners such as <c>ss</c>, <c>tt</c> or <c>ff+res_ss</c>. Empty keeps the deck's library sections.
    /// </summary>
    public IReadOnlyList<string> Corners { get; init; } = [];

    /// <summary>Values of top-level parameters or of elements. The last axis changes fastest.</summary>
    public IReadOnlyList<GridAxis> Grid { get; init; } = [];

    /// <summary>Factors on every supply's voltage.</summary>
    public IReadOnlyList<double> SupplyScales { get; init; } = [];

    /// <summary>°C.</summary>
    public IReadOnlyList<double> Temperatures { get; init; } = [];

    /// <summary>Monte Carlo samples at each point, besides its nominal run.</summary>
    public int Samples { get; init; }

    /// <summary>With a sample's number, decides all its draws.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// The library statistics to switch on. Null takes mismatch, and process too unless the deck is at a corner.
    /// </summary>
    public VariationKinds? Vary { get; init; }

    /// <summary>Normal variation of parameters and elements that have none of their own.</summary>
    public IReadOnlyList<Spread> Spreads { get; init; } = [];

    /// <summary>Parameters that the caller has set. Where one is a library's switch, it keeps its value.</summary>
    public IReadOnlyCollection<string> FixedParameters { get; init; } = [];

    /// <summary>What each run measures.</summary>
    public FigureGroups Figures { get; init; } = FigureGroups.Gain | FigureGroups.Noise | FigureGroups.Rejection;

    /// <summary>Keys of the <c>.amplifier</c> card that replace the deck's, as for <see cref="AmplifierSetup.Read"/>.</summary>
    public IReadOnlyDictionary<string, string> Conditions { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// Adds its figures and its conditions. Its limits are applied afterwards, by <see cref="SweepCompliance"/>.
    /// </summary>
    public Specification? Specification { get; init; }
}

/// <summary>The values of one parameter or element.</summary>
/// <param name="Name">A top-level parameter or, where there is none of that name, an element.</param>
/// <param name="Values">In SI units.</param>
public sealed record GridAxis(string Name, IReadOnlyList<double> Values);

/// <summary>A normal variation about the deck's value.</summary>
/// <param name="Name">
/// A top-level parameter, drawn once a sample; or elements, drawn once each, with <c>*</c> and <c>?</c> as wildcards.
/// </param>
/// <param name="Deviation">The standard deviation.</param>
/// <param name="IsRelative">Whether the deviation is a fraction of the value.</param>
public sealed record Spread(string Name, double Deviation, bool IsRelative);

/// <summary>The statistics that a model library can switch on.</summary>
[Flags]
public enum VariationKinds
{
    /// <summary>Neither. Spreads, and the random functions that the deck itself calls, still vary.</summary>
    None = 0,

    /// <summary>Local variation, drawn once an instance.</summary>
    Mismatch = 1,

    /// <summary>Global variation, drawn once a sample.</summary>
    Process = 2,
}
