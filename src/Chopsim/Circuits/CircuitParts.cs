using Chopsim.Netlists;

namespace Chopsim.Circuits;

internal enum UnknownKind
{
    /// <summary>A node of the netlist, reported as v(name).</summary>
    Node,

    /// <summary>A node inside a device; not reported.</summary>
    InternalNode,

    /// <summary>An element's current, reported as i(name).</summary>
    Branch,
}

/// <summary>One unknown and its equation. <paramref name="Location"/> is the line that first needed it.</summary>
internal sealed record Unknown(string Name, UnknownKind Kind, SourceLocation Location)
{
    public bool IsVoltage => Kind != UnknownKind.Branch;

    public string Label => IsVoltage ? $"v({Name})" : $"i({Name})";
}

/// <summary>A noise current between two rows. Its density falls as 1/f^Exponent; white noise has exponent 0.</summary>
internal sealed record NoiseSource(string Element, int Plus, int Minus, double Exponent)
{
    public bool IsFlicker => Exponent != 0;
}

/// <summary>A discrete state, with the unknowns that its margin depends on.</summary>
internal sealed record Latch(string Element, bool Initial, IReadOnlyList<int> Controls);

/// <summary>
/// Nodes joined to each other, but to the rest of the circuit only by capacitors, so that DC leaves their total charge open.
/// <paramref name="Feeds"/> are the independent current sources that cross the boundary.
/// </summary>
internal sealed record Island(IReadOnlyList<int> Nodes, IReadOnlyList<IndependentSource> Feeds);

/// <summary>An element's <c>ic=</c>: x[Plus] - x[Minus] starts at Value. A current is (its branch, 0).</summary>
internal readonly record struct InitialValue(int Plus, int Minus, double Value);

/// <summary>The four Jacobian slots of a two-terminal branch whose flow depends on one voltage difference.</summary>
internal readonly record struct BranchSlots(int PlusPlus, int PlusMinus, int MinusPlus, int MinusMinus)
{
    public void Add(Span<double> jacobian, double slope)
    {
        jacobian[PlusPlus] += slope;
        jacobian[PlusMinus] -= slope;
        jacobian[MinusPlus] -= slope;
        jacobian[MinusMinus] += slope;
    }
}
