using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Variation;

/// <summary>Where a figure's spread comes from.</summary>
public enum SpreadMethod
{
    /// <summary>There is none: the sample chips contradict the first-order model, and are too few to stand alone.</summary>
    None,

    /// <summary>The sensitivities to every draw, which the sample chips confirm.</summary>
    FirstOrder,

    /// <summary>The sample chips alone. They give no three-sigma chip and no causes.</summary>
    Samples,

    /// <summary>Neither route finds a change that the bench would resolve.</summary>
    Unmoved,
}

/// <summary>How one figure varies from chip to chip, in the figure's unit.</summary>
public sealed class FigureSpread
{
    internal FigureSpread(FigureDefinition figure, SpreadMethod method, IReadOnlyList<double> sampleChips) =>
        (Figure, Method, SampleChips) = (figure, method, sampleChips);

    /// <summary>Its row of the table.</summary>
    public FigureDefinition Figure { get; }

    /// <summary>How it was found, which decides what is known.</summary>
    public SpreadMethod Method { get; }

    /// <summary>Its value in each chip that was simulated in full.</summary>
    public IReadOnlyList<double> SampleChips { get; }

    /// <summary>
    /// The root mean square over chips, nominal value included. For a figure in dB it is that of the ratio behind it: a
    /// rejection's is the gain over the rms of the unwanted gain.
    /// </summary>
    public double? Rms { get; internal init; }

    /// <summary>The standard deviation over chips.</summary>
    public double? Sigma { get; internal init; }

    /// <summary>What 99.73 % of chips do better than. For the gain, the lower end of the range that holds as many.</summary>
    public double? Worst { get; internal init; }

    /// <summary>The devices behind it, largest first.</summary>
    public IReadOnlyList<SpreadShare> Devices { get; internal init; } = [];

    /// <summary>The same, with each matched pair as one.</summary>
    public IReadOnlyList<SpreadShare> Pairs { get; internal init; } = [];
}

/// <summary>A device's part in a figure's variance.</summary>
public sealed class SpreadShare
{
    internal SpreadShare(string name, double share, bool shrinksWithArea) =>
        (Name, Share, ShrinksWithArea) = (name, share, shrinksWithArea);

    /// <summary>Such as <c>x1.xm1</c>; a pair is written like <c>x1.{xm1,xm2}</c>.</summary>
    public string Name { get; }

    /// <summary>From 0 to 1.</summary>
    public double Share { get; }

    /// <summary>Whether it is a transistor, whose variance falls in proportion to its area (Pelgrom's law).</summary>
    public bool ShrinksWithArea { get; }
}
