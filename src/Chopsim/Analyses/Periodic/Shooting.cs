using System.Runtime.Intrinsics;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// Newton's method on the charges at the start of the period: (1 + σ - M) δQ = Q(T) - Q(0). With σ = 1/N the update is an
/// implicit leap over N periods, so far from the solution it follows the circuit's own slow settling; N grows until the
/// leap is Newton's. Convergence is judged by the update, since a mode that hardly decays leaves hardly any mismatch.
/// </summary>
internal sealed class Shooting(Equations equations, ClockPlan clocks, double startTime, Factoriser factoriser)
{
    /// <summary>The largest ratio between neighbouring steps.</summary>
    public const double Growth = 2.5;

    /// <summary>The shortest step after a flip, as a fraction of the clock's period.</summary>
    public const double ShortestFraction = 1e-11;

    private const int MostPasses = 120;
    private const double FirstRadius = 0.5, SmallestRadius = 5e-3, LargestRadius = 2, NearVolts = 0.03, SettledVolts = 1e-5;

    private readonly SimulationContext context = equations.Context;
    private readonly PeriodRunner runner = new(equations, clocks, startTime, factoriser);
    private double[] worst = new double[equations.Circuit.Size];

    public Orbit Solve(CircuitState start)
    {
        bool isSmooth = context.IsLinear;
        double radius = isSmooth ? double.PositiveInfinity : FirstRadius, previousMove = double.PositiveInfinity, best = double.PositiveInfinity;
        Leap? leap = null;
        for (int pass = 1, stalled = 0; pass <= MostPasses; pass++)
        {
            Orbit orbit;
            try
            {
                orbit = runner.Run(start, nearLatest: pass > 1 && (isSmooth || previousMove < NearVolts), consistent: pass > 1 && (isSmooth || previousMove < 1e-4));
            }
            catch (ConvergenceException) when (leap is not null)
            {
                (start, radius, previousMove, leap) = (leap.From, Math.Min(radius, leap.Volts) / 4, double.PositiveInfinity, null);
                continue;
            }
            if (leap is not null)
                radius = Adapt(radius, leap);
            leap = Choose(orbit, radius);
            var (next, move, excess) = Apply(orbit, leap, radius);
            context.Report($"steady state: pass {pass}, {orbit.Steps.Length} steps, {Engineering.Format(move, "V", 2)} to go");

            if (leap.Damping == 0 && pass > 1 && next.Latches.SequenceEqual(start.Latches))
            {
                if (excess <= 1)
                    return orbit;
                // Rounding, magnified by a very slow mode, sets a floor under the update.
                stalled = move < best / 2 ? 0 : stalled + 1;
                best = Math.Min(best, move);
                if (stalled >= 3 && move < 1e-3)
                {
                    if (move > 10 * SettledVolts)
                        context.Warn($"The steady state of {context.Signals.Worst(i => worst[i])} is certain only to about {Engineering.Format(move, "V", 1)}.");
                    return orbit;
                }
            }
            // Latches that follow the signal make even linear elements a nonlinear circuit.
            if (isSmooth && pass > 2 && move > previousMove / 2 && move > NearVolts)
                (isSmooth, radius) = (false, FirstRadius);
            (start, previousMove) = (next, move);
        }
        throw new ConvergenceException($"No steady state was found in {MostPasses} periods. The worst nodes are {context.Signals.Worst(i => worst[i])}. "
            + "The circuit may oscillate, or drift without end; look at a .tran, check the period (fund= on .pss), or give those nodes an .ic.");
    }

    // How far the period strayed from its linear prediction, measured as the further update that would be needed.
    private double Adapt(double radius, Leap leap)
    {
        double[] surprise = [.. runner.Mismatch.Select((charge, i) => charge - leap.Damping * leap.Charge[i])];
        double strayed = leap.Map.Volts(Slow(leap.Map.Close(surprise, 1 + leap.Damping), surprise)) / leap.Volts;
        return double.IsInfinity(radius) ? radius
            : strayed < 0.4 ? Math.Min(LargestRadius, Math.Max(radius, 2 * leap.Volts))
            : strayed < 0.9 ? radius
            : Math.Max(SmallestRadius, Math.Min(radius, leap.Volts) / 2);
    }

    private Leap Choose(Orbit orbit, double radius)
    {
        Leap With(double damping)
        {
            double[] charge = orbit.Map.Close(runner.Mismatch, 1 + damping);
            return new Leap(orbit.Map, orbit.Steps[^1].EndState, charge, damping, orbit.Map.Volts(Slow(charge, runner.Mismatch, 1 + damping)));
        }

        Leap newton = With(0);
        if (newton.Volts <= radius)
            return newton;
        Leap leap = With(64);
        for (double damping = 16; damping > 1e-13; damping /= 2)
        {
            Leap longer = With(damping);
            if (!(longer.Volts <= radius))
                break;
            leap = longer;
        }
        return leap;
    }

    // The part of an update that outlasts a period: M δQ.
    private static double[] Slow(double[] update, double[] mismatch, double z = 1) => [.. update.Select((charge, i) => z * charge - mismatch[i])];

    // Adds the update's linear effect to the stored waveforms, which then predict the next pass or are the answer.
    private (CircuitState Next, double Move, double Excess) Apply(Orbit orbit, Leap leap, double radius)
    {
        bool[] isVoltage = context.Signals.IsVoltage;
        double limit = 2 * radius, move = 0, excess = 0;
        Array.Clear(worst);
        new Sweep(orbit).Forward([.. leap.Charge.Select(charge => Lanes.All(charge))], null, (index, change) =>
        {
            StageValues[] values = orbit.Steps[index].Values;
            for (int i = 1; i < values.Length; i++)
            {
                var correction = Vector256.Create(change[i].First.Re[0], change[i].Second.Re[0], change[i].Third.Re[0], 0);
                values[i].Values += isVoltage[i] ? Vector256.ClampNative(correction, Vector256.Create(-limit), Vector256.Create(limit)) : correction;
                if (index > 0)
                    values[i].Values = values[i].Values.WithElement(Step.StartLane, orbit.Steps[index - 1].Values[i][Step.EndLane]);
            }
            if (index > 0 && index < orbit.Steps.Length - 1)
                return;
            foreach (int i in runner.Scale.Watched)
            {
                double size = Math.Abs(change[i].Third.Re[0]);
                worst[i] = Math.Max(worst[i], size / Math.Min(SettledVolts * Math.Max(1, Math.Abs(values[i][Step.EndLane])), 3 * runner.Scale.Allowed[i]));
                (move, excess) = (Math.Max(move, isVoltage[i] ? size : 0), Math.Max(excess, worst[i]));
            }
        });
        CircuitState next = orbit.Steps[^1].EndState;
        foreach (var (i, value) in next.X.Index())
            orbit.Steps[0].Values[i].Values = orbit.Steps[0].Values[i].Values.WithElement(Step.StartLane, value);
        return (next, move, excess);
    }

    /// <summary>An update of the starting charges, by <paramref name="Volts"/> in its slow part, made after reaching <paramref name="From"/>.</summary>
    private sealed record Leap(PeriodMap Map, CircuitState From, double[] Charge, double Damping, double Volts);
}
