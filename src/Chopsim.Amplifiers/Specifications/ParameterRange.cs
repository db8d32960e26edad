using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Design;

/// <summary>The values that sizing may give a deck's parameter. Equal ends hold it fixed.</summary>
/// <param name="Name">A top-level <c>.param</c>.</param>
/// <param name="Low">The least value.</param>
/// <param name="High">The greatest value.</param>
public sealed record ParameterRange(string Name, double Low, double High)
{
    internal SourceLocation? Location { get; init; }

    internal bool IsFixed => Low == High;
}
