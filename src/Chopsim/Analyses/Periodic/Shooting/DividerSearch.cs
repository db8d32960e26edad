using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.Shooting;

/// <summary>
/// Finds, from a plain transient, after how many of its sources' periods a circuit with clock dividers repeats.
/// </summary>
internal sealed class DividerSearch(Equations equations, ClockPlan clocks, Factoriser factoriser)
{
    /// <summary>The largest division that is looked for.</summary>
    public const int MostPeriods = 128;

    private readonly double logicStep = LogicStep(equations, clocks);

    /// <summary>Whether some discrete state, or some node by the size of a logic level, differs between two states.</summary>
    public bool Differ(CircuitState a, CircuitState b) => !a.Discrete.SequenceEqual(b.Discrete)
        || a.X.Where((volts, i) => equations.Context.Signals.IsVoltage[i] && Math.Abs(volts - b.X[i]) > logicStep).Any();

    /// <summary>
    /// The multiple of the period, 1 if there is none, and a state at <paramref name="time"/> plus whole periods.
    /// </summary>
    public (int Multiple, CircuitState State) Run(CircuitState state, double time, bool nudge)
    {
        if (double.IsInfinity(logicStep) && nudge)
            return (1, state);
        double cycle = clocks.ShortestCycle;
        var policy = new StepPolicy(cycle / 8, 6, 1e-9 * cycle, TracksSensitivity: false);
        var integrator = new Integrator(equations, policy, factoriser);
        var random = new Random(1);
        if (nudge)
        {
            double Nudged(double x, int i) =>
                i > 0 && equations.Context.Signals.IsVoltage[i] ? x + 0.02 * logicStep * (random.NextDouble() - 0.5) : x;
            state = state with { X = [.. state.X.Select(Nudged)] };
        }
        integrator.Start(time, state, nudge ? 1e-8 * cycle : cycle / 100, consistent: false);
        List<CircuitState> seen = [state];
        // A counter's next bit turns over once in a cycle of the bits below it, so a cycle and a step must match.
        bool Repeats(int multiple) =>
            Enumerable.Range(1, multiple + 1).All(back => !Differ(seen[^back], seen[^(back + multiple)]));
        while (seen.Count < 2 * MostPeriods + 8)
        {
            equations.Context.Report($"steady state: looking for divided clocks, period {seen.Count}");
            double end = time + seen.Count * clocks.Period;
            for (long steps = 0; !integrator.HasReached(end); steps++)
            {
                // An oscillation far above the clock is no divider.
                if (steps > PeriodRunner.MostStepsPerCycle * clocks.Period / cycle)
                    return (1, seen[0]);
                integrator.Advance(end);
            }
            seen.Add(integrator.Step.EndState);
            int multiple = Enumerable.Range(1, (seen.Count - 1) / 2).FirstOrDefault(Repeats);
            if (multiple > 0)
                return (multiple, seen[^1]);
        }
        return (1, seen[^1]);
    }

    // A good part of the largest clock's swing; infinity if there is no clock to divide.
    private static double LogicStep(Equations equations, ClockPlan clocks)
    {
        const int Samples = 64;
        double swing = equations.Circuit.Sources
            .Where(source => !equations.Context.Signals.IsVoltage[source.Minus])
            .Select(source => source.Waveform?.Invoke(clocks.DefaultEdge, clocks.Period).Settled())
            .Select(waveform => waveform?.Period is { } period
                ? Enumerable.Range(0, Samples).Select(i => waveform.At(period * i / Samples))
                    .Append(waveform.At(waveform.NextCorner(waveform.NextCorner(0)))).ToArray()
                : [0])
            .Select(values => values.Max() - values.Min()).Append(0).Max();
        return swing > 0 ? 0.25 * swing : double.PositiveInfinity;
    }
}
