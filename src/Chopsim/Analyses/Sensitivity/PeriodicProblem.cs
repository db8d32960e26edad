using System.Numerics;
using Chopsim.Analyses.Periodic;
using Chopsim.Analyses.Periodic.SmallSignals;
using Chopsim.Netlists;

namespace Chopsim.Analyses.Sensitivity;

/// <summary>Means, harmonics, gains and noise of a steady state, all on one grid that resolves each of them.</summary>
internal sealed class PeriodicProblem : ISensitivityProblem
{
    private readonly SteadyState steady;
    private readonly IReadOnlyList<PeriodicQuantity> quantities;
    private readonly OrbitSolver solver;

    public PeriodicProblem(SteadyState steady, SmallSignalGrid grid, IReadOnlyList<PeriodicQuantity> quantities)
    {
        (this.steady, this.quantities) = (steady, quantities);
        foreach (var alike in quantities.GroupBy(quantity => (quantity.Signal, quantity.Source, IsNoise: IsNoise(quantity))))
        {
            // The probes of a grid need a frequency above zero.
            double[] frequencies = [.. alike.Select(quantity => Math.Max(FrequencyOf(quantity), 1e-4 * steady.Fundamental))];
            grid.Resolve(Output(alike.First()), frequencies, alike.Key.IsNoise);
            if (alike.Key.Source is { } source)
                grid.Resolve(Input(source), frequencies, withNoise: false);
        }
        solver = new OrbitSolver(grid.Finest);
    }

    public Equations Equations => solver.Orbit.Equations;

    public Instant[] Instants => solver.Instants;

    public int Count => quantities.Count;

    public bool RunsClocks => true;

    private SignalTable Signals => steady.Orbit.Context.Signals;

    public bool IsReal(int quantity) => quantities[quantity] is { Source: null, HarmonicNumber: 0 };

    public Gradient? Differentiate(int quantity)
    {
        PeriodicQuantity wanted = quantities[quantity];
        double frequency = FrequencyOf(wanted);
        var output = new Drive(solver.Orbit, Output(wanted), [frequency], [0]);
        if (output.IsFast || HoldsGivenCharge() || (wanted.Frequency is not null && SignalsMoveEdges()))
            return null;
        if (IsNoise(wanted))
            return NoiseGradient.Of(solver, output);
        Complex[][] adjoint = solver.Solve(output);
        AdjointWeights weights = solver.Weights(adjoint, frequency);
        if (wanted.Source is not { } source)
            return new Gradient(steady.Harmonic(wanted.Signal, wanted.HarmonicNumber), weights) { IsReal = IsReal(quantity) };

        Complex[][] signal = solver.Solve(new Drive(solver.Orbit, Input(source), [frequency], [0]));
        Complex[][] byState = Curvature.OfGain(Equations, Instants, weights, signal);
        Complex gain =
            PeriodicResponse.Sweep(solver.Orbit, Input(source), [frequency], [Signals.Find(wanted.Signal)], [0])[0][0][0];
        return new Gradient(gain, solver.Weights(solver.Adjoint(byState), 0)) { SmallSignal = (weights, signal) };
    }

    public Complex[] Simulate(Deck deck)
    {
        SimulationContext context = Equations.Context;
        Deck fine = steady.RelativeTolerance > 1e-5 ? deck.WithLines(".options reltol=1e-6") : deck;
        var simulator = new Simulator(fine, context.Options with { Threads = 1, Progress = null });
        double faster =
            simulator.Clocks is [var clock, ..] ? clock.Frequency / ClockPlan.Clocks(context.Circuit)[0].Frequency : 1;
        return [.. simulator.SteadyState(faster * steady.Fundamental, steady).Measure(quantities)];
    }

    private static bool IsNoise(PeriodicQuantity quantity) => quantity is { Frequency: not null, Source: null };

    private double FrequencyOf(PeriodicQuantity quantity) => quantity.Frequency ?? quantity.HarmonicNumber / steady.Orbit.Period;

    private Forcing Output(PeriodicQuantity quantity) => new(Signals.Find(quantity.Signal).Terms, IsAdjoint: true);

    private Forcing Input(string source) => new(Signals.Drive(source), IsAdjoint: false);

    // The charge that .ic gives an island depends on its capacitors, which the adjoint does not see.
    private bool HoldsGivenCharge() => Equations.Pins.SelectMany(pin => pin.Island.Nodes)
        .Select(node => Equations.Circuit.Unknowns[node].Name)
        .Intersect(Equations.Circuit.Netlist.InitialConditions.Select(setting => setting.Node)).Any();

    // Whether some switch follows a node that ideal sources do not hold. Its instant then moves with the parameters, and a
    // gain or noise feels that in a way that the stored steps cannot tell.
    private bool SignalsMoveEdges()
    {
        string[] controls = [.. solver.Orbit.Steps.SelectMany(step => step.Flips).SelectMany(flip => flip.Delay)
            .Select(delay => Equations.Circuit.Unknowns[delay.Unknown].Name).Distinct()];
        HashSet<string> held = ["0"];
        DeckElement[] sources = [.. Equations.Circuit.Netlist.Elements.Select(element => new DeckElement(element))
            .Where(element => element.SetsVoltage && element.SensedElements.Count == 0)];
        for (int known = 0; known < held.Count && controls.Length > 0;)
        {
            known = held.Count;
            foreach (DeckElement source in sources)
            {
                if (source.Nodes.Take(2).Any(held.Contains) && source.Nodes.Skip(2).Concat(source.SensedNodes).All(held.Contains))
                    held.UnionWith(source.Nodes);
            }
        }
        return !held.IsSupersetOf(controls);
    }
}
