using Chopsim.Netlists.Expressions;

namespace Chopsim.Netlists;

/// <summary>One primitive element of a flat netlist.</summary>
internal sealed record FlatElement
{
    /// <summary>The path through the subcircuits, such as <c>xin.s1</c>.</summary>
    public required string Name { get; init; }

    /// <summary>The element's SPICE letter, in lower case.</summary>
    public required char Kind { get; init; }

    public required SourceLocation Location { get; init; }

    /// <summary>Terminals in SPICE order, controlling nodes last.</summary>
    public required IReadOnlyList<string> Nodes { get; init; }

    /// <summary>Resistance, capacitance, inductance, gain or coupling, where the line gives a constant one.</summary>
    public double? Value { get; init; }

    /// <summary>Parallel copies: the line's own <c>m</c> times that of the subcircuits around it.</summary>
    public double Multiplicity { get; init; } = 1;

    /// <summary>Other <c>name=value</c> pairs, lengths already scaled to metres; a bare flag such as <c>off</c> is 1.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = new Dictionary<string, double>();

    /// <summary>The model card, with its bin already chosen.</summary>
    public ModelCard? Model { get; init; }

    /// <summary>Full names of the elements it refers to: the sensing source of F and H, the inductors of K.</summary>
    public IReadOnlyList<string> References { get; init; } = [];

    /// <summary>The innermost instance around a capacitor.</summary>
    public DeckInstance? Instance { get; init; }

    /// <summary>The values of an independent source.</summary>
    public SourceValues? Source { get; init; }

    /// <summary>Set where the element's law is an expression of voltages, currents or time.</summary>
    public Behaviour? Behaviour { get; init; }
}

/// <summary>An evaluated <c>.model</c> card. Elements that share a card share this object.</summary>
internal sealed class ModelCard(string name, string type, IReadOnlyDictionary<string, double> parameters, SourceLocation location)
{
    public string Name => name;

    /// <summary><c>nmos</c>, <c>pmos</c>, <c>d</c>, <c>r</c>, <c>sw</c> and so on.</summary>
    public string Type => type;

    public IReadOnlyDictionary<string, double> Parameters => parameters;

    public SourceLocation Location => location;

    /// <summary>Parameters of an element's line that the card gives as defaults. They are not among its own.</summary>
    public IReadOnlyDictionary<string, double> LineDefaults { get; init; } = new Dictionary<string, double>();
}

/// <summary>What a V or I line gives.</summary>
/// <param name="Dc">Null where the line has no DC value, so that the waveform's value at time zero serves.</param>
/// <param name="AcMagnitude">Zero without an <c>ac</c> part.</param>
/// <param name="AcPhase">Degrees.</param>
/// <param name="Shape"><c>pulse</c>, <c>sin</c>, <c>pwl</c> or <c>exp</c>; null for a constant source.</param>
/// <param name="Arguments">The shape's numbers as written. PWL's <c>r</c> and <c>td</c> are element parameters.</param>
internal sealed record SourceValues(
    double? Dc, double AcMagnitude, double AcPhase, string? Shape, IReadOnlyList<double> Arguments);

/// <summary>An element law: <paramref name="Quantity"/> is one of v, i, r, c, q.</summary>
internal sealed record Behaviour(char Quantity, Expression Expression);
