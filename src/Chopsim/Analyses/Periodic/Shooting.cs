using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// Newton's method on the charges at the start of the period. Far from the solution each <see cref="Leap"/> is damped, and
/// follows the circuit's own slow settling; it grows, within a trust radius, until it is Newton's. Convergence is judged by
/// the update, since a mode that hardly decays leaves hardly any mismatch.
/// </summary>
internal sealed class Shooting(Equations equations, ClockPlan clocks, double startTime, Factoriser factoriser)
{
    /// <summary>The largest ratio between neighbouring steps.</summary>
    public const double Growth = 2.5;

    /// <summary>The shortest step after a flip, as a fraction of the clock's period.</summary>
    public const double ShortestFraction = 1e-11;

    private const double FirstRadius = 0.5, SmallestRadius = 1e-4, LargestRadius = 2, NearVolts = 0.03;

    // Leaps are bent from the first that is damped or strays this far, until they are this short.
    private const double CurvedStraying = 0.2, StraightVolts = 2e-3;

    private readonly SimulationContext context = equations.Context;
    private readonly PeriodRunner runner = new(equations, clocks, startTime, factoriser);
    private readonly LeapBender bender = new(equations, clocks);

    /// <summary>
    /// Asked after each period, with its start and end, whether to give up; <see cref="Solve"/> then returns null.
    /// </summary>
    public Func<CircuitState, CircuitState, bool>? Abandon { get; init; }

    public Orbit? Solve(Attempt attempt)
    {
        var (start, mostPasses, patience, guess) = attempt;
        if (guess is not null)
            runner.Follow(guess);
        bool isLinear = context.IsLinear, isCurved = false, isClosingIn = false;
        double radius = isLinear ? double.PositiveInfinity : FirstRadius;
        double previousMove = double.PositiveInfinity, best = double.PositiveInfinity, calmest = double.PositiveInfinity;
        int stalled = 0, swinging = 0;
        Leap? leap = null;
        AppliedLeap? applied = null;
        // A search that is closing in gets more time.
        for (int pass = 1; pass <= (isClosingIn ? 3 : 1) * mostPasses && swinging < patience; pass++)
        {
            Orbit? orbit = null;
            try
            {
                orbit = runner.Run(
                    start,
                    nearLatest: pass > 1 ? isLinear || previousMove < NearVolts : runner.HasGrid,
                    consistent: pass > 1 && (isLinear || previousMove < 1e-4));
            }
            catch (ConvergenceException) when (leap is { Volts: > SmallestRadius } && !isLinear)
            {
                // The leap landed somewhere that cannot be integrated, and is shortened below.
            }
            Leap? newton = orbit is null ? null : Leap.Newton(orbit, runner.Mismatch);
            double swing = newton?.Map.Volts(runner.Mismatch) ?? double.PositiveInfinity;
            swinging = swing < Math.Max(calmest / 2, NearVolts) ? 0 : swinging + 1;
            calmest = swinging == 0 ? Math.Min(calmest, swing) : calmest;
            if (leap is not null && !isLinear)
            {
                double strayed = orbit is null ? double.PositiveInfinity : leap.Strayed(orbit, newton!);
                isCurved |= strayed > CurvedStraying;
                if (orbit is null || (strayed > 2 && MadeWorse(leap)))
                {
                    leap = bender.Bend(leap.Shortened(0.3));
                    (start, radius, previousMove, isClosingIn) = (leap.Landing, leap.Volts, double.PositiveInfinity, false);
                    continue;
                }
                radius = NextRadius(radius, leap, strayed);
            }
            if (Abandon?.Invoke(start, orbit!.Steps[^1].EndState) == true)
                return null;

            leap = newton!.Within(radius, orbit!);
            isCurved |= leap.Damping > 0;
            if (pass == 1 && isCurved && !isLinear && StartingStates.After(orbit!, clocks) is { } better)
            {
                (start, leap) = (better, null);
                continue;
            }
            applied = new(orbit!, start, leap, 2 * Math.Max(radius, FirstRadius), bender.PhaseEnds(orbit!), runner.Scale);
            double move = applied.Move;
            leap = leap with { Landing = orbit!.Steps[^1].EndState, Path = applied.Path };
            if (isCurved && move > StraightVolts && !isLinear)
                leap = bender.Bend(leap);
            context.Report($"steady state: pass {pass}, {orbit.Steps.Length} steps, {Engineering.Format(move, "V", 2)} to go");
            if (!(move < 1e9))
                break;
            if (leap.Damping == 0 && pass > 1 && leap.Landing.Discrete.SequenceEqual(start.Discrete))
            {
                // Rounding, magnified by a very slow mode, sets a floor under the update.
                (stalled, best) = (move < best / 2 ? 0 : stalled + 1, Math.Min(best, move));
                if (applied.IsSettled || (stalled >= 3 && move < 1e-3))
                {
                    if (!applied.IsSettled && move > 10 * AppliedLeap.SettledVolts)
                    {
                        context.Warn($"The steady state of {applied.WorstNodes} is certain only to about "
                            + $"{Engineering.Format(move, "V", 1)}.");
                    }
                    return orbit;
                }
            }
            // Discrete states that follow the signal make even linear elements a nonlinear circuit.
            if (isLinear && pass > 2 && move > previousMove / 2 && move > NearVolts)
                (isLinear, radius) = (false, FirstRadius);
            (start, previousMove, isClosingIn) = (leap.Landing, move, leap.Damping == 0 && move < previousMove);
        }
        throw Failure(leap, applied!.WorstNodes);
    }

    private double NextRadius(double radius, Leap leap, double strayed)
    {
        double widened = leap.Damping > 0 ? (strayed < 0.1 ? 4 : 2) * radius : Math.Max(radius, 2 * leap.Volts);
        return strayed < 0.4 ? Math.Min(LargestRadius, widened)
            : strayed < 1 || !MadeWorse(leap) ? radius
            : Math.Max(SmallestRadius, Math.Min(radius, leap.Volts) / 2);
    }

    private ConvergenceException Failure(Leap? leap, string worstNodes)
    {
        // Past this growth, rounding alone carries a period away from its orbit.
        if (leap?.Map.Multipliers is [{ Magnitude: > 1e5 and var growth }, ..])
        {
            return new($"The circuit is unstable: {PeriodMap.Growth(growth, clocks.Period)}, too fast for "
                + $"its steady state to be found. The worst nodes are {worstNodes}. Check the sign and the gain of the feedback.");
        }
        return new($"No steady state was found. The worst nodes are {worstNodes}. The circuit may oscillate, or drift "
            + "without end; look at a .tran, check the period (fund= on .pss), "
            + "or give those nodes an .ic near where they should settle.");
    }

    private bool MadeWorse(Leap leap) => leap.Volts > 3 * SmallestRadius && leap.MadeWorse(runner.Mismatch);
}
