using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.Shooting;

/// <summary>
/// Integrates one period at a time and keeps each step with its factors, reusing the storage of the period before.
/// </summary>
internal sealed class PeriodRunner(Equations equations, ClockPlan clocks, double startTime, Factoriser factoriser)
{
    public const int MostStepsPerCycle = 20_000;

    private const int StepsPerCycle = 8;
    private const long MostBytes = 8L << 30;

    private readonly Integrator integrator = new(
        equations,
        new StepPolicy(
            clocks.ShortestCycle / StepsPerCycle, Orbit.StepGrowth, Orbit.ShortestStepFraction * clocks.ShortestCycle,
            TracksSensitivity: true),
        factoriser);

    private readonly Stack<SparseLu<Block>> spare = [];
    private Orbit? latest;
    private Step[]? guide;
    private long stepsTaken;

    /// <summary>The charge at the end of the latest period, less that at its start.</summary>
    public double[] Mismatch { get; private set; } = [];

    public ErrorScale Scale => integrator.Scale;

    /// <summary>Whether <see cref="Follow"/> found a grid that is fit to repeat.</summary>
    public bool HasGrid { get; private set; }

    /// <summary>Takes a similar circuit's waveforms and swings for those of a period already run, if the periods agree.</summary>
    public void Follow(SteadyState similar)
    {
        Orbit other = similar.Orbit;
        double misfit = Math.Abs(other.Period - clocks.Period) + Math.Abs(other.Start - startTime);
        if (equations.Context.IsLinear || misfit > 1e-9 * clocks.Period)
            return;
        int[] same = similar.UnknownsFor(equations.Context);
        guide = [.. other.Steps.Select(step => step with { Values = [.. same.Select(i => step.Values[i])], Factors = null })];
        Scale.Restart(guide[0].Lane(Step.StartLane));
        foreach (Step step in guide)
            Scale.Include(step.Lane(Step.EndLane));
        HasGrid = other.Context.RelativeTolerance == equations.Context.RelativeTolerance;
    }

    /// <param name="start">The state at the start of the period.</param>
    /// <param name="nearLatest">The orbit will be close to the latest, whose grid is therefore followed.</param>
    /// <param name="consistent">The start agrees with the sources to within the error tolerance.</param>
    /// <param name="startingCharge">Replaces the start's own charges, for a period that is no part of a search.</param>
    public Orbit Run(CircuitState start, bool nearLatest, bool consistent, double[]? startingCharge = null)
    {
        foreach (Step step in latest?.Steps.Where(step => step.Factors is not null) ?? [])
        {
            spare.Push(step.Factors!);
            step.Factors = null;
        }
        integrator.FollowsLimits = nearLatest && guide is not null;
        // Even a distant orbit has the same clock edges, which take most of the iterations.
        integrator.Predictor = guide is not { } shape
            ? null
            : step => WaveformGuide.Predict(shape, Math.Max(0, Orbit.IndexAt(shape, step.Start) - 1), 0, step);
        integrator.Start(startTime, start, (guide?[^1].Length ?? clocks.ShortestCycle / 100) / 2, consistent);
        startingCharge?.CopyTo(integrator.Charge, 0);
        stepsTaken = startingCharge is null ? stepsTaken : 0;
        double[] startCharge = [.. integrator.Charge];

        var steps = new List<Step>();
        foreach (double limit in Limits(nearLatest ? guide ?? [] : []))
        {
            while (!integrator.HasReached(limit))
            {
                steps.Add(Keep(integrator.Advance(limit)));
                if (steps.Count > MostStepsPerCycle * clocks.Period / clocks.ShortestCycle
                    || ++stepsTaken > 10 * MostStepsPerCycle * clocks.Period / clocks.ShortestCycle)
                {
                    throw new ConvergenceException(
                        $"No steady state was found: {Restless(steps)} keep moving far faster than the clock. "
                        + "The circuit probably oscillates; look at a .tran.");
                }
                if (steps.Count * steps[^1].Factors!.Bytes > MostBytes)
                {
                    throw new InputException(
                        $"One period takes over {steps.Count} steps, whose matrices pass the limit of {MostBytes >> 30} GB. "
                        + "Shorten the period, or simulate less of the circuit.");
                }
            }
        }
        Mismatch = [.. integrator.Charge.Select((charge, i) => charge - startCharge[i])];
        return latest = new Orbit(equations, clocks.Period, guide = [.. steps], latest?.KnownMonodromy);
    }

    private string Restless(List<Step> steps) => equations.Context.Signals.Worst(i => equations.Context.Signals.IsVoltage[i]
        ? steps.TakeLast(200).Sum(step => Math.Abs(step.Values[i][Step.EndLane] - step.Values[i][Step.StartLane]))
        : 0);

    private IEnumerable<double> Limits(Step[] grid) => grid
        .Where((step, i) => i > 0 && WaveformGuide.IsPlanned(grid[i - 1], step))
        .Select(step => step.Start).Append(startTime + clocks.Period);

    private Step Keep(Step step)
    {
        Step kept = step with
        {
            Values = [.. step.Values],
            Factors = integrator.Solver.Factors,
            EndCapacitance = [.. integrator.Solver.End.C],
        };
        integrator.Solver.Factors = spare.Count > 0 ? spare.Pop() : new SparseLu<Block>();
        return kept;
    }
}
