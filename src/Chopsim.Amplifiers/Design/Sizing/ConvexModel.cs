using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Chopsim.Amplifiers.Design.Sizing;

/// <summary>
/// A logarithm as a function of steps in the variables' logarithms. Circuit figures are nearly products of powers, so a plane
/// fits far; a sum, such as power or noise squared, also bends by an amount that follows from each part's share.
/// </summary>
internal sealed class Response(double[] slopes, double exponent)
{
    private readonly double[] bends =
        [.. slopes.Select(slope => exponent == 0 ? 0 : Math.Abs(slope) * Math.Max(0, 1 - exponent * Math.Abs(slope)))];

    public double Change(IList<double> step) => slopes.Select((slope, j) => step[j] * (slope + bends[j] * step[j] / 2)).Sum();

    public double Slope(IList<double> step, int variable) => slopes[variable] + bends[variable] * step[variable];
}

/// <summary>Power and every goal near one design: a convex problem, which L-BFGS-B solves without simulating.</summary>
/// <param name="Power">The objective.</param>
/// <param name="Goals">The constraints.</param>
/// <param name="Weights">The cost of a unit of each constraint's excess; zero leaves it out.</param>
internal sealed record ConvexModel(Response Power, Response[] Goals, double[] Weights)
{
    /// <summary>Keeps a variable on which nothing depends where it is.</summary>
    private const double Inertia = 0.01;

    /// <summary>The penalty's corner is rounded over each width in turn, so that every solve starts near its answer.</summary>
    private static readonly double[] Widths = [0.1, 0.02, 0.004, 0.001];

    /// <summary>The step within a box that least costs power and penalty, from a design with these excesses.</summary>
    public double[] BestStep(double[] excesses, double[] low, double[] high)
    {
        Vector<double> best = Vector<double>.Build.Dense(low.Length);
        if (low.Length == 0)
            return [];
        Vector<double> from = Vector<double>.Build.Dense(low.Length, j => Math.Min(low[j], 0) - 1e-12);
        Vector<double> to = Vector<double>.Build.Dense(low.Length, j => Math.Max(high[j], 0) + 1e-12);
        foreach (double width in Widths)
        {
            double least = double.PositiveInfinity;
            try
            {
                new BfgsBMinimizer(1e-6, 1e-9, 1e-12, 300).FindMinimum(ObjectiveFunction.Gradient(trial =>
                {
                    Vector<double> step = trial.PointwiseMaximum(from).PointwiseMinimum(to);
                    var cost = Smooth(step, excesses, width);
                    if (cost.Value < least)
                        (least, best) = (cost.Value, step);
                    return cost;
                }), from, to, best.Clone());
            }
            catch (Exception stalled) when (
                stalled is OptimizationException or ArgumentException or MathNet.Numerics.NonConvergenceException)
            {
                // The line search gives up once rounding hides the descent; the best point seen stands.
            }
        }
        return [.. best];
    }

    public double Shortfall(double[] excesses, double[] step) =>
        Goals.Select((goal, i) => Weights[i] * Math.Max(0, excesses[i] + goal.Change(step))).Sum();

    private (double Value, Vector<double> Gradient) Smooth(Vector<double> step, double[] excesses, double width)
    {
        double value = Power.Change(step) + Inertia * step.DotProduct(step) / 2;
        var gradient = Vector<double>.Build.Dense(step.Count, j => Power.Slope(step, j) + Inertia * step[j]);
        foreach (var (i, goal) in Goals.Index())
        {
            double excess = (excesses[i] + goal.Change(step)) / width, weight = Trial.Penalty * Weights[i];
            value += weight * width * (Math.Max(excess, 0) + Math.Log(1 + Math.Exp(-Math.Abs(excess))));
            for (int j = 0; j < step.Count; j++)
                gradient[j] += weight * goal.Slope(step, j) / (1 + Math.Exp(-excess));
        }
        return (value, gradient);
    }
}
