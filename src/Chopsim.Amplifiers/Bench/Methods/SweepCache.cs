namespace Chopsim.Amplifiers.Bench.Methods;

/// <summary>
/// Results by frequency. Missing ones are solved in one batch, since the engine carries frequencies in vector lanes.
/// </summary>
/// <param name="solve">Analyses rising frequencies.</param>
internal sealed class SweepCache<T>(Func<double[], IReadOnlyList<T>> solve)
{
    private const int MostRounds = 10, MostPoints = 400;

    private readonly Dictionary<double, T> results = [];

    public T this[double frequency]
    {
        get
        {
            Solve([frequency]);
            return results[frequency];
        }
    }

    public IEnumerable<double> Frequencies => results.Keys.Order();

    public void Solve(IEnumerable<double> frequencies)
    {
        double[] missing = [.. frequencies.Where(frequency => !results.ContainsKey(frequency)).Distinct().Order()];
        if (missing.Length == 0)
            return;
        IReadOnlyList<T> solved = solve(missing);
        for (int i = 0; i < missing.Length; i++)
            results[missing[i]] = solved[i];
    }

    /// <summary>Adds the points that <paramref name="wanted"/> asks for until it asks for no more.</summary>
    /// <returns>The rising frequencies and their curve, and whether the asking came to an end.</returns>
    public (double[] Points, LogLogCurve Curve, bool Settled) Refine(
        IEnumerable<double> start, Func<T, double> value, Func<double[], LogLogCurve, IEnumerable<double>> wanted)
    {
        double[] points = Merge(start);
        for (int round = 0; ; round++)
        {
            Solve(points);
            var curve = new LogLogCurve(points, points.Select(frequency => value(results[frequency])));
            double[] more = Merge(points.Concat(wanted(points, curve)));
            if (more.Length == points.Length || round == MostRounds || more.Length > MostPoints)
                return (points, curve, more.Length == points.Length);
            points = more;
        }
    }

    /// <summary>The highest value between the first and last of some frequencies, and its relative error.</summary>
    /// <param name="start">Where to begin.</param>
    /// <param name="value">A positive quantity.</param>
    /// <param name="allowed">Moves a frequency to the nearest one that may be solved.</param>
    public (double[] Points, double Frequency, double Error) Peak(
        IEnumerable<double> start, Func<T, double> value, Func<double, double> allowed)
    {
        const double Tolerance = 1e-3, Contender = 0.7;
        double At(double frequency) => value(this[frequency]);
        var (points, curve, _) = Refine(start, value, (points, curve) =>
        {
            double contender = Contender * points.Max(At);
            return Enumerable.Range(0, curve.Intervals)
                .Where(i => curve.Error(i) > Tolerance && curve.Peak(i).Value > contender).Select(curve.Middle).Select(allowed);
        });
        // The curve only says where to look: the answer itself is always a solved point.
        double sampled = points.MaxBy(At);
        var between =
            Enumerable.Range(0, curve.Intervals).Select(curve.Peak).Where(peak => peak.Value > At(sampled) * (1 + 1e-5));
        double best = between.OrderByDescending(peak => peak.Value).Take(1).Select(peak => allowed(peak.Frequency))
            .Prepend(sampled).MaxBy(At);
        double most = Enumerable.Range(0, curve.Intervals).Select(curve.Ceiling).Append(At(best)).Max();
        return (points, best, At(best) > 0 ? most / At(best) - 1 : 0);
    }

    // Two points that all but coincide would spoil the polynomial through them.
    private static double[] Merge(IEnumerable<double> frequencies)
    {
        double[] sorted = [.. frequencies.Order()];
        return [.. sorted.Where((frequency, i) => i == 0 || frequency > sorted[i - 1] * (1 + 1e-9))];
    }
}
