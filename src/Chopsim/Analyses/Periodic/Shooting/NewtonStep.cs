namespace Chopsim.Analyses.Periodic.Shooting;

/// <summary>
/// An update <paramref name="Charge"/> of the starting charges, which solves (1 + σ - M) δQ = <paramref name="Mismatch"/> for
/// a period that ended at <paramref name="From"/>. With no damping σ it is Newton's step. With σ = 1/N it is a
/// backward-Euler step over N periods, which follows the circuit's own settling (pseudo-transient continuation).
/// </summary>
internal sealed record NewtonStep(
    MonodromyMatrix Monodromy, CircuitState From, double[] Mismatch, double[] Charge, double Damping)
{
    // A step damped by more than this is hardly more than the transient itself, and is never taken back.
    private const double SafeDamping = 0.2;

    /// <summary>The part of the update that outlasts a period.</summary>
    public double Volts { get; private init; } = Size(Monodromy, From, Mismatch, Charge, Damping);

    public bool IsDamped => Damping > 0;

    /// <summary>Where the next period starts.</summary>
    public CircuitState Landing { get; init; } = From;

    /// <summary>The whole update's course through the period.</summary>
    public IReadOnlyList<PhaseUpdate> Path { get; init; } = [];

    /// <summary>How much of the update is taken.</summary>
    public double Fraction { get; private init; } = 1;

    // What the linear model predicts for the period that starts at the landing.
    private double[] ExpectedMismatch { get; init; } = [.. Charge.Select(each => Damping * each)];

    public static NewtonStep Full(Orbit orbit, double[] mismatch)
    {
        var boundary = new PeriodicBoundary(orbit);
        return new NewtonStep(boundary.Monodromy, orbit.Steps[^1].EndState, mismatch, boundary.Solve(mismatch, 1), Damping: 0);
    }

    /// <summary>This full step, or else the longest damped one that stays within a radius, V.</summary>
    public NewtonStep Within(double radius, Orbit orbit)
    {
        if (Volts <= radius)
            return this;
        var boundary = new PeriodicBoundary(orbit);
        NewtonStep step = Longest(radius, boundary.Monodromy);
        if (boundary.IsExact)
            return step;
        // A similar orbit's matrix may have misjudged the length.
        step = new NewtonStep(boundary.Monodromy, From, Mismatch, boundary.Solve(Mismatch, 1 + step.Damping), step.Damping);
        return step.Volts > 2 * radius ? Longest(radius, orbit.Monodromy) : step;
    }

    /// <summary>What counts as one volt: far beyond any supply, a node's change is taken relative to its level.</summary>
    public static double Reach(double volts) => Math.Max(1, Math.Abs(volts) / 4);

    /// <summary>The further step that the next period needs beyond what was predicted, over this step.</summary>
    public double Contraction(Orbit next, NewtonStep newton)
    {
        if (!IsDamped && Fraction == 1)
            return newton.Volts / Volts;
        double[] surprise = [.. newton.Mismatch.Select((charge, i) => charge - ExpectedMismatch[i])];
        var boundary = new PeriodicBoundary(next);
        return Size(boundary.Monodromy, From, surprise, boundary.Solve(surprise, 1 + Damping), Damping) / Volts;
    }

    /// <summary>While fast transients are still dying, the prediction fails for any step; but then the mismatch falls.</summary>
    public bool MadeWorse(double[] mismatch) => Damping < SafeDamping && Monodromy.Volts(mismatch) > Monodromy.Volts(Mismatch);

    // Without any step the next mismatch would be M times the last.
    public NewtonStep Shortened(double fraction) => this with
    {
        Volts = fraction * Volts,
        Fraction = fraction * Fraction,
        ExpectedMismatch =
            [.. Monodromy.Carried(Mismatch).Zip(ExpectedMismatch, (none, whole) => none + fraction * (whole - none))],
        Landing = From with { X = [.. From.X.Zip(Landing.X, (from, to) => from + fraction * (to - from))] },
    };

    private NewtonStep Longest(double radius, MonodromyMatrix monodromy)
    {
        NewtonStep With(double damping) => new(monodromy, From, Mismatch, monodromy.Solve(Mismatch, 1 + damping), damping);
        // A geometric search downwards, whose ratio shrinks whenever it overshoots.
        const double MostDamping = 64, LeastDamping = 1e-13, FirstRatio = 8, LastRatio = 1.2;
        NewtonStep step = With(MostDamping);
        for (double ratio = FirstRatio; ratio > LastRatio && step.Damping > LeastDamping;)
        {
            NewtonStep longer = With(step.Damping / ratio);
            if (longer.Volts <= radius && longer.Volts >= 0.9 * step.Volts)
                step = longer;
            else
                ratio = Math.Sqrt(ratio);
        }
        return step;
    }

    private static double Size(MonodromyMatrix monodromy, CircuitState at, double[] mismatch, double[] update, double damping) =>
        monodromy.Volts([.. update.Select((charge, i) => ((1 + damping) * charge - mismatch[i]) / Reach(at.X[i]))]);
}
