namespace Chopsim.Numerics.Duals;

/// <summary>One value with its derivatives by two variables x and y, for devices too few to fill vectors.</summary>
internal readonly record struct ScalarDual(double Value, double Dx, double Dy)
{
    public static ScalarDual X(double value) => new(value, 1, 0);

    public static ScalarDual Y(double value) => new(value, 0, 1);

    public static implicit operator ScalarDual(double constant) => new(constant, 0, 0);

    public static ScalarDual operator -(ScalarDual a) => new(-a.Value, -a.Dx, -a.Dy);

    public static ScalarDual operator +(ScalarDual a, ScalarDual b) => new(a.Value + b.Value, a.Dx + b.Dx, a.Dy + b.Dy);

    public static ScalarDual operator -(ScalarDual a, ScalarDual b) => new(a.Value - b.Value, a.Dx - b.Dx, a.Dy - b.Dy);

    public static ScalarDual operator *(double a, ScalarDual b) => b.Chain(a * b.Value, a);

    public static ScalarDual operator *(ScalarDual a, ScalarDual b) =>
        new(a.Value * b.Value, a.Dx * b.Value + a.Value * b.Dx, a.Dy * b.Value + a.Value * b.Dy);

    public static ScalarDual operator /(ScalarDual a, double b) => 1 / b * a;

    public static ScalarDual operator /(ScalarDual a, ScalarDual b)
    {
        double inverse = 1 / b.Value, quotient = a.Value * inverse;
        return new(quotient, (a.Dx - quotient * b.Dx) * inverse, (a.Dy - quotient * b.Dy) * inverse);
    }

    /// <summary>The exponential, continued along its tangent above 100 so that it never overflows.</summary>
    public static ScalarDual Exp(ScalarDual x)
    {
        double limited = Math.Clamp(x.Value, -300, 100), power = Math.Exp(limited);
        return x.Chain(x.Value > limited ? power * (1 + x.Value - limited) : power, power);
    }

    public static ScalarDual Sqrt(ScalarDual x)
    {
        double root = Math.Sqrt(x.Value);
        return x.Chain(root, 0.5 / root);
    }

    /// <summary>A power of a positive value.</summary>
    public static ScalarDual Pow(ScalarDual x, double exponent)
    {
        double power = Math.Pow(x.Value, exponent);
        return x.Chain(power, exponent * power / x.Value);
    }

    public static ScalarDual Tan(ScalarDual x)
    {
        double tangent = Math.Tan(x.Value);
        return x.Chain(tangent, 1 + tangent * tangent);
    }

    public static ScalarDual Max(ScalarDual x, double least) => x.Value > least ? x : least;

    private ScalarDual Chain(double value, double slope) => new(value, slope * Dx, slope * Dy);
}
