namespace Chopsim.Results;

/// <summary>
/// The result of <c>.sens</c> or <c>.psens</c>. Each parameter has a vector of its name, which holds the derivative of each
/// quantity by it. The cards that sweep put the vector <c>frequency</c> first.
/// </summary>
public sealed class SensitivityResult : AnalysisResult
{
    internal SensitivityResult(
        string type, IReadOnlyList<ResultVector> vectors, ResultVector values, IReadOnlyList<VariedParameter> parameters)
        : base(type, vectors) => (Values, Parameters) = (values, parameters);

    /// <summary>The quantities themselves.</summary>
    public ResultVector Values { get; }

    /// <summary>What they were differentiated by.</summary>
    public IReadOnlyList<VariedParameter> Parameters { get; }
}

/// <summary>Something that a <see cref="SensitivityResult"/> has derivatives by.</summary>
public sealed class VariedParameter
{
    /// <summary>What the name of a random draw starts with.</summary>
    public const string DrawPrefix = "draw:";

    internal VariedParameter(string name, double value, IReadOnlyList<string> elements) =>
        (Name, Value, Elements) = (name, value, elements);

    /// <summary>Such as <c>cin</c>, <c>r1</c>, <c>xa.m1_w</c>, <c>d1:is</c> or <c>draw:xa.x1.mis_vth</c>.</summary>
    public string Name { get; }

    /// <summary>Its value in the deck. A draw's unit is one standard deviation.</summary>
    public double Value { get; }

    /// <summary>The full names of the elements that it changes.</summary>
    public IReadOnlyList<string> Elements { get; }
}
