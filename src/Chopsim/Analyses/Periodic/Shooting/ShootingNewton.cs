using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Periodic.Shooting;

/// <summary>A converged orbit, and the last update that it received, which bounds what the search left of its error.</summary>
internal sealed record ShootingSolution(Orbit Orbit, OrbitUpdate LastUpdate);

/// <summary>
/// The shooting method: Newton's method on the charges at the start of the period. Each iteration integrates one period,
/// checks the step that led to it, and takes the next <see cref="NewtonStep"/> within a <see cref="TrustRegion"/>.
/// A <see cref="ConvergenceMonitor"/> says when to stop. One instance makes one search.
/// </summary>
internal sealed class ShootingNewton(
    Equations equations, ClockPlan clocks, double startTime, Factoriser factoriser, Attempt attempt)
{
    // Contraction is the step that a period still needs, over the step that led to it; a linear circuit's is zero.
    private const double CurvedContraction = 0.2, RejectedContraction = 2;

    private const double BacktrackFraction = 0.3;

    // A shorter step gains nothing from following the curvature.
    private const double StraightVolts = 2e-3;

    // After a smaller update, the start agrees with the sources to within the integrator's tolerance.
    private const double ConsistentVolts = 1e-4;

    private const double RunawayVolts = 1e9;

    // Past this growth in a period, rounding alone carries the period away from its orbit.
    private const double UnreachableGrowth = 1e5;

    private readonly SimulationContext context = equations.Context;
    private readonly PeriodRunner runner = new(equations, clocks, startTime, factoriser);
    private readonly CurvilinearSearch curve = new(equations, clocks);
    private readonly TrustRegion region = new(equations.Context.IsLinear);
    private readonly ConvergenceMonitor monitor = new(attempt);

    // Where the next period starts, and the step that led there; null for a start that no step gave.
    private CircuitState start = attempt.Start;
    private NewtonStep? step;

    // Set for good by the first step that is damped or contracts poorly.
    private bool followsCurvature;

    /// <summary>
    /// Asked after each period, with its start and end, whether to give up; <see cref="Solve"/> then returns null.
    /// </summary>
    public Func<CircuitState, CircuitState, bool>? Abandon { get; init; }

    public ShootingSolution? Solve()
    {
        if (attempt.Guess is { } guess)
            runner.Follow(guess);
        OrbitUpdate? update = null;
        while (monitor.BeginIteration())
        {
            if (RunPeriod() is not var (orbit, newton) || !AcceptsStep(orbit, newton))
            {
                Backtrack();
                continue;
            }
            if (Abandon?.Invoke(start, orbit.Steps[^1].EndState) == true)
                return null;

            NewtonStep next = newton.Within(region.Radius, orbit);
            followsCurvature |= next.IsDamped;
            if (BetterStart(orbit) is { } better)
            {
                start = better;
                continue;
            }
            update = new OrbitUpdate(orbit, start, next, region.LargestChange, curve.PhaseEnds(orbit), runner.Scale);
            step = Landed(next, orbit, update);
            context.Report($"steady state: pass {monitor.Iteration}, {orbit.Steps.Length} steps, "
                + $"{Engineering.Format(update.Volts, "V", 2)} to go");
            if (!(update.Volts < RunawayVolts))
                break;
            if (HasConverged(step, update))
                return new ShootingSolution(orbit, update);
            // Discrete states that follow the signal make even linear elements a nonlinear circuit.
            if (region.IsUnbounded && monitor.IsTooSlowToBeLinear(update))
                region.Bound();
            monitor.RecordUpdate(update, step.IsDamped);
            start = step.Landing;
        }
        throw Failure(update!.WorstNodes);
    }

    // Null where the step landed on a state that cannot be integrated.
    private (Orbit Orbit, NewtonStep Newton)? RunPeriod()
    {
        bool isFirst = monitor.Iteration == 1;
        bool IsWithin(double volts) => region.IsUnbounded || monitor.LastUpdateVolts < volts;
        Orbit orbit;
        try
        {
            orbit = runner.Run(
                start,
                nearLatest: isFirst ? runner.HasGrid : IsWithin(ConvergenceMonitor.NearVolts),
                consistent: !isFirst && IsWithin(ConsistentVolts));
        }
        catch (ConvergenceException) when (step is { Volts: > TrustRegion.SmallestRadius } && !region.IsUnbounded)
        {
            monitor.RecordMismatch(double.PositiveInfinity);
            followsCurvature = true;
            return null;
        }
        var newton = NewtonStep.Full(orbit, runner.Mismatch);
        monitor.RecordMismatch(newton.Monodromy.Volts(runner.Mismatch));
        return (orbit, newton);
    }

    // Compares the period with what the step predicted of it, and adapts the trust region.
    private bool AcceptsStep(Orbit orbit, NewtonStep newton)
    {
        if (step is null || region.IsUnbounded)
            return true;
        double contraction = step.Contraction(orbit, newton);
        bool madeWorse = step.Volts > 3 * TrustRegion.SmallestRadius && step.MadeWorse(runner.Mismatch);
        followsCurvature |= contraction > CurvedContraction;
        if (contraction > RejectedContraction && madeWorse)
            return false;
        region.Adapt(step, contraction, madeWorse);
        return true;
    }

    private void Backtrack()
    {
        step = curve.Follow(step!.Shortened(BacktrackFraction));
        start = step.Landing;
        region.ShrinkTo(step.Volts);
        monitor.RecordRejection();
    }

    private CircuitState? BetterStart(Orbit orbit) =>
        monitor.Iteration == 1 && followsCurvature && !region.IsUnbounded ? StartingStates.After(orbit, clocks) : null;

    private NewtonStep Landed(NewtonStep next, Orbit updated, OrbitUpdate update)
    {
        NewtonStep straight = next with { Landing = updated.Steps[^1].EndState, Path = update.Path };
        return followsCurvature && update.Volts > StraightVolts && !region.IsUnbounded ? curve.Follow(straight) : straight;
    }

    private bool HasConverged(NewtonStep last, OrbitUpdate update)
    {
        if (last.IsDamped || monitor.Iteration == 1 || !last.Landing.Discrete.SequenceEqual(start.Discrete))
            return false;
        Convergence verdict = monitor.Judge(update);
        if (verdict == Convergence.Stalled && update.Volts > OrbitUpdate.ToleranceVolts)
        {
            context.Warn($"The steady state of {update.WorstNodes} is certain only to about "
                + $"{Engineering.Format(update.Volts, "V", 1)}.");
        }
        return verdict != Convergence.NotYet;
    }

    private ConvergenceException Failure(string worstNodes)
    {
        if (step?.Monodromy.Multipliers is [{ Magnitude: > UnreachableGrowth and var growth }, ..])
        {
            return new($"The circuit is unstable: {MonodromyMatrix.Growth(growth, clocks.Period)}, too fast for "
                + $"its steady state to be found. The worst nodes are {worstNodes}. "
                + "Check the sign and the gain of the feedback.");
        }
        return new($"No steady state was found. The worst nodes are {worstNodes}. The circuit may oscillate, or drift "
            + "without end; look at a .tran, check the period (fund= on .pss), "
            + "or give those nodes an .ic near where they should settle.");
    }
}
