using Chopsim.Analyses.Static;
using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Netlists;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// The coarsest steady state: one backward-Euler step for each phase of the clock, all solved at once,
/// <code>f(xₖ) + u(tₖ) + (q(xₖ) - q(xₖ₋₁)) / hₖ = 0,</code>
/// with the phase before the first being the last. Unlike an operating point, it keeps capacitive feedback closed. It is
/// posed as the DC problem of a circuit with one copy a phase, so that every aid to DC convergence serves it.
/// </summary>
internal sealed class CoupledPhases : Device
{
    private readonly Equations equations;
    private readonly (double Time, double Length)[] phases;
    private readonly Evaluation evaluation;
    private readonly int size, slots, latches;

    private CoupledPhases(Equations equations, (double Time, double Length)[] phases)
    {
        (this.equations, this.phases, evaluation) = (equations, phases, new Evaluation(equations.Circuit));
        size = equations.Circuit.Size - 1;
        slots = equations.Circuit.Pattern.SlotCount - 1;
        latches = equations.Circuit.Latches.Count;
    }

    public override bool IsLinear => equations.Context.IsLinear;

    /// <summary>The state in the first of the phases, which follow each other in time; null if there is no solution.</summary>
    public static CircuitState? Solve(Equations equations, (double Time, double Length)[] phases)
    {
        var device = new CoupledPhases(equations, phases);
        var context = new SimulationContext(device.Copies(), equations.Context.Options, []);
        CircuitState? all = new OperatingPointSolver(context).Attempt(Excitation.Dc(context.Circuit), 0);
        return all is null ? null : new CircuitState(device.Slice(all.X, 0), all.Latches[..device.latches]);
    }

    public override void Load(in DeviceState state, in Stamps stamps)
    {
        Equations helped = equations with { Gmin = state.Gmin };
        for (int phase = 0; phase < phases.Length; phase++)
        {
            helped.Evaluate(Slice(state.X, phase), Latches(state, phase), phases[phase].Time, evaluation);
            int next = (phase + 1) % phases.Length;
            double rate = 1 / phases[phase].Length, nextRate = 1 / phases[next].Length;
            for (int i = 1; i <= size; i++)
            {
                stamps.F[phase * size + i] += evaluation.F[i] + rate * evaluation.Q[i];
                stamps.F[next * size + i] -= nextRate * evaluation.Q[i];
            }
            for (int slot = 1; slot <= slots; slot++)
            {
                stamps.G[2 * phase * slots + slot] = evaluation.G[slot] + rate * evaluation.C[slot];
                stamps.G[(2 * phase + 1) * slots + slot] = -nextRate * evaluation.C[slot];
            }
        }
    }

    public override void Margins(in DeviceState state, Span<double> margins)
    {
        for (int phase = 0; phase < phases.Length; phase++)
        {
            var phaseState = equations.State(Slice(state.X, phase), Latches(state, phase), phases[phase].Time);
            equations.Circuit.Margins(phaseState, margins.Slice(phase * latches, latches));
        }
    }

    public override double SafeFraction(ReadOnlySpan<double> x, ReadOnlySpan<double> step)
    {
        double fraction = 1;
        for (int phase = 0; phase < phases.Length; phase++)
        {
            double[] from = Slice(x, phase), by = Slice(step, phase);
            fraction = equations.Circuit.Devices.Select(device => device.SafeFraction(from, by)).Append(fraction).Min();
        }
        return fraction;
    }

    private double[] Slice(ReadOnlySpan<double> all, int phase) => [0, .. all.Slice(1 + phase * size, size)];

    private bool[] Latches(in DeviceState state, int phase) => state.Latches.Slice(phase * latches, latches).ToArray();

    // Each phase's slots are followed by those through which its charge enters the next phase's rows.
    private Circuit Copies()
    {
        Circuit one = equations.Circuit;
        int[] each = [.. Enumerable.Range(0, phases.Length)];
        IEnumerable<(int, int)> Block(int rowPhase, int columnPhase) =>
            one.Pattern.Rows.Zip(one.Pattern.Columns, (row, column) => (rowPhase * size + row, columnPhase * size + column))
                .Skip(1);
        return new Circuit
        {
            Netlist = new FlatNetlist { Elements = [], NodeSets = [.. one.Netlist.NodeSets, .. one.Netlist.InitialConditions] },
            Unknowns = [one.Unknowns[0], .. each.SelectMany(_ => one.Unknowns.Skip(1))],
            Pattern = new SparsePattern(
                1 + phases.Length * size,
                [(0, 0), .. each.SelectMany(k => Block(k, k).Concat(Block((k + 1) % phases.Length, k)))]),
            DiagonalSlots =
                [0, .. each.SelectMany(k => one.DiagonalSlots.Skip(1).Select(slot => slot == 0 ? 0 : 2 * k * slots + slot))],
            Devices = [this],
            Latches = [.. each.SelectMany(_ => one.Latches)],
            Sources = [],
            NoiseSources = [],
            Islands = [],
            IslandSlots = [],
            InitialValues = [],
            Warnings = [],
        };
    }
}
