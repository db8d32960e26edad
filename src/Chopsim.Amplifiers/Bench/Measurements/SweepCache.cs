namespace Chopsim.Amplifiers.Bench.Measurements;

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

    // Two points that all but coincide would spoil the polynomial through them.
    private static double[] Merge(IEnumerable<double> frequencies)
    {
        double[] sorted = [.. frequencies.Order()];
        return [.. sorted.Where((frequency, i) => i == 0 || frequency > sorted[i - 1] * (1 + 1e-9))];
    }
}
