using Chopsim.Analyses.Static;
using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Netlists;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.Shooting;

/// <summary>
/// A stretch of the period, by the time that stands for it. Discrete states that are not given follow the solution.
/// </summary>
internal sealed record Phase(double Time, double Length, bool[]? Discrete = null);

/// <summary>
/// The coarsest steady state: one backward-Euler step for each phase of the clock, all solved at once,
/// <code>f(xₖ) + u(tₖ) + (q(xₖ) - q(xₖ₋₁)) / hₖ = 0,</code>
/// with the phase before the first being the last. Unlike an operating point, it keeps capacitive feedback closed. It is
/// posed as the DC problem of a circuit with one copy a phase, so that every aid to DC convergence serves it; the
/// copies have their capacitances only for settling.
/// </summary>
internal sealed class CoupledPhases : Device
{
    private readonly Equations equations;
    private readonly Evaluation evaluation;
    private readonly int size, slots, discrete;

    public CoupledPhases(Equations equations, Phase[] phases)
    {
        (this.equations, Phases, evaluation) = (equations, phases, new Evaluation(equations.Circuit));
        size = equations.Circuit.Size - 1;
        slots = equations.Circuit.Pattern.SlotCount - 1;
        discrete = phases[0].Discrete is null ? equations.Circuit.DiscreteStates.Count : 0;
    }

    /// <summary>They may be replaced by as many others.</summary>
    public Phase[] Phases { get; set; }

    public int Count => Phases.Length;

    /// <summary>The share of the last phase's charge that enters the first.</summary>
    public double Carried { get; set; } = 1;

    /// <summary>What the equations must equal, if not zero.</summary>
    public double[]? Target { get; set; }

    public override bool IsLinear => equations.Context.IsLinear;

    /// <summary>The state in the first of the phases, which follow each other in time; null if there is no solution.</summary>
    /// <remarks>With <paramref name="from"/>, a state for each phase, it is the solution that those settle to.</remarks>
    public static CircuitState? Solve(Equations equations, Phase[] phases, bool settlesFirst, CircuitState[]? from = null)
    {
        var device = new CoupledPhases(equations, phases);
        var context = device.Context();
        CircuitState? joined = from is null
            ? null
            : new([0, .. from.SelectMany(state => state.X.Skip(1))], [.. from.SelectMany(state => state.Discrete)]);
        CircuitState? all = new OperatingPointSolver(context) { SettlesFirst = settlesFirst }
            .Attempt(Excitation.Dc(context.Circuit), 0, equations.Gmin, joined);
        return all is null ? null : new CircuitState(device.Slice(all.X, 0), all.Discrete[..device.discrete]);
    }

    public SimulationContext Context() => new(Copies(), equations.Context.Options, []);

    public override void Load(in DeviceState state, in Stamps stamps)
    {
        Equations helped = equations with { Gmin = state.Gmin };
        for (int phase = 0; phase < Count; phase++)
        {
            helped.Evaluate(Slice(state.X, phase), Discrete(state, phase), Phases[phase].Time, evaluation);
            int next = (phase + 1) % Count;
            double rate = 1 / Phases[phase].Length, nextRate = (next == 0 ? Carried : 1) / Phases[next].Length;
            for (int i = 1; i <= size; i++)
            {
                stamps.F[phase * size + i] += evaluation.F[i] + rate * evaluation.Q[i];
                stamps.F[next * size + i] -= nextRate * evaluation.Q[i];
            }
            for (int slot = 1; slot <= slots; slot++)
            {
                stamps.G[2 * phase * slots + slot] = evaluation.G[slot] + rate * evaluation.C[slot];
                stamps.C[2 * phase * slots + slot] = evaluation.C[slot];
                stamps.G[(2 * phase + 1) * slots + slot] = -nextRate * evaluation.C[slot];
            }
        }
        for (int i = 1; i < Target?.Length; i++)
            stamps.F[i] -= Target[i];
    }

    public override void Margins(in DeviceState state, Span<double> margins)
    {
        for (int phase = 0; phase < Count; phase++)
        {
            var phaseState = equations.State(Slice(state.X, phase), Discrete(state, phase), Phases[phase].Time);
            equations.Circuit.Margins(phaseState, margins.Slice(phase * discrete, discrete));
        }
    }

    public override double SafeFraction(ReadOnlySpan<double> x, ReadOnlySpan<double> step)
    {
        double fraction = 1;
        for (int phase = 0; phase < Count; phase++)
        {
            double[] from = Slice(x, phase), by = Slice(step, phase);
            fraction = equations.Circuit.Devices.Select(device => device.SafeFraction(from, by)).Append(fraction).Min();
        }
        return fraction;
    }

    private double[] Slice(ReadOnlySpan<double> all, int phase) => [0, .. all.Slice(1 + phase * size, size)];

    private bool[] Discrete(in DeviceState state, int phase) =>
        Phases[phase].Discrete ?? state.Discrete.Slice(phase * discrete, discrete).ToArray();

    // Each phase's slots are followed by those through which its charge enters the next phase's rows.
    private Circuit Copies()
    {
        Circuit one = equations.Circuit;
        int[] each = [.. Enumerable.Range(0, Count)];
        IEnumerable<(int, int)> Block(int rowPhase, int columnPhase) =>
            one.Pattern.Rows.Zip(one.Pattern.Columns, (row, column) => (rowPhase * size + row, columnPhase * size + column))
                .Skip(1);
        return new Circuit
        {
            Netlist = new FlatNetlist { Elements = [], NodeSets = [.. one.Netlist.NodeSets, .. one.Netlist.InitialConditions] },
            Unknowns = [one.Unknowns[0], .. each.SelectMany(_ => one.Unknowns.Skip(1))],
            Pattern = new SparsePattern(
                1 + Count * size,
                [(0, 0), .. each.SelectMany(k => Block(k, k).Concat(Block((k + 1) % Count, k)))]),
            DiagonalSlots =
                [0, .. each.SelectMany(k => one.DiagonalSlots.Skip(1).Select(slot => slot == 0 ? 0 : 2 * k * slots + slot))],
            Devices = [this],
            DiscreteStates = [.. each.SelectMany(_ => one.DiscreteStates.Take(discrete))],
            Sources = [],
            NoiseSources = [],
            Islands = [],
            IslandSlots = [],
            InitialValues = [],
            Warnings = [],
        };
    }
}
