using Chopsim.Circuits;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Analyses.Static;

/// <summary>A solved operating point, with the equations that it satisfies.</summary>
internal sealed record OperatingPoint(Equations Equations, CircuitState State);

/// <summary>
/// Finds operating points: Newton's method, then a quick relaxation through shrinking shunts, gmin stepping, a careful
/// relaxation, settling in pseudo-time, and last source stepping. A gmin helps on the way and is taken out again.
/// </summary>
internal sealed class OperatingPointSolver(SimulationContext context)
{
    private const double HelpingGmin = 1e-12;
    private const double PinRate = 1e6;

    private readonly DcNewton newton = new(context);

    // A start for a steady state has cheaper ways round a failure than an operating point that was asked for.
    private bool persists;

    /// <summary>Settle before relaxing, as suits equations in which capacitors close the feedback.</summary>
    public bool SettlesFirst { get; init; }

    private Circuit Circuit => context.Circuit;

    /// <summary>The point that <c>.op</c> reports and the small-signal analyses use, with every warning about it.</summary>
    public OperatingPoint Bias()
    {
        OperatingPoint point = Solve(Excitation.Dc(Circuit));
        CircuitNotes.Gmin(point.Equations, [(point.State, 0)]);
        if (!CircuitNotes.NegativeCapacitance(point.Equations, point.State, 0))
            new Equilibria(context, newton).WarnIfUnstable(point);
        return point;
    }

    /// <summary>
    /// The operating point at a time, and a stable one if there is a choice. <paramref name="initial"/> holds the deck's
    /// <c>.ic</c> nodes, which are otherwise only where the search starts.
    /// </summary>
    public OperatingPoint Solve(Excitation excitation, double time = 0, bool initial = false, CircuitState? guess = null)
    {
        persists = true;
        HeldNode[] conditions = Nodes(Circuit.Netlist.InitialConditions), held = initial ? conditions : [];
        Equations equations = Pinned(excitation, held, time);
        (newton.Time, newton.Held, newton.Restless) = (time, held, null);
        if (guess is not null && (newton.Solve(equations, guess) ?? newton.SolveBoldly(equations, guess)) is { } near)
            return new OperatingPoint(equations, near);

        Equations helped = equations with { Gmin = Math.Max(equations.Gmin, HelpingGmin) };
        // To start from zero is no hint, and to hold a node there could choose a bandgap's dead state.
        HeldNode[] hints = [.. Nodes(Circuit.Netlist.NodeSets).Concat(conditions).DistinctBy(each => each.Node)];
        HeldNode[] starts = [.. conditions.Where(each => !initial && each.Volts != 0)];
        CircuitState state = Search(helped, held, starts) ?? (starts.Length > 0 ? Search(helped, held, []) : null)
            ?? WithIdleNodesHeld(helped, held);
        state = new Equilibria(context, newton).Stable(helped, state, [.. hints.Except(held)]);
        OperatingPoint point = WithoutHelp(new OperatingPoint(helped, state), equations.Gmin);
        CheckIslands(point, time);
        return point;
    }

    /// <summary>Warns if ngspice's gmin would change the point that was last solved.</summary>
    public void CheckDefaultGmin(OperatingPoint point) => DefaultGmin.CheckLevels(point, newton);

    /// <summary>What ngspice's gmin makes of the point that was last solved, or null.</summary>
    public CircuitState? WithDefaultGmin(OperatingPoint point) => DefaultGmin.Shunted(point, newton)?.State;

    /// <summary>
    /// An operating point good enough to start a steady state from, or null. The helping gmin gives way to
    /// <paramref name="wantedGmin"/> where that is easy. With <paramref name="from"/>, it is the one that state settles to.
    /// </summary>
    public CircuitState? Attempt(Excitation excitation, double time, double wantedGmin = HelpingGmin, CircuitState? from = null)
    {
        HeldNode[] held = Nodes(Circuit.Netlist.InitialConditions);
        newton.Time = time;
        double gmin = Math.Max(Math.Max(context.Gmin, wantedGmin), HelpingGmin);
        Equations helped = Pinned(excitation, held, time) with { Gmin = gmin };
        CircuitState? state = from is null ? Search(helped, held, []) : newton.Settle(helped, from);
        if (state is null || gmin <= wantedGmin)
            return state;
        return newton.Near(helped with { Gmin = wantedGmin }, state, volts: 1e-4, mostIterations: 25) ?? state;
    }

    /// <summary>The same, but where there is none, whatever a nanosiemens from every node to ground gives.</summary>
    public CircuitState Approximate(Excitation excitation, double time) => Attempt(excitation, time)
        ?? newton.Solve(new Equations(context, excitation), CircuitState.AtRest(Circuit), new Shunt(1e-9))
        ?? CircuitState.AtRest(Circuit);

    private HeldNode[] Nodes(IEnumerable<NodeSetting> settings) =>
        [.. settings.Reverse().DistinctBy(setting => setting.Node)
            .Select(setting =>
                new HeldNode(context.Signals.TryIndex($"v({setting.Node})", out int node) ? node : 0, setting.Volts))
            .Where(held => held.Node != 0)];

    private Equations Pinned(Excitation excitation, HeldNode[] held, double time)
    {
        var equations = new Equations(context, excitation);
        var heldNodes = held.Select(each => each.Node).ToHashSet();
        Island[] free = [.. Circuit.Islands.Where(island => !island.Nodes.Any(heldNodes.Contains))];
        if (free.Length == 0)
            return equations;
        double[] uncharged = equations.Evaluate(CircuitState.AtRest(Circuit), time).Q;
        return equations with
        {
            Pins = [.. free.Select(island => new ChargePin(island, island.Nodes.Sum(node => uncharged[node]), PinRate))],
        };
    }

    private CircuitState? Search(Equations equations, HeldNode[] held, HeldNode[] starts)
    {
        CircuitState start = CircuitState.AtRest(Circuit);
        HeldNode[] hints = [.. held.Concat(Nodes(Circuit.Netlist.NodeSets)).Concat(starts).DistinctBy(each => each.Node)];
        foreach (var (node, volts) in hints)
            start.X[node] = volts;
        if (hints.Length > held.Length)
        {
            newton.Held = hints;
            start = Ladder(equations, start) ?? start;
        }
        newton.Held = held;
        CircuitState? state = Ladder(equations, start);
        if (state is null)
            return null;
        // A voltage source overrules an initial condition; holding on would only draw a huge current from it.
        newton.Held = [.. held.Where(each => Math.Abs(state.X[each.Node] - each.Volts) < 1e-6)];
        return newton.Held.Count == held.Length ? state : Ladder(equations, state);
    }

    // An ideal integrator with no input rests at any voltage, and zero will do. With an input it has no operating point.
    private CircuitState WithIdleNodesHeld(Equations equations, HeldNode[] held)
    {
        const int MostNodes = 32;
        const double IdleAmperes = 1e-15;
        Exception failure = Failure(equations);
        var idle = new List<int>();
        while (newton.Undetermined is > 0 and var node && context.Signals.IsVoltage[node] && !idle.Contains(node)
            && idle.Count < MostNodes)
        {
            idle.Add(node);
            if (Search(equations, [.. held, .. idle.Select(each => new HeldNode(each, 0))], []) is not { } state)
                continue;
            double[] currents = equations.Evaluate(state, newton.Time).F;
            if (idle.Any(each => Math.Abs(currents[each]) > IdleAmperes))
                break;
            context.Warn($"Nothing sets {context.Signals.Worst(i => idle.Contains(i) ? 1 : 0)} at DC, so it is taken as 0 V.");
            return state;
        }
        throw failure;
    }

    private CircuitState? Ladder(Equations equations, CircuitState start)
    {
        if (newton.Solve(equations, start) is { } direct)
            return direct;
        if (context.IsLinear)
            return null;
        // A short drift brings the sources to their values.
        CircuitState? Settled() => newton.Settle(equations, newton.Drift(equations, start, weakest: 1e-5));
        return (SettlesFirst ? Settled() : null)
            ?? newton.Solve(equations, newton.Drift(equations, start))
            ?? newton.SolveBoldly(equations, start)
            ?? StepGmin(start, (siemens, from) => newton.Solve(equations, from, new Shunt(siemens)))
            ?? Relax(equations, start)
            ?? StepGmin(start, (siemens, from) => newton.Solve(equations with { Gmin = equations.Gmin + siemens }, from))
            ?? (newton.Undetermined != 0 || Circuit.Sources.Count == 0 ? null : Settled() ?? RampSources(equations));
    }

    // Conductances to ground, or across the junctions, keep current flowing in a self-biased circuit until it has started.
    private CircuitState? StepGmin(CircuitState state, Func<double, CircuitState, CircuitState?> solveWith)
    {
        const double First = 1e-2, Last = 1e-15, MostRatio = 10, LeastRatio = 1.02;
        if (!persists || solveWith(First, state) is not { } reached)
            return null;
        for (double siemens = First, ratio = MostRatio; siemens > Last;)
        {
            if (solveWith(siemens / ratio, reached) is { } next)
                (reached, siemens, ratio) = (next, siemens / ratio, Math.Min(MostRatio, Math.Pow(ratio, 1.5)));
            else if ((ratio = Math.Pow(ratio, 0.25)) < LeastRatio)
                return null;
        }
        return solveWith(0, reached);
    }

    // Shunts to the previous solution act as capacitors under an ever longer time step, so the path is one
    // the circuit could take.
    private CircuitState? Relax(Equations equations, CircuitState state)
    {
        int mostRounds = persists ? 400 : 80;
        double siemens = 1e-3, shrink = 10;
        for (int round = 0; round < mostRounds && siemens < 1e3; round++)
        {
            if (newton.Solve(equations, state, new Shunt(siemens, state.X)) is not { } next)
            {
                siemens *= 4;
                shrink = Math.Max(2, shrink / 2);
                continue;
            }
            state = next;
            siemens /= shrink;
            shrink = Math.Min(10, shrink * 1.3);
            if (siemens < 1e-16)
                return newton.Solve(equations, state);
        }
        return null;
    }

    private CircuitState? RampSources(Equations equations)
    {
        CircuitState state = CircuitState.AtRest(Circuit);
        double fraction = 0;
        for (double rise = 0.05; fraction < 1 && rise > 1e-4;)
        {
            double tried = Math.Min(1, fraction + rise);
            if (newton.Solve(equations with { SourceFraction = tried }, state) is { } next)
                (state, fraction, rise) = (next, tried, rise * 1.5);
            else
                rise /= 4;
        }
        return fraction == 1 ? state : null;
    }

    private OperatingPoint WithoutHelp(OperatingPoint point, double wantedGmin)
    {
        const double SmallestGmin = 1e-20;
        while (point.Equations.Gmin > wantedGmin)
        {
            Equations wanted = point.Equations with { Gmin = wantedGmin };
            if (newton.Solve(wanted, point.State) is { } final)
                return new OperatingPoint(wanted, final);
            Equations lower = point.Equations with { Gmin = point.Equations.Gmin / 10 };
            if (lower.Gmin < Math.Max(wantedGmin, SmallestGmin) || newton.Solve(lower, point.State) is not { } state)
            {
                context.Warn(
                    $"The operating point needed gmin = {Engineering.Format(point.Equations.Gmin, "S")} across every junction; "
                    + "leakage alone does not set all of its nodes.");
                break;
            }
            point = new OperatingPoint(lower, state);
        }
        return point;
    }

    private void CheckIslands(OperatingPoint point, double time)
    {
        double[] u = new double[Circuit.Size];
        point.Equations.Excitation.Add(time, 1, u);
        foreach (Island island in point.Equations.Pins.Select(pin => pin.Island))
        {
            if (island.Feeds.Count > 0
                && Math.Abs(island.Nodes.Sum(node => u[node])) > 1e-9 * island.Feeds.Sum(feed => Math.Abs(feed.Dc)))
            {
                throw new InputException(island.Feeds[0].Location, $"'{island.Feeds[0].Name}' drives a direct current into node "
                    + $"'{Circuit.Unknowns[island.Nodes[0]].Name}', which only capacitors join to the rest, so there is no "
                    + "operating point. Give the node a resistive path or an .ic value.");
            }
        }
        CircuitNotes.Islands(context, point.Equations.Pins.Select(pin => pin.Island));
    }

    private Exception Failure(Equations equations)
    {
        if (newton.Restless is var (states, at))
        {
            foreach (int index in states)
                context.Chatter.Report(equations, at, newton.Time, index);
            return new ConvergenceException($"No operating point: '{Circuit.DiscreteStates[states[0]].Element}' undoes its own "
                + "switching. Run a transient with .ic and uic.");
        }
        if (newton.Undetermined != 0)
            return context.Signals.Singular(newton.Undetermined, "at DC");
        return new ConvergenceException(
            $"No operating point was found. The worst nodes are {newton.WorstNodes}. Check the elements there, "
            + "give them a .nodeset near the expected voltage, or run a transient with uic.");
    }
}
