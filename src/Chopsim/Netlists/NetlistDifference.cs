using Chopsim.Netlists.Expressions;

namespace Chopsim.Netlists;

/// <summary>Compares two flat netlists that were made from one deck with slightly different numbers.</summary>
internal static class NetlistDifference
{
    /// <summary>
    /// The second's elements whose numbers differ. Null where more differs: an element, a connection, or a model's bin.
    /// </summary>
    public static FlatElement[]? Elements(FlatNetlist before, FlatNetlist after)
    {
        if (before.Elements.Count != after.Elements.Count)
            return null;
        List<FlatElement> changed = [];
        Dictionary<(ModelCard, ModelCard), bool> sameCards = [];
        foreach (var (a, b) in before.Elements.Zip(after.Elements))
        {
            if (a.Name != b.Name || a.Kind != b.Kind || a.Model?.Name != b.Model?.Name || !a.Nodes.SequenceEqual(b.Nodes))
                return null;
            bool sameCard = true;
            if (a.Model is { } first && b.Model is { } second && !sameCards.TryGetValue((first, second), out sameCard))
                sameCards[(first, second)] = sameCard = Same(first.Parameters, second.Parameters);
            if (!(sameCard && a.Value == b.Value && a.Multiplicity == b.Multiplicity && Same(a.Parameters, b.Parameters)
                && a.Source?.Dc == b.Source?.Dc && SameSignal(a, b)
                && Same(a.Behaviour?.Expression, b.Behaviour?.Expression, [])))
            {
                changed.Add(b);
            }
        }
        return [.. changed];
    }

    /// <summary>Whether the temperatures, options and starting values are the same.</summary>
    public static bool SameConditions(FlatNetlist a, FlatNetlist b) =>
        a.Temperature == b.Temperature && a.NominalTemperature == b.NominalTemperature && Same(a.Options, b.Options)
        && a.InitialConditions.SequenceEqual(b.InitialConditions);

    /// <summary>Whether two versions of an element have the same waveform and <c>ac</c> value, or are no sources.</summary>
    public static bool SameSignal(FlatElement a, FlatElement b) => a.Source is not { } x || b.Source is not { } y
        || (x.AcMagnitude == y.AcMagnitude && x.AcPhase == y.AcPhase && x.Arguments.SequenceEqual(y.Arguments)
            && a.Multiplicity == b.Multiplicity && Same(a.Parameters, b.Parameters));

    private static bool Same(IReadOnlyDictionary<string, double> a, IReadOnlyDictionary<string, double> b) =>
        ReferenceEquals(a, b)
        || (a.Count == b.Count && a.All(pair => b.TryGetValue(pair.Key, out double value) && value.Equals(pair.Value)));

    // Expanded functions share their arguments, so each term is compared once. Operations compare their operands by reference.
    private static bool Same(Expression? a, Expression? b, HashSet<Expression[]> seen) => (a, b) switch
    {
        (Operation x, Operation y) => !seen.Add(x.Operands) || (x.Operator == y.Operator && x.Operands.Length == y.Operands.Length
            && x.Operands.Zip(y.Operands).All(pair => Same(pair.First, pair.Second, seen))),
        _ => Equals(a, b),
    };
}
