using Chopsim.Analyses.Static;
using Chopsim.Analyses.TimeDomain;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// Where to start the search for a steady state, best first. With its clocks stopped a chopper is open loop, and its offset
/// drives it to a rail; but it is the opposite rail in the other phase, so the mean of the phases' operating points has the
/// right bias and no signal. Where even that is absurd, as with an ideal integrator, uncharged capacitors do better.
/// </summary>
internal static class StartingStates
{
    private const int MostPhases = 8;

    public static IEnumerable<CircuitState> For(SimulationContext context, ClockPlan clocks, double startTime)
    {
        var solver = new OperatingPointSolver(context);
        CircuitState stopped = solver.Approximate(clocks.Excitation, startTime), uncharged = InitialConditions.Given(context);
        CircuitState mean = context.IsLinear ? stopped : MeanOfPhases(solver, clocks, stopped);
        double[] sources = new double[context.Circuit.Size];
        clocks.Excitation.Add(startTime, 1, sources);
        bool[] isVoltage = context.Signals.IsVoltage;
        double sane = 3 * sources.Where((_, row) => !isVoltage[row]).Append(1).Max(Math.Abs);
        return mean.X.Where((_, i) => isVoltage[i]).All(volts => Math.Abs(volts) <= sane) ? [mean, uncharged] : [uncharged, mean];
    }

    private static CircuitState MeanOfPhases(OperatingPointSolver solver, ClockPlan clocks, CircuitState stopped)
    {
        var phases = clocks.QuietStretches().Take(MostPhases).ToArray();
        double total = phases.Sum(phase => phase.Length);
        double[] mean = new double[stopped.X.Length];
        foreach (var (index, (time, length)) in phases.Index())
        {
            double[] x = index == 0 ? stopped.X : solver.Approximate(clocks.Excitation, time).X;
            for (int i = 1; i < mean.Length; i++)
                mean[i] += length / total * x[i];
        }
        return stopped with { X = mean };
    }
}
