using System.Numerics;
using System.Runtime.Intrinsics;

namespace Chopsim.Numerics;

/// <summary>
/// Three-stage Radau IIA collocation: order 5, L-stable, with positive weights and its last stage at the step's end.
/// Positions run from 0 to 1 across a step. Each vector holds one number a stage, and zero in its last lane.
/// </summary>
internal static class Radau
{
    public const int Stages = 3;

    private const double Root6 = 2.449489742783178098;

    public const double FirstPosition = (4 - Root6) / 10, SecondPosition = (4 + Root6) / 10;

    public const double FirstWeight = (16 - Root6) / 36, SecondWeight = (16 + Root6) / 36, ThirdWeight = 1.0 / 9;

    private static readonly StageValues[] Series = [.. Enumerable.Range(0, 16).Select(SeriesTerm)];

    public static Vector256<double> Positions => Vector256.Create(FirstPosition, SecondPosition, 1, 0);

    /// <summary>Quadrature weights, exact up to degree 4.</summary>
    public static Vector256<double> Weights => Vector256.Create(FirstWeight, SecondWeight, ThirdWeight, 0);

    // The columns of the inverse Butcher matrix: what each stage's rise above the start adds to the slope at every stage.
    public static Vector256<double> SlopeFromFirst =>
        Vector256.Create(2 + Root6 / 2, -1.2 - 29 * Root6 / 30, -1 + 8 * Root6 / 3, 0);

    public static Vector256<double> SlopeFromSecond =>
        Vector256.Create(-1.2 + 29 * Root6 / 30, 2 - Root6 / 2, -1 - 8 * Root6 / 3, 0);

    public static Vector256<double> SlopeFromThird => Vector256.Create(0.4 - 4 * Root6 / 15, 0.4 + 4 * Root6 / 15, 5, 0);

    /// <summary>What the start value takes from the slope at each stage: the sum of the three columns.</summary>
    public static Vector256<double> SlopeFromStart => SlopeFromFirst + SlopeFromSecond + SlopeFromThird;

    /// <summary>Weights that evaluate the parabola through the stages.</summary>
    public static Vector256<double> Parabola(double position)
    {
        const double a = FirstPosition, b = SecondPosition;
        double fromFirst = position - a, fromSecond = position - b, fromEnd = position - 1;
        return Vector256.Create(
            fromSecond * fromEnd * (1 / ((a - b) * (a - 1))),
            fromFirst * fromEnd * (1 / ((b - a) * (b - 1))),
            fromFirst * fromSecond * (1 / ((1 - a) * (1 - b))),
            0);
    }

    /// <summary>
    /// Weights, on each stage's rise above the start value, that evaluate the cubic through the start and the stages.
    /// </summary>
    public static Vector256<double> Cubic(double position) =>
        Parabola(position) * Vector256.Create(position / FirstPosition, position / SecondPosition, position, 0);

    /// <summary>Weights that give the slope of the parabola through the stages; a central difference is exact for it.</summary>
    public static Vector256<double> ParabolaSlope(double position) => Parabola(position + 0.5) - Parabola(position - 0.5);

    /// <summary>
    /// Weights that give the integral over the step of that parabola times e^(j angle position), for any angle.
    /// </summary>
    public static (Complex First, Complex Second, Complex Third) Oscillatory(double angle)
    {
        const double a = FirstPosition, b = SecondPosition;
        var (constant, linear, square) = Moments(angle);
        return (
            (square - (b + 1) * linear + b * constant) / ((a - b) * (a - 1)),
            (square - (a + 1) * linear + a * constant) / ((b - a) * (b - 1)),
            (square - (a + b) * linear + a * b * constant) / ((1 - a) * (1 - b)));
    }

    /// <summary>
    /// The stage values of the parabola nearest to e^(j angle position), for angles up to about one. Unlike the values
    /// of the exponential itself, they give its exact integral against any parabola.
    /// </summary>
    public static StageLanes NearestParabola(Vector256<double> angle)
    {
        StageLanes sum = default;
        for (int power = Series.Length - 1; power >= 0; power--)
        {
            Lanes Next(in Lanes value, int stage) =>
                new(Vector256.Create(Series[power][stage]) - angle * value.Im, angle * value.Re);
            sum = new StageLanes(Next(sum.First, 0), Next(sum.Second, 1), Next(sum.Third, 2));
        }
        return sum;
    }

    // The integral of sⁿ / n! against each stage's Lagrange polynomial, over that stage's weight.
    private static StageValues SeriesTerm(int power)
    {
        Vector256<double> constant = Parabola(0), linear = ParabolaSlope(0), square = Parabola(1) - constant - linear;
        double factorial = Enumerable.Range(1, power).Aggregate(1.0, (product, k) => product * k);
        return new StageValues(power == 0
            ? Vector256<double>.One
            : (constant / (power + 1) + linear / (power + 2) + square / (power + 3)) / (Weights.WithElement(3, 1) * factorial));
    }

    // The integrals of 1, s and s² times e^(j angle s) over [0, 1]. The closed form cancels badly at small angles.
    private static (Complex, Complex, Complex) Moments(double angle)
    {
        if (Math.Abs(angle) > 0.5)
        {
            Complex end = Complex.FromPolarCoordinates(1, angle), inverse = new(0, -1 / angle);
            Complex first = (end - 1) * inverse, second = (end - first) * inverse;
            return (first, second, (end - 2 * second) * inverse);
        }
        Complex term = 1, constant = 0, linear = 0, square = 0;
        for (int k = 1; Math.Abs(term.Real) + Math.Abs(term.Imaginary) > 1e-17; k++)
        {
            constant += term / k;
            linear += term / (k + 1);
            square += term / (k + 2);
            term *= new Complex(0, angle / k);
        }
        return (constant, linear, square);
    }
}
