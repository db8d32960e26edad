using Chopsim.Netlists;

namespace Chopsim.Devices;

internal enum UnknownKind
{
    /// <summary>A node of the netlist, reported as v(name).</summary>
    Node,

    /// <summary>A node inside a device; not reported.</summary>
    InternalNode,

    /// <summary>An element's current, reported as i(name).</summary>
    Branch,

    /// <summary>The current of a very small resistance; not reported.</summary>
    InternalBranch,
}

/// <summary>One unknown and its equation. <paramref name="Location"/> is the line that first needed it.</summary>
internal sealed record Unknown(string Name, UnknownKind Kind, SourceLocation Location)
{
    public bool IsVoltage => Kind is UnknownKind.Node or UnknownKind.InternalNode;

    public string Label => IsVoltage ? $"v({Name})" : $"i({Name})";
}

/// <summary>A noise current between two rows. Its density falls as 1/f^Exponent; white noise has exponent 0.</summary>
internal sealed record NoiseSource(string Element, int Plus, int Minus, double Exponent)
{
    /// <summary>Its cause under ngspice's name, such as <c>id</c> or <c>1overf</c>.</summary>
    public required string Mechanism { get; init; }

    public bool IsFlicker => Exponent != 0;
}

/// <summary>A two-valued state, such as a closed switch, with the unknowns that its margin depends on.</summary>
internal sealed record DiscreteState(string Element, bool Initial, IReadOnlyList<int> Controls)
{
    /// <summary>Set where a ramp could take its place.</summary>
    public Jump? Jump { get; init; }
}

/// <summary>A comparison, by its place in an element's expression; a switch's is <see cref="Whole"/>.</summary>
internal readonly record struct Jump(string Element, int Place)
{
    public const int Whole = -1;
}

/// <summary>Takes a jump's place, over a width in the units of what is compared.</summary>
internal readonly record struct Ramp(double Width, int Widenings);

/// <summary>A capacitor of constant value, with all its parallel copies.</summary>
internal sealed record Capacitor(FlatElement Element, int Plus, int Minus, double Farads);

/// <summary>The most nonlinear thing that depends on an unknown.</summary>
internal enum Nonlinearity
{
    None,
    Expression,
    Semiconductor,
}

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
