using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog.ClosedForms;
using Chopsim.Amplifiers.Diagrams;
using Chopsim.Amplifiers.Figures;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Catalog.Papers;

/// <summary>What a paper says about one amplifier. Nothing here takes part in simulating it.</summary>
internal abstract class Paper
{
    protected const string MismatchNote =
        "Set by mismatch, which the paper does not give; simulated with one element 0.1 % high and the deck's duty error.";

    protected const string OffsetNote =
        "The gain holds past the servo's range until the rest of the offset has used up the output's swing.";

    protected const string DistortionNote = "The blocks have only the smooth current and swing limits of an ideal stage.";

    public abstract string Name { get; }

    public abstract string Summary { get; }

    public abstract string Source { get; }

    public abstract IReadOnlyList<PublishedFigure> Figures { get; }

    public virtual IReadOnlyList<PaperCurve> Curves => [];

    /// <summary>The closed forms at a deck's parameters.</summary>
    public abstract Dictionary<FigureDefinition, double> Estimate(IReadOnlyDictionary<string, double> p, AmplifierSetup setup);

    public abstract Diagram Diagram(IReadOnlyDictionary<string, double> p);

    protected static double Decibels(double ratio) => 20 * Math.Log10(ratio);

    protected static double Ratio(double decibels) => Math.Pow(10, decibels / 20);

    protected static double Square(double x) => x * x;

    protected static Part Capacitor(string name, double farads) => Part.Capacitor($"{name} {Show(farads, "F")}");

    protected static string Show(double value, string unit) => Engineering.Brief(value, unit);

    /// <summary>The figures that follow from an input-referred density and from what the amplifier draws.</summary>
    protected static Dictionary<FigureDefinition, double> NoiseAndPower(
        Func<double, double> density, double current, double power, AmplifierSetup setup)
    {
        var (low, high) = setup.Band;
        double rms = ChopperForms.Rms(density, low, high), channels = setup.Channels.Count;
        return new()
        {
            [FigureTable.Noise] = rms,
            [FigureTable.NoiseDensity] = Math.Sqrt(density(setup.DensityFrequency ?? setup.InBand(100))),
            [FigureTable.SupplyCurrent] = current,
            [FigureTable.Power] = power,
            [FigureTable.Nef] = ChopperForms.Nef(rms, current / channels, high - low),
            [FigureTable.Pef] = ChopperForms.Pef(rms, power / channels, high - low),
        };
    }
}
