namespace Chopsim.Scripting.Vectors;

/// <summary>A real signal along its sweep, with straight lines between its points.</summary>
internal sealed record Trace(IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    public double At(double x)
    {
        double low = X.Min(), high = X.Max(), slack = 1e-9 * Math.Max(Math.Abs(low), Math.Abs(high));
        if (x < low - slack || x > high + slack)
            throw new CommandException($"{x:G6} is outside the sweep, which runs from {X[0]:G6} to {X[^1]:G6}.");
        x = Math.Clamp(x, low, high);
        for (int i = 1; i < X.Count; i++)
        {
            if ((x - X[i - 1]) * (x - X[i]) <= 0)
                return x == X[i] ? Y[i] : x == X[i - 1]
                    ? Y[i - 1] : Y[i - 1] + (Y[i] - Y[i - 1]) * (x - X[i - 1]) / (X[i] - X[i - 1]);
        }
        return Y[0];
    }

    public Trace Derivative() => this with { Y = VectorFunctions.Derivative(new Vector(Y), X).Real };

    /// <summary>The part of it in a window, with points added on the window's edges.</summary>
    public Trace Between(double? from, double? to)
    {
        if (from is null && to is null)
            return this;
        bool falling = X[^1] < X[0];
        double a = from ?? (falling ? double.MaxValue : double.MinValue), b = to ?? (falling ? double.MinValue : double.MaxValue);
        double low = Math.Max(Math.Min(a, b), X.Min()), high = Math.Min(Math.Max(a, b), X.Max());
        if (low > high)
            throw new CommandException($"The window is outside the sweep, which runs from {X[0]:G6} to {X[^1]:G6}.");
        var (first, last) = falling ? (high, low) : (low, high);
        int[] inside = [.. Enumerable.Range(0, X.Count).Where(i => X[i] > low && X[i] < high)];
        return new Trace([first, .. inside.Select(i => X[i]), last], [At(first), .. inside.Select(i => Y[i]), At(last)]);
    }

    public (double At, double Value) Extreme(bool highest)
    {
        int best = 0;
        for (int i = 1; i < Y.Count; i++)
            best = (highest ? Y[i] > Y[best] : Y[i] < Y[best]) || double.IsNaN(Y[best]) ? i : best;
        return (X[best], Y[best]);
    }

    /// <summary>The trapezoidal integral of a function of the signal.</summary>
    public double Integral(Func<double, double> of)
    {
        double sum = 0;
        for (int i = 1; i < X.Count; i++)
            sum += (of(Y[i]) + of(Y[i - 1])) / 2 * (X[i] - X[i - 1]);
        return sum;
    }

    /// <summary>Where it passes a level. Reaching the level counts; starting on it and staying on it do not.</summary>
    public IEnumerable<(double At, bool Rising)> Crossings(Vector level)
    {
        for (int i = 1; i < X.Count; i++)
        {
            double before = Y[i - 1] - level[i - 1].Real, after = Y[i] - level[i].Real;
            if ((before < 0 && after >= 0) || (before > 0 && after <= 0))
                yield return (double.IsFinite(before) ? X[i - 1]
                    + (X[i] - X[i - 1]) * before / (before - after) : X[i], before < 0);
        }
    }
}
