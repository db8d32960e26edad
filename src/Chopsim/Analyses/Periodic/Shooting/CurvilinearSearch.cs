using Chopsim.Analyses.Static;
using Chopsim.Analyses.TimeDomain;

namespace Chopsim.Analyses.Periodic.Shooting;

/// <summary>
/// Bends a Newton step of the shooting method to follow the circuit's curvature. A straight step δ along a slow mode leaves the
/// fast ones off balance by its square, which an amplifier magnifies; and it descends an exponential leakage by one thermal
/// voltage a period. The equations R of <see cref="CoupledPhases"/> have the same curvature at a hundredth of the cost, so
/// the step is made straight in their residual instead:
/// <code>R(x) = R(x̄) + s R′(x̄) δ,    s from 0 to 1,</code>
/// where x̄ is the latest period at the end of each phase. To first order x = x̄ + s δ, so convergence stays quadratic.
/// </summary>
internal sealed class CurvilinearSearch(Equations equations, ClockPlan clocks)
{
    private const int MostPhases = 40, MostRounds = 12, IterationsPerRound = 10;
    private const double ShortestRise = 0.02, ShortestUseful = 0.2, SettledVolts = 1e-4, FarthestVolts = 3;

    private (CoupledPhases Phases, Equations Equations, DcNewton Newton)? coarse;

    /// <summary>The steps that end a phase, and last the one that ends the period; none if they are too many.</summary>
    public int[] PhaseEnds(Orbit orbit)
    {
        Step[] steps = orbit.Steps;
        bool hasEdges = Array.Exists(steps, step => step.AfterCorner || step.AfterFlip);
        var ends = new List<int>();
        double since = orbit.Start;
        for (int i = 0; i < steps.Length - 1; i++)
        {
            bool beforeEdge = steps[i + 1].AfterCorner || steps[i + 1].AfterFlip;
            if (steps[i].End - since < (hasEdges ? 0.02 : 0.2) * clocks.ShortestCycle || (hasEdges && !beforeEdge))
                continue;
            ends.Add(i);
            since = steps[i].End;
        }
        return ends.Count < MostPhases ? [.. ends, steps.Length - 1] : [];
    }

    /// <summary>The step with a better landing; shortened where the curve cannot be followed to its end.</summary>
    public NewtonStep Follow(NewtonStep step)
    {
        if (step.Path.Count < 2)
            return step;
        var (fraction, x) = Trace(step.Path, step.Damping, step.Fraction);
        if (fraction < ShortestUseful * step.Fraction)
            return step;
        return step.Shortened(fraction / step.Fraction) with { Landing = step.From with { X = x } };
    }

    // The fraction s that was reached, and the unknowns at the period's end there.
    private (double Fraction, double[] X) Trace(IReadOnlyList<PhaseUpdate> path, double damping, double wanted)
    {
        Phase[] phases = [.. path.Select(point => point.Phase)];
        if (coarse?.Phases.Count != phases.Length)
        {
            var made = new CoupledPhases(equations, phases);
            SimulationContext context = made.Context();
            coarse = (made, new Equations(context, Excitation.Dc(context.Circuit)) { Gmin = equations.Gmin }, new(context));
        }
        var (device, all, newton) = coarse.Value;
        (device.Phases, device.Carried, device.Target) = (phases, 1 / (1 + damping), null);

        double[] from = [0, .. path.SelectMany(point => point.From.Skip(1))];
        double[] by = [0, .. path.SelectMany(point => point.By.Skip(1))];
        Evaluation start = all.Evaluate(new CircuitState(from, []), 0);
        double[] slope = new double[from.Length];
        for (int slot = 1; slot < start.G.Length; slot++)
            slope[all.Circuit.Pattern.Rows[slot]] += start.G[slot] * by[all.Circuit.Pattern.Columns[slot]];

        bool[] isVoltage = all.Context.Signals.IsVoltage;
        bool IsInReach(double[] x) =>
            from.Select((volts, i) => isVoltage[i] ? Math.Abs(x[i] - volts) / NewtonStep.Reach(volts) : 0).Max() <= FarthestVolts;
        var (fraction, reached, rise) = (0.0, from, wanted);
        for (int round = 0; round < MostRounds && fraction < wanted && rise > ShortestRise * wanted; round++)
        {
            double tried = Math.Min(wanted, fraction + rise);
            device.Target = [.. start.F.Select((residual, i) => residual + tried * slope[i])];
            if (newton.Near(all, new CircuitState(reached, []), SettledVolts, IterationsPerRound)?.X is { } x && IsInReach(x))
                (fraction, reached, rise) = (tried, x, 1.5 * (tried - fraction));
            else
                rise = (tried - fraction) / 2;
        }
        return (fraction, [0, .. reached[^(equations.Circuit.Size - 1)..]]);
    }
}

/// <summary>The unknowns at the end of a phase, and what a straight step adds to them.</summary>
internal sealed record PhaseUpdate(Phase Phase, double[] From, double[] By);
