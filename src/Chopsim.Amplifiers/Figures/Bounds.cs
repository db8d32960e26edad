namespace Chopsim.Amplifiers.Bench;

/// <summary>The interval in which a figure lies, where the bench could not give it a value. Either end may be infinite.</summary>
internal readonly record struct Bounds(double Least, double Most)
{
    public static Bounds Infinite => Exactly(double.PositiveInfinity);

    public static Bounds Exactly(double value) => new(value, value);

    public static Bounds Above(double least) => new(least, double.PositiveInfinity);

    public static Bounds Below(double most) => new(double.NegativeInfinity, most);
}
