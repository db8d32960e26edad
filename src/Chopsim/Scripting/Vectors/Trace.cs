using Chopsim.Results.Storage;

namespace Chopsim.Scripting.Vectors;

/// <summary>A real signal along its sweep, with straight lines between its points.</summary>
internal sealed record Trace(IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    private (double, double)? span;

    private (double Low, double High) Span => span ??= (X.Min(), X.Max());

    public double At(double x)
    {
        var (low, high) = Span;
        double slack = 1e-9 * Math.Max(Math.Abs(low), Math.Abs(high));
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
        double low = Math.Max(Math.Min(a, b), Span.Low), high = Math.Min(Math.Max(a, b), Span.High);
        if (low > high)
            throw new CommandException($"The window is outside the sweep, which runs from {X[0]:G6} to {X[^1]:G6}.");
        var (first, last) = falling ? (high, low) : (low, high);
        var part = new SampleTable(2);
        part.Add(first, At(first));
        for (int i = 0; i < X.Count; i++)
        {
            if (X[i] > low && X[i] < high)
                part.Add(X[i], Y[i]);
        }
        part.Add(last, At(last));
        IReadOnlyList<double>[] columns = part.Finish();
        return new Trace(columns[0], columns[1]);
    }

    /// <summary>Of equal values the last is taken, as in ngspice.</summary>
    public (double At, double Value) Extreme(bool highest)
    {
        var (best, value) = (0, Y[0]);
        for (int i = 1; i < Y.Count; i++)
        {
            if ((highest ? Y[i] >= value : Y[i] <= value) || double.IsNaN(value))
                (best, value) = (i, Y[i]);
        }
        return (X[best], value);
    }

    /// <summary>The trapezoidal integral of a function of the signal.</summary>
    public double Integral(Func<double, double> of)
    {
        double sum = 0;
        for (int i = 1; i < X.Count; i++)
            sum += (of(Y[i]) + of(Y[i - 1])) / 2 * (X[i] - X[i - 1]);
        return sum;
    }

    /// <summary>
    /// Where it passes a level. Reaching the level counts; starting on it and staying on it do not. Where it reaches the
    /// level only as the sweep ends, nothing shows whether it would have gone through, and the crossing is doubtful.
    /// </summary>
    public IEnumerable<(double At, bool Rising, bool Doubtful)> Crossings(Vector level)
    {
        // Rounding must not decide whether the last point is on the level.
        const double OnLevel = 1e-6;
        for (int i = 1; i < X.Count; i++)
        {
            double before = Y[i - 1] - level[i - 1].Real, after = Y[i] - level[i].Real;
            bool ends = i == X.Count - 1 && Math.Abs(after) < OnLevel * Math.Abs(before) && double.IsFinite(before);
            if (ends)
                yield return (X[i], before < 0, true);
            else if ((before < 0 && after >= 0) || (before > 0 && after <= 0))
                yield return (X[i] - (double.IsFinite(before) ? (X[i] - X[i - 1]) * after / (after - before) : 0),
                    before < 0, false);
        }
    }
}
