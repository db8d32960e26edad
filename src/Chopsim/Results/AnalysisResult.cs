using Chopsim.Results.Storage;

namespace Chopsim.Results;

/// <summary>The vectors that one analysis produced.</summary>
public class AnalysisResult
{
    private readonly Dictionary<string, ResultVector> byName;

    internal AnalysisResult(string type, IReadOnlyList<ResultVector> vectors)
    {
        Type = type;
        Vectors = vectors;
        byName = vectors.DistinctBy(vector => vector.Name).ToDictionary(vector => vector.Name);
    }

    /// <summary>The analysis card's name without its dot: <c>op</c>, <c>tran</c>, <c>pnoise</c>.</summary>
    public string Type { get; }

    /// <summary>All vectors, of equal length. The swept quantity comes first, if there is one.</summary>
    public IReadOnlyList<ResultVector> Vectors { get; }

    /// <summary>Whether the first vector is a swept quantity, such as time. <c>op</c> and <c>tf</c> have none.</summary>
    public bool IsSwept =>
        this is SensitivityResult found ? Vectors.Count > found.Parameters.Count : Type is not ("op" or "tf");

    /// <summary>A vector by name, in any letter case; <c>v(a,b)</c> gives the difference of two.</summary>
    /// <exception cref="InputException">There is no such vector.</exception>
    public ResultVector this[string name]
    {
        get
        {
            if (byName.TryGetValue(name.ToLowerInvariant(), out ResultVector? exact))
                return exact;
            var (plusName, minusName) = SignalName.Terms(name);
            ResultVector plus = Find(plusName);
            if (minusName == SignalName.Ground)
                return plus;
            ResultVector minus = Find(minusName);
            return plus.Imaginary is null && minus.Imaginary is null
                ? new ResultVector(name, SampleTable.Column(plus.Count, i => plus.Real[i] - minus.Real[i]))
                : new ResultVector(name, Enumerable.Range(0, plus.Count).Select(i => plus[i] - minus[i]).ToArray());
        }
    }

    private ResultVector Find(string name)
    {
        if (name == SignalName.Ground)
            return new ResultVector(name, SampleTable.Column(Vectors.Count > 0 ? Vectors[0].Count : 0, _ => 0));
        return byName.GetValueOrDefault(name)
            ?? throw new InputException($"The {Type} result has no vector '{name}'.{Spelling.Suggest(name, byName.Keys)}");
    }
}
