using Chopsim.Analyses.Periodic.Stability;
using Chopsim.Analyses.Static;
using Chopsim.Circuits;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Periodic.Shooting;

/// <summary>Directs the search for a steady state: its period, its starts and what holds the capacitor-only nodes.</summary>
internal sealed class SteadyStateSolver
{
    // Fast enough that a pinned charge forgets its past within a period, and so adds no Floquet multiplier.
    private const double PinRatePerPeriod = 60;

    // So many periods in a row that change by logic levels suggest a divided clock.
    private const int RestlessPeriods = 4;

    private const int PassesFromGuess = 10;

    private readonly SimulationContext context;
    private readonly Equations equations;
    private readonly ClockPlan clocks;
    private readonly Factoriser factoriser;
    private readonly double startTime;

    public SteadyStateSolver(SimulationContext context, double? fundamental)
    {
        this.context = context;
        clocks = ClockPlan.For(context, fundamental);
        factoriser = new Factoriser(context.Circuit.Pattern);
        startTime = clocks.QuietStretches().First().Time;
        equations = Pinned(new Equations(context, clocks.Excitation));
        if (Periodicity.Aperiodic(equations, startTime, clocks.Period) is { } name)
            throw new InputException(
                $"'{name}' depends on time and does not repeat with the period. Give .pss a fund= at which it does.");
    }

    public SteadyState SolveNear(SteadyState guess) => From(Near(guess));

    public SteadyState Solve(SteadyState? guess)
    {
        IEnumerable<Attempt> cold = StartingStates.For(equations, clocks);
        ConvergenceException? failure = null;
        foreach (Attempt attempt in guess is null ? cold : cold.Prepend(Near(guess)))
        {
            try
            {
                return From(attempt);
            }
            catch (ConvergenceException latest)
            {
                failure = latest;
            }
        }
        throw failure!;
    }

    private Attempt Near(SteadyState guess) => new(guess.StateFor(context, startTime), PassesFromGuess, Guess: guess);

    private SteadyState From(Attempt attempt)
    {
        var dividers = new DividerSearch(equations, clocks, factoriser);
        int restless = 0;
        CircuitState reached = attempt.Start;
        bool KeepsToggling(CircuitState from, CircuitState to) =>
            (restless = dividers.Differ(from, reached = to) ? restless + 1 : 0) == RestlessPeriods;
        ShootingSolution? found =
            new ShootingNewton(equations, clocks, startTime, factoriser, attempt) { Abandon = KeepsToggling }.Solve();
        AuditedOrbit? audited = found is null ? null : RingingAudit.Resolve(found.Orbit, factoriser);
        // A flip-flop that starts balanced stays so, and its orbit repeats every period, until something nudges it.
        if (audited is not null && (audited.Explosion is null || context.IsLinear))
            return Finish(found!, audited, clocks);

        var (multiple, state) = dividers.Run(found?.Orbit.Steps[^1].EndState ?? reached, startTime, nudge: found is not null);
        if (multiple == 1 && audited is not null)
            return Finish(found!, audited, clocks);
        ClockPlan slower = clocks.Times(multiple);
        found = new ShootingNewton(equations, slower, startTime, factoriser, attempt with { Start = state }).Solve()!;
        if (multiple > 1)
        {
            context.Warn($"The circuit divides its clock: it repeats only every {multiple} periods, so the fundamental is "
                + $"{Engineering.Format(1 / slower.Period, "Hz", 6)}. If it has no divider, this is an oscillation.");
        }
        return Finish(found, RingingAudit.Resolve(found.Orbit, factoriser), slower);
    }

    private SteadyState Finish(ShootingSolution found, AuditedOrbit audited, ClockPlan plan)
    {
        Orbit orbit = found.Orbit;
        CircuitNotes.Gmin(equations, orbit.Steps);
        return SteadyState.From(found, audited, plan, factoriser);
    }

    // Each island keeps the charge that a transient would give it at time zero.
    private Equations Pinned(Equations free)
    {
        Island[] closed = [.. context.Circuit.Islands.Where(island => island.Feeds.Count == 0)];
        if (closed.Length == 0)
            return free;
        double[] charge = free.Evaluate(new OperatingPointSolver(context).Approximate(clocks.Excitation, 0), 0).Q;
        var held = context.Circuit.Netlist.InitialConditions.Select(setting => setting.Node).ToHashSet();
        CircuitNotes.Islands(
            context, closed.Where(island => !island.Nodes.Any(node => held.Contains(context.Circuit.Unknowns[node].Name))));
        ChargePin PinOf(Island island) => new(island, island.Nodes.Sum(node => charge[node]), PinRatePerPeriod / clocks.Period);
        return free with { Pins = [.. closed.Select(PinOf)] };
    }
}
