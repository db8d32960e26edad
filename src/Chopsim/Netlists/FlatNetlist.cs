namespace Chopsim.Netlists;

/// <summary>A deck with its subcircuits expanded and its parameters evaluated. Names are lower case; ground is "0".</summary>
internal sealed record FlatNetlist
{
    public required IReadOnlyList<FlatElement> Elements { get; init; }

    /// <summary>Circuit temperature, °C.</summary>
    public double Temperature { get; init; } = 27;

    /// <summary>The temperature at which model cards without their own were measured, °C.</summary>
    public double NominalTemperature { get; init; } = 27;

    /// <summary>Numeric <c>.options</c>; a bare flag is 1.</summary>
    public IReadOnlyDictionary<string, double> Options { get; init; } = new Dictionary<string, double>();

    public IReadOnlyList<NodeSetting> InitialConditions { get; init; } = [];

    public IReadOnlyList<NodeSetting> NodeSets { get; init; } = [];
}

/// <summary>An X line of the top level: its subcircuit's ports, and the nodes on them.</summary>
internal sealed record SubcircuitCall(string Name, IReadOnlyList<string> Ports, IReadOnlyList<string> Nodes);

/// <summary>One <c>v(node)=volts</c> of an <c>.ic</c> or <c>.nodeset</c> card.</summary>
internal sealed record NodeSetting(string Node, double Volts, SourceLocation Location);
