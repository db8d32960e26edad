namespace Chopsim.Analyses.Periodic;

/// <summary>
/// An update <paramref name="Charge"/> of the starting charges, which solves (1 + σ - M) δQ = <paramref name="Mismatch"/> for
/// a period that ended at <paramref name="From"/>. With σ = 1/N it is an implicit leap over N periods.
/// </summary>
internal sealed record Leap(PeriodMap Map, CircuitState From, double[] Mismatch, double[] Charge, double Damping)
{
    // A leap over fewer periods than 1/σ is hardly more than the transient itself, and is never taken back.
    private const double SafeDamping = 0.2;

    /// <summary>The part of the update that outlasts a period.</summary>
    public double Volts { get; private init; } = Size(Map, From, Mismatch, Charge, Damping);

    /// <summary>Where the next period starts.</summary>
    public CircuitState Landing { get; init; } = From;

    /// <summary>The whole update's course through the period.</summary>
    public IReadOnlyList<LeapPoint> Path { get; init; } = [];

    /// <summary>How much of the update is taken.</summary>
    public double Fraction { get; private init; } = 1;

    // What the linear model predicts for the period that starts at the landing.
    private double[] ExpectedMismatch { get; init; } = [.. Charge.Select(each => Damping * each)];

    public static Leap Newton(Orbit orbit, double[] mismatch)
    {
        var closure = new Closure(orbit);
        return new Leap(closure.Map, orbit.Steps[^1].EndState, mismatch, closure.Solve(mismatch, 1), Damping: 0);
    }

    /// <summary>This leap of Newton's, or else the longest damped one that stays within a radius, V.</summary>
    public Leap Within(double radius, Orbit orbit)
    {
        if (Volts <= radius)
            return this;
        var closure = new Closure(orbit);
        Leap leap = Longest(radius, closure.Map);
        if (closure.IsExact)
            return leap;
        // A similar orbit's matrix may have misjudged the length.
        leap = new Leap(closure.Map, From, Mismatch, closure.Solve(Mismatch, 1 + leap.Damping), leap.Damping);
        return leap.Volts > 2 * radius ? Longest(radius, orbit.Map) : leap;
    }

    /// <summary>What counts as one volt: far beyond any supply, a node's change is taken relative to its level.</summary>
    public static double Reach(double volts) => Math.Max(1, Math.Abs(volts) / 4);

    /// <summary>How far the next period strayed from its prediction: the further leap it would need, over this one.</summary>
    public double Strayed(Orbit next, Leap newton)
    {
        if (Damping == 0 && Fraction == 1)
            return newton.Volts / Volts;
        double[] surprise = [.. newton.Mismatch.Select((charge, i) => charge - ExpectedMismatch[i])];
        var closure = new Closure(next);
        return Size(closure.Map, From, surprise, closure.Solve(surprise, 1 + Damping), Damping) / Volts;
    }

    /// <summary>While fast transients are still dying, the prediction fails for any leap; but then the mismatch falls.</summary>
    public bool MadeWorse(double[] mismatch) => Damping < SafeDamping && Map.Volts(mismatch) > Map.Volts(Mismatch);

    // Without any leap the next mismatch would be M times the last.
    public Leap Shortened(double fraction) => this with
    {
        Volts = fraction * Volts,
        Fraction = fraction * Fraction,
        ExpectedMismatch =
            [.. Map.Carried(Mismatch).Zip(ExpectedMismatch, (unleapt, leapt) => unleapt + fraction * (leapt - unleapt))],
        Landing = From with { X = [.. From.X.Zip(Landing.X, (from, to) => from + fraction * (to - from))] },
    };

    private Leap Longest(double radius, PeriodMap map)
    {
        Leap With(double damping) => new(map, From, Mismatch, map.Close(Mismatch, 1 + damping), damping);
        Leap leap = With(64);
        for (double ratio = 8; ratio > 1.2 && leap.Damping > 1e-13;)
        {
            Leap longer = With(leap.Damping / ratio);
            if (longer.Volts <= radius && longer.Volts >= 0.9 * leap.Volts)
                leap = longer;
            else
                ratio = Math.Sqrt(ratio);
        }
        return leap;
    }

    private static double Size(PeriodMap map, CircuitState at, double[] mismatch, double[] update, double damping) =>
        map.Volts([.. update.Select((charge, i) => ((1 + damping) * charge - mismatch[i]) / Reach(at.X[i]))]);
}
