using Chopsim.Analyses.Static;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Devices.Waveforms;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.Shooting;

/// <summary>
/// A short transient in which resets, enables and supply ramps act once, in their order. A steady state holds them at their
/// last level, but they decide which of several it is: the token in a ring counter, or the phase between two dividers.
/// </summary>
internal static class PowerUp
{
    /// <summary>
    /// Longer waits between edges are cut by whole periods to about this many, which a synchronous reset needs.
    /// </summary>
    private const int PeriodsBetweenEdges = 3;

    private const double ShortestEdge = 1e-6;

    /// <summary>The state after the power-up, at <paramref name="time"/> plus whole periods; null if there is none.</summary>
    public static CircuitState? Run(Equations equations, ClockPlan clocks, double time)
    {
        if (clocks.StartUps.Count == 0 || (equations.Context.IsLinear && equations.Circuit.DiscreteStates.Count == 0))
            return null;
        double period = clocks.Period, cycle = clocks.ShortestCycle;
        Dictionary<double,
            double> shortened = Shorten(clocks.StartUps.Values.SelectMany(points => points).Select(p => p.Time), period);
        Excitation excitation = clocks.Excitation.With(equations.Circuit, source =>
            clocks.StartUps.TryGetValue(source.Name, out var points) ? Lines(points, shortened, ShortestEdge * cycle) : null);
        double end = time + period * (Math.Ceiling(shortened.Values.Max() / period) + 1);
        try
        {
            var integrator = new Integrator(equations with { Excitation = excitation },
                new StepPolicy(cycle / 8, 6, 1e-9 * cycle, TracksSensitivity: false), new Factoriser(equations.Circuit.Pattern));
            double start = Math.BitDecrement(shortened.Values.Min()) - ShortestEdge * cycle;
            integrator.Start(start, new OperatingPointSolver(equations.Context).Approximate(excitation, start),
                ShortestEdge * cycle, consistent: false);
            equations.Context.Report("steady state: power-up");
            for (long steps = 0; !integrator.HasReached(end); steps++)
            {
                if (steps > PeriodRunner.MostStepsPerCycle * (1 + (integrator.Time - start) / cycle))
                    throw new ConvergenceException("It oscillates far above the clock.");
                integrator.Advance(end);
            }
            return integrator.Step.EndState;
        }
        catch (ConvergenceException error)
        {
            equations.Context.Warn($"The power-up could not be simulated, so {string.Join(", ", clocks.StartUps.Keys)} "
                + $"may not have reset the circuit. {error.Message}");
            return null;
        }
    }

    /// <summary>Each time moved by whole periods, so that the first lies in the second period and no wait is long.</summary>
    private static Dictionary<double, double> Shorten(IEnumerable<double> times, double period)
    {
        double[] sorted = [.. times.Distinct().Order()];
        var moved = new Dictionary<double, double>();
        double removed = period * (Math.Floor(sorted[0] / period) - 1);
        for (int i = 0; i < sorted.Length; i++)
        {
            if (i > 0)
                removed += period * Math.Max(0, Math.Floor((sorted[i] - sorted[i - 1]) / period) - PeriodsBetweenEdges);
            moved[sorted[i]] = sorted[i] - removed;
        }
        return moved;
    }

    private static PiecewiseLinear Lines(
        IReadOnlyList<(double Time, double Value)> points, Dictionary<double, double> shortened, double edge)
    {
        double[] times = [.. points.Select(point => shortened[point.Time])];
        for (int i = 1; i < times.Length; i++)
            times[i] = Math.Max(times[i], times[i - 1] + edge);
        return new PiecewiseLinear(times, [.. points.Select(point => point.Value)]);
    }
}
