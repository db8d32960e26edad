using Chopsim.Netlists.Expressions;

namespace Chopsim.Devices.Behavioural;

/// <summary>
/// Operators with their derivatives. Newton's method passes through states that no circuit reaches, so each function is
/// continued beyond its domain with finite values.
/// </summary>
internal static class Slopes
{
    /// <summary>Past this argument an exponential goes on as a straight line.</summary>
    public const double LargestExponent = 230;

    private const double NearZero = 1e-32;
    private const double LargestHyperbolic = 700;

    public static Cell Apply(Operator op, double a, double b)
    {
        switch (op)
        {
            case Operator.Add:
                return Of(a + b, 1, 1);
            case Operator.Subtract:
                return Of(a - b, 1, -1);
            case Operator.Multiply:
                return Of(a * b, b, a);
            case Operator.Divide:
                double inverse = 1 / (b == 0 ? NearZero : b);
                return Of(a * inverse, inverse, -a * inverse * inverse);
            case Operator.Min or Operator.Max:
                return a < b == (op == Operator.Min) ? Of(a, 1) : Of(b, 0, 1);
            case Operator.Power or Operator.SignedPower:
                return Power(op, a, b);
            case Operator.Atan2:
                double radius = Math.Max(a * a + b * b, NearZero);
                return Of(Math.Atan2(a, b), b / radius, -a / radius);
            case Operator.Exp:
                double slope = Math.Exp(Math.Min(a, LargestExponent));
                return Of(slope * (1 + Math.Max(a - LargestExponent, 0)), slope);
            default:
                return OfOne(op, a, b);
        }
    }

    public static Cell Interpolate(double[] xs, double[] ys, double x)
    {
        int found = Array.BinarySearch(xs, x), k = Math.Clamp(found >= 0 ? found : ~found - 1, 0, xs.Length - 2);
        double slope = (ys[k + 1] - ys[k]) / (xs[k + 1] - xs[k]);
        return Of(ys[k] + slope * (x - xs[k]), slope);
    }

    private static Cell OfOne(Operator op, double argument, double b)
    {
        double a = op switch
        {
            Operator.Sqrt => Math.Max(argument, 0),
            Operator.Log or Operator.Log10 => Math.Max(argument, NearZero),
            Operator.Asin or Operator.Acos => Math.Clamp(argument, -1, 1),
            Operator.Atanh => Math.Clamp(argument, -1 + 1e-16, 1 - 1e-16),
            Operator.Acosh => Math.Max(argument, 1),
            Operator.Sinh or Operator.Cosh => Math.Clamp(argument, -LargestHyperbolic, LargestHyperbolic),
            _ => argument,
        };
        double value = Operators.Apply(op, a, b);
        double slope = op switch
        {
            Operator.Negate => -1,
            Operator.Abs => a < 0 ? -1 : 1,
            Operator.Sqrt => 0.5 / value,
            Operator.Log => 1 / a,
            Operator.Log10 => 1 / (a * Math.Log(10)),
            Operator.Sin => Math.Cos(a),
            Operator.Cos => -Math.Sin(a),
            Operator.Tan => 1 + value * value,
            Operator.Asin => 1 / Math.Sqrt(1 - a * a),
            Operator.Acos => -1 / Math.Sqrt(1 - a * a),
            Operator.Atan => 1 / (1 + a * a),
            Operator.Sinh => Math.Cosh(a),
            Operator.Cosh => Math.Sinh(a),
            Operator.Tanh => Math.Abs(a) < 5 ? 1 - value * value : 4 / (2 + 2 * Math.Cosh(2 * a)),
            Operator.Asinh => 1 / Math.Sqrt(a * a + 1),
            Operator.Acosh => 1 / Math.Sqrt(a * a - 1),
            Operator.Atanh => 1 / (1 - a * a),
            // Logic, and comparisons and rounding of values that only discrete states change.
            _ => 0,
        };
        return Of(value, a == argument && double.IsFinite(slope) ? slope : 0);
    }

    private static Cell Power(Operator op, double a, double b)
    {
        if (b == 2 && op == Operator.Power)
            return Of(a * a, 2 * a, a == 0 ? 0 : a * a * Math.Log(Math.Abs(a)));
        if (a == 0 && b >= 0)
            return Of(b == 0 ? 1 : 0, b == 1 ? 1 : 0);
        a = a == 0 ? NearZero : a;
        double value = Operators.Apply(op, a, b);
        return Of(value, b * value / a, value * Math.Log(Math.Abs(a)));
    }

    private static Cell Of(double value, double byA, double byB = 0) => new() { Value = value, ByA = byA, ByB = byB };
}
