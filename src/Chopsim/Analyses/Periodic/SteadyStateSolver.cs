using Chopsim.Analyses.Static;
using Chopsim.Circuits;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>Sets up the search for a steady state: its period, its start and what holds the capacitor-only nodes.</summary>
internal static class SteadyStateSolver
{
    // Fast enough that a pinned charge forgets its past within a period, and so adds no Floquet multiplier.
    private const double PinRatePerPeriod = 60;

    public static SteadyState Solve(SimulationContext context, double? fundamental, SteadyState? guess)
    {
        var clocks = ClockPlan.For(context, fundamental);
        double startTime = clocks.QuietTime();
        var equations = new Equations(context, clocks.Excitation);
        if (Periodicity.Aperiodic(equations, startTime, clocks.Period) is { } name)
            throw new InputException($"'{name}' depends on time and does not repeat with the period. Give .pss a fund= at which it does.");

        var solver = new OperatingPointSolver(context);
        CircuitState? cold = guess is null || context.Circuit.Islands.Count > 0 ? solver.Approximate(clocks.Excitation, startTime) : null;
        if (cold is not null)
            equations = Pinned(equations, cold, startTime, clocks.Period);
        var factoriser = new Factoriser(context.Circuit.Pattern);
        Orbit Shoot(CircuitState start) => new Shooting(equations, clocks, startTime, factoriser).Solve(start);

        Orbit orbit;
        try
        {
            orbit = Shoot(guess?.StateFor(context, startTime) ?? cold!);
        }
        catch (ConvergenceException) when (guess is not null)
        {
            orbit = Shoot(cold ?? solver.Approximate(clocks.Excitation, startTime));
        }
        CircuitNotes.Gmin(equations, orbit.Steps.Where(step => step.Length > clocks.Period / 30).DefaultIfEmpty(orbit.Steps[0])
            .Select(step => (step.EndState, step.End)));
        return Chopsim.Analyses.SteadyState.From(orbit, clocks, factoriser);
    }

    private static Equations Pinned(Equations equations, CircuitState start, double time, double period)
    {
        Island[] closed = [.. equations.Circuit.Islands.Where(island => island.Feeds.Count == 0)];
        if (closed.Length == 0)
            return equations;
        double[] charge = equations.Evaluate(start, time).Q;
        var held = equations.Circuit.Netlist.InitialConditions.Select(setting => setting.Node).ToHashSet();
        CircuitNotes.Islands(equations.Context, closed.Where(island => !island.Nodes.Any(node => held.Contains(equations.Circuit.Unknowns[node].Name))));
        return equations with { Pins = [.. closed.Select(island => new ChargePin(island, island.Nodes.Sum(node => charge[node]), PinRatePerPeriod / period))] };
    }
}
