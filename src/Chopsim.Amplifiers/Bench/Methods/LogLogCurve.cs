using MathNet.Numerics;
using MathNet.Numerics.Integration;
using MathNet.Numerics.RootFinding;

namespace Chopsim.Amplifiers.Bench.Methods;

/// <summary>
/// A positive quantity between its sweep points: ln(value) as a local polynomial in ln(frequency). Power laws are exact, and a
/// first-order corner sampled four times a decade is good to about 0.1 %.
/// </summary>
internal sealed class LogLogCurve(IReadOnlyList<double> frequencies, IEnumerable<double> values)
{
    private const int Points = 6;

    private readonly double[] x = [.. frequencies.Select(frequency => Math.Log(frequency))];
    private readonly double[] y = [.. values.Select(value => Math.Log(Math.Max(value, 1e-300)))];

    public int Intervals => x.Length - 1;

    /// <summary>
    /// Frequencies spaced evenly in the logarithm, with both ends and at least <paramref name="fewest"/> intervals.
    /// </summary>
    public static double[] Grid(double low, double high, double perDecade, int fewest = 1)
    {
        int intervals = Math.Max(fewest, (int)Math.Ceiling(Math.Log10(high / low) * perDecade - 1e-9));
        return [low, .. Generate.LogSpaced(intervals + 1, Math.Log10(low), Math.Log10(high))[1..^1], high];
    }

    public double Middle(int interval) => Math.Exp((x[interval] + x[interval + 1]) / 2);

    /// <summary>An estimate, on the safe side, of the relative error in an interval.</summary>
    public double Error(int interval)
    {
        double middle = (x[interval] + x[interval + 1]) / 2;
        return Math.Abs(Polynomial(interval, middle, Points) - Polynomial(interval, middle, Math.Min(Points, x.Length) - 2));
    }

    /// <summary>The integral over frequency across an interval, or with one of its ends moved.</summary>
    public double Integral(int interval, double? from = null, double? to = null) => GaussLegendreRule.Integrate(
        u => Math.Exp(Bounded(interval, u) + u),
        from is { } start ? Math.Log(start) : x[interval], to is { } end ? Math.Log(end) : x[interval + 1], 4);

    /// <summary>The frequency and value of the highest point in an interval.</summary>
    public (double Frequency, double Value) Peak(int interval)
    {
        double best = Generate.LinearSpaced(17, x[interval], x[interval + 1]).MaxBy(u => Bounded(interval, u));
        return (Math.Exp(best), Math.Exp(Bounded(interval, best)));
    }

    /// <summary>
    /// The most that the quantity may reach in an interval, given the curve's error, which vanishes at the ends.
    /// </summary>
    public double Ceiling(int interval)
    {
        double error = Error(interval);
        return Math.Exp(Generate.LinearSpaced(17, 0, 1)
            .Max(t => Bounded(interval, double.Lerp(x[interval], x[interval + 1], t)) + 4 * t * (1 - t) * error));
    }

    /// <summary>The relative error in a crossing's frequency, where the values may be out by a further fraction.</summary>
    public double CrossingError(int interval, double valueError) =>
        (Error(interval) + valueError) * (x[interval + 1] - x[interval]) / Math.Abs(y[interval + 1] - y[interval]);

    /// <summary>Where the curve passes a level that lies between an interval's end values.</summary>
    public double Crossing(int interval, double level) =>
        Bisection.TryFindRoot(u => Bounded(interval, u) - Math.Log(level), x[interval], x[interval + 1], 1e-10, 100,
            out double root)
            ? Math.Exp(root)
            : Middle(interval);

    // A notch among the points would make the polynomial swing far out between the others.
    private double Bounded(int interval, double at) => Math.Clamp(Polynomial(interval, at, Points),
        Math.Min(y[interval], y[interval + 1]) - 0.5, Math.Max(y[interval], y[interval + 1]) + 0.5);

    /// <summary>Lagrange's polynomial through the points nearest an interval.</summary>
    private double Polynomial(int interval, double at, int count)
    {
        count = Math.Clamp(count, 2, x.Length);
        int first = Math.Clamp(interval + 1 - count / 2, 0, x.Length - count);
        double sum = 0;
        for (int i = first; i < first + count; i++)
        {
            double term = y[i] - y[interval];
            for (int j = first; j < first + count; j++)
                term *= j == i ? 1 : (at - x[j]) / (x[i] - x[j]);
            sum += term;
        }
        return y[interval] + sum;
    }
}
