using Chopsim.Analyses.Static;
using Chopsim.Analyses.TimeDomain;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// Where to start the search for a steady state, best first, each worked out only if the one before has failed. With its
/// clocks stopped a chopper is open loop, and its offset drives it to a rail, so an operating point is a poor start.
/// </summary>
internal static class StartingStates
{
    private const int MostPhases = 16;

    public static IEnumerable<CircuitState> For(Equations equations, ClockPlan clocks)
    {
        SimulationContext context = equations.Context;
        var stretches = Representatives([.. clocks.QuietStretches()]);
        double start = stretches[0].Time, total = stretches.Sum(stretch => stretch.Length);
        (double Time, double Length)[] phases =
            [.. stretches.OrderBy(stretch => (stretch.Time - start + clocks.Period) % clocks.Period)
                .Select(stretch => (stretch.Time, stretch.Length / total * clocks.Period))];

        double[] sources = new double[context.Circuit.Size];
        clocks.Excitation.Add(start, 1, sources);
        bool[] isVoltage = context.Signals.IsVoltage;
        double sane = 3 * sources.Where((_, row) => !isVoltage[row]).Append(1).Max(Math.Abs);
        bool IsSane(CircuitState state) => state.X.Where((_, i) => isVoltage[i]).All(volts => Math.Abs(volts) <= sane);

        if (!context.IsLinear && phases.Length > 1
            && CoupledPhases.Solve(equations, phases) is { } coupled && IsSane(coupled))
        {
            yield return coupled;
        }
        CircuitState mean = MeanOfPhases(context, clocks, context.IsLinear ? phases[..1] : phases);
        // An ideal integrator's operating point is absurd, and then uncharged capacitors do better.
        CircuitState uncharged = InitialConditions.Given(context);
        yield return IsSane(mean) ? mean : uncharged;
        yield return IsSane(mean) ? uncharged : mean;
    }

    // Of many phases, a few scattered ones and their mirror images in time: every square wave is inverted in the mirror, so
    // each clock still spends half of them high. The first stays first, since the period starts in it.
    private static (double Time, double Length)[] Representatives((double Time, double Length)[] stretches)
    {
        if (stretches.Length <= MostPhases)
            return stretches;
        var inOrder = stretches.OrderBy(stretch => stretch.Time).ToArray();
        int first = Array.IndexOf(inOrder, stretches[0]);
        var scattered = Enumerable.Range(0, MostPhases / 2).Select(k => (first + (int)(k * 0.382 * inOrder.Length)) % inOrder.Length);
        return [.. scattered.SelectMany(i => new[] { i, inOrder.Length - 1 - i }).Distinct().Select(i => inOrder[i])];
    }

    // The rail is the opposite one in the other phase, so the mean has about the right bias and no signal.
    private static CircuitState MeanOfPhases(SimulationContext context, ClockPlan clocks, (double Time, double Length)[] phases)
    {
        var solver = new OperatingPointSolver(context);
        CircuitState[] stopped = [.. phases.Select(phase => solver.Approximate(clocks.Excitation, phase.Time))];
        double total = phases.Sum(phase => phase.Length);
        double Averaged(int i) => stopped.Zip(phases, (state, phase) => phase.Length / total * state.X[i]).Sum();
        return stopped[0] with { X = [.. stopped[0].X.Select((_, i) => Averaged(i))] };
    }
}
