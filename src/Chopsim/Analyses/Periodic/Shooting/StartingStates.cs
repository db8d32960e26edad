using Chopsim.Analyses.Static;
using Chopsim.Analyses.TimeDomain;

namespace Chopsim.Analyses.Periodic.Shooting;

/// <summary>A start for the shooting method, and when to give up on it.</summary>
/// <param name="Start">The state at the start of the period.</param>
/// <param name="MostPasses">The periods to run, unless the search is closing in.</param>
/// <param name="Patience">The periods in a row that may end far from their start, as an oscillation's do.</param>
/// <param name="Guess">The steady state that the start was taken from, if any.</param>
internal sealed record Attempt(CircuitState Start, int MostPasses = 150, int Patience = 40, SteadyState? Guess = null);

/// <summary>
/// Where to start the search for a steady state, best first, each worked out only if the one before has failed. With its
/// clocks stopped a chopper is open loop, and its offset drives it to a rail, so an operating point is a poor start.
/// </summary>
internal static class StartingStates
{
    private const int MostPhases = 16, CoupledPatience = 15;
    private const double SameVolts = 0.05;

    public static IEnumerable<Attempt> For(Equations equations, ClockPlan clocks)
    {
        SimulationContext context = equations.Context;
        Phase[] phases = Phases(clocks);
        bool IsSane(CircuitState state) => IsNearSupplies(state, equations, phases[0].Time);
        if (PowerUp.Run(equations, clocks, phases[0].Time) is { } reset)
            yield return new(reset, Patience: CoupledPatience);
        if (!context.IsLinear && phases.Length > 1 && CoupledPhases.Solve(equations, phases, settlesFirst: true) is { } settled)
        {
            if (IsSane(settled))
                yield return new(settled, Patience: CoupledPatience);
            // Settling leaves an unstable solution for a rail, and relaxing does not.
            if (CoupledPhases.Solve(equations, phases, settlesFirst: false) is { } relaxed && IsSane(relaxed)
                && AreApart(context, relaxed.X, settled.X))
            {
                yield return new(relaxed, Patience: CoupledPatience);
            }
        }
        CircuitState mean = MeanOfPhases(context, clocks, context.IsLinear ? phases[..1] : phases);
        // An ideal integrator's operating point is absurd, and then uncharged capacitors do better.
        CircuitState uncharged = InitialConditions.Given(context);
        yield return new(IsSane(mean) ? mean : uncharged);
        yield return new(IsSane(mean) ? uncharged : mean);
    }

    /// <summary>
    /// A better start than a first period had, or null: the coupled phases, settled from that period. On their own they cannot
    /// turn a flip-flop over, so what it clocks is not chopped in them; this way they keep the period's logic levels.
    /// </summary>
    public static CircuitState? After(Orbit first, ClockPlan clocks)
    {
        Phase[] phases = Phases(clocks);
        if (phases.Length < 2)
            return null;
        CircuitState During(Phase phase) => first.Steps[first.IndexAt(first.Wrap(phase.Time))].StateAt(first.Wrap(phase.Time));
        CircuitState? settled = CoupledPhases.Solve(
            first.Equations, phases, settlesFirst: true, [first.Steps[^1].EndState, .. phases.Skip(1).Select(During)]);
        return settled is not null && IsNearSupplies(settled, first.Equations, first.Start)
            && AreApart(first.Context, settled.X, first.Steps[0].Lane(Step.StartLane)) ? settled : null;
    }

    private static bool AreApart(SimulationContext context, double[] a, double[] b) =>
        a.Where((volts, i) => context.Signals.IsVoltage[i] && Math.Abs(volts - b[i]) > SameVolts).Any();

    private static Phase[] Phases(ClockPlan clocks)
    {
        var stretches = Representatives([.. clocks.QuietStretches()]);
        double start = stretches[0].Time, total = stretches.Sum(stretch => stretch.Length);
        return [.. stretches.OrderBy(stretch => (stretch.Time - start + clocks.Period) % clocks.Period)
            .Select(stretch => new Phase(stretch.Time, stretch.Length / total * clocks.Period))];
    }

    private static bool IsNearSupplies(CircuitState state, Equations equations, double time)
    {
        double[] sources = new double[equations.Circuit.Size];
        equations.Excitation.Add(time, 1, sources);
        bool[] isVoltage = equations.Context.Signals.IsVoltage;
        double limit = 3 * sources.Where((_, row) => !isVoltage[row]).Append(1).Max(Math.Abs);
        return state.X.Where((_, i) => isVoltage[i]).All(volts => Math.Abs(volts) <= limit);
    }

    // Of many phases, a few scattered ones and their mirror images in time: every square wave is inverted in the mirror, so
    // each clock still spends half of them high. The first stays first, since the period starts in it.
    private static (double Time, double Length)[] Representatives((double Time, double Length)[] stretches)
    {
        if (stretches.Length <= MostPhases)
            return stretches;
        var inOrder = stretches.OrderBy(stretch => stretch.Time).ToArray();
        int first = Array.IndexOf(inOrder, stretches[0]);
        var scattered = Enumerable.Range(0, MostPhases / 2)
            .Select(k => (first + (int)(k * 0.382 * inOrder.Length)) % inOrder.Length);
        return [.. scattered.SelectMany(i => new[] { i, inOrder.Length - 1 - i }).Distinct().Select(i => inOrder[i])];
    }

    // The rail is the opposite one in the other phase, so the mean has about the right bias and no signal.
    private static CircuitState MeanOfPhases(SimulationContext context, ClockPlan clocks, Phase[] phases)
    {
        var solver = new OperatingPointSolver(context);
        CircuitState[] stopped = [.. phases.Select(phase => solver.Approximate(clocks.Excitation, phase.Time))];
        double total = phases.Sum(phase => phase.Length);
        double Averaged(int i) => stopped.Zip(phases, (state, phase) => phase.Length / total * state.X[i]).Sum();
        return stopped[0] with { X = [.. stopped[0].X.Select((_, i) => Averaged(i))] };
    }
}
