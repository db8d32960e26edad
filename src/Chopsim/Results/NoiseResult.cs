namespace Chopsim.Results;

/// <summary>
/// The result of <c>.noise</c> or <c>.pnoise</c>: vectors <c>frequency</c>, <c>onoise_spectrum</c> and
/// <c>inoise_spectrum</c>, one-sided in V/√Hz (or A/√Hz), and each element's share.
/// </summary>
public sealed class NoiseResult : AnalysisResult
{
    internal NoiseResult(
        string type, IReadOnlyList<ResultVector> vectors, ResultVector gain, IReadOnlyList<NoiseContributor> contributors)
        : base(type, vectors) => (Gain, Contributors) = (gain, contributors);

    /// <summary>The complex gain from the input source to the output, by which the input spectrum is referred.</summary>
    public ResultVector Gain { get; }

    /// <summary>Every noisy element. Their densities add up to the square of the output spectrum.</summary>
    public IReadOnlyList<NoiseContributor> Contributors { get; }

    /// <summary>The result at the first points of the sweep.</summary>
    internal NoiseResult First(int count) => count == Gain.Count ? this : new(
        Type, [.. Vectors.Select(vector => new ResultVector(vector.Name, [.. vector.Real.Take(count)]))],
        new ResultVector(Gain.Name, Enumerable.Range(0, count).Select(point => Gain[point]).ToArray()),
        [.. Contributors.Select(each =>
            new NoiseContributor(each.Element, [.. each.White.Take(count)], [.. each.Flicker.Take(count)]))]);
}

/// <summary>One element's output-referred noise density at each frequency, in V²/Hz.</summary>
public sealed class NoiseContributor
{
    internal NoiseContributor(string element, double[] white, double[] flicker) =>
        (Element, White, Flicker) = (element, white, flicker);

    /// <summary>The element's full name, such as <c>xin.s1</c>.</summary>
    public string Element { get; }

    /// <summary>The part from thermal and shot noise.</summary>
    public IReadOnlyList<double> White { get; }

    /// <summary>The part from flicker noise.</summary>
    public IReadOnlyList<double> Flicker { get; }

    /// <summary>The same density, divided by mechanism under ngspice's names.</summary>
    internal IReadOnlyDictionary<string, double[]> Mechanisms { get; init; } = new Dictionary<string, double[]>();

    /// <summary>Both parts together, at one of the sweep's points.</summary>
    public double Total(int point) => White[point] + Flicker[point];
}
