using System.Globalization;

namespace Chopsim.Amplifiers.Design.Flows;

/// <summary>
/// A parameter that the optimiser varies. Its coordinate is its logarithm, or linear where its range reaches zero.
/// </summary>
internal sealed record Variable(ParameterRange Range, string Unit, double First)
{
    private const double LinearSpan = 2;

    public string Name => Range.Name;

    public double Low => Coordinate(Range.Low);

    public double High => Coordinate(Range.High);

    /// <summary>To four digits, as it will stand in the deck.</summary>
    public static double Round(double value) =>
        double.Parse(value.ToString("e3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public double Coordinate(double value) => Range.Low > 0
        ? Math.Log(Clamp(value))
        : LinearSpan * (Clamp(value) - Range.Low) / (Range.High - Range.Low);

    public double Value(double coordinate) =>
        Clamp(Round(Range.Low > 0 ? Math.Exp(coordinate) : double.Lerp(Range.Low, Range.High, coordinate / LinearSpan)));

    private double Clamp(double value) => Math.Clamp(value, Range.Low, Range.High);
}
