using System.Numerics;
using System.Runtime.Intrinsics;
using Chopsim.Analyses.Static;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// The forced oscillation P(t) e^(±jωt) in a step that spans many of its cycles. The circuit changes slowly beside the
/// drive, so P is the AC solution of each instant, corrected once for its own drift:
/// <code>(G + jωC) P = -u - d(C P)/dt,    or for an adjoint    (G + jωC)ᵀ P = -c + Cᵀ dP/dt.</code>
/// The step's real matrix then carries only the free response, so no frequency needs a finer grid.
/// </summary>
internal sealed class ParticularSolution
{
    private readonly Lanes[] entering, leaving;
    private readonly Lanes endPhasor;

    private ParticularSolution(Step step, bool adjoint, double omega, Complex[][] envelope, Complex[][] state)
    {
        Complex Phasor(double time) => Complex.FromPolarCoordinates(1, (adjoint ? -omega : omega) * time);
        Lanes[] StateAt(double position, double time) =>
            [.. Combine(state, Radau.Parabola(position)).Select(value => Lanes.All(value * Phasor(time)))];
        Lanes[] start = StateAt(0, step.Start), end = StateAt(1, step.End);
        (entering, leaving) = adjoint ? (end, start) : (start, end);
        endPhasor = Lanes.All(Phasor(step.End));
        Envelope = [.. envelope[0].Select((first, i) =>
            new StageLanes(Lanes.All(first), Lanes.All(envelope[1][i]), Lanes.All(envelope[2][i])))];
    }

    /// <summary>P at the stages.</summary>
    public StageLanes[] Envelope { get; }

    public Lanes AtEnd(int unknown) => Envelope[unknown].Third * endPhasor;

    /// <summary>Leaves only the free response in a state that enters the step.</summary>
    public void Enter(Lanes[] state)
    {
        for (int i = 1; i < state.Length; i++)
            state[i] -= entering[i];
    }

    public void Leave(Lanes[] state)
    {
        for (int i = 1; i < state.Length; i++)
            state[i] += leaving[i];
    }

    /// <summary>One for each step that is too long to follow the drive by itself.</summary>
    public static ParticularSolution?[] ForLongSteps(Orbit orbit, Forcing forcing, double omega)
    {
        SparsePattern pattern = orbit.Equations.Circuit.Pattern;
        var factoriser = new Factoriser(pattern);
        int[] stages = [0, 1, 2];
        SparseLu<ComplexEntry>[] factors = [.. stages.Select(_ => new SparseLu<ComplexEntry>())];
        Evaluation[] linear = [.. stages.Select(_ => new Evaluation(orbit.Equations.Circuit))];
        bool adjoint = forcing.IsAdjoint;

        Complex[] Solve(int stage, Complex[]? drift)
        {
            ComplexEntry[] right =
                [.. (drift ?? new Complex[orbit.Size]).Select(value => new ComplexEntry(adjoint ? value : -value))];
            foreach (var (row, weight) in forcing.Terms)
                right[row] = new ComplexEntry(right[row].Value - weight);
            var solved = new ComplexEntry[orbit.Size];
            if (adjoint)
                factors[stage].SolveTransposed<ComplexEntry>(right, solved);
            else
                factors[stage].Solve<ComplexEntry>(right, solved);
            return [.. solved.Select(entry => entry.Value)];
        }

        Complex[] TimesCapacitance(int stage, Complex[] vector)
        {
            var (to, from) = adjoint ? (pattern.Columns, pattern.Rows) : (pattern.Rows, pattern.Columns);
            var product = new Complex[orbit.Size];
            for (int slot = 1; slot < to.Length; slot++)
                product[to[slot]] += linear[stage].C[slot] * vector[from[slot]];
            return product;
        }

        Complex[][] State(Complex[][] envelope) =>
            adjoint ? envelope : [.. stages.Select(stage => TimesCapacitance(stage, envelope[stage]))];

        ParticularSolution For(Step step)
        {
            foreach (int stage in stages)
            {
                orbit.Equations.Evaluate(step.Lane(stage), step.Discrete, step.Time(stage), linear[stage]);
                if (!factoriser.TryFactor(factors[stage], new Admittances(linear[stage].G, linear[stage].C, omega)))
                    throw orbit.Context.Signals.Singular(
                        Math.Max(1, factoriser.Undetermined), $"at {Engineering.Format(omega / (2 * Math.PI), "Hz")}");
            }
            Complex[][] frozen = State([.. stages.Select(stage => Solve(stage, null))]);
            Complex[][] envelope = [.. stages.Select(stage =>
            {
                Complex[] slope = Combine(frozen, Radau.ParabolaSlope(Radau.Positions[stage]) / step.Length);
                return Solve(stage, adjoint ? TimesCapacitance(stage, slope) : slope);
            })];
            return new ParticularSolution(step, adjoint, omega, envelope, State(envelope));
        }

        return [.. orbit.Steps.Select(step => omega * step.Length > Drive.ResolvedAngle ? For(step) : null)];
    }

    private static Complex[] Combine(Complex[][] stages, Vector256<double> weights) =>
        [.. stages[0].Select((first, i) => weights[0] * first + weights[1] * stages[1][i] + weights[2] * stages[2][i])];
}
