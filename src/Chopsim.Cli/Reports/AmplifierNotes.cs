namespace Chopsim.Cli.Reports;

/// <summary>What a built-in amplifier adds to its datasheet.</summary>
internal sealed record AmplifierNotes
{
    public required string Name { get; init; }

    public string Summary { get; init; } = "";

    /// <summary>An inline <c>svg</c> element with a viewBox, coloured by currentColor and the page's variables.</summary>
    public string? BlockDiagramSvg { get; init; }

    /// <summary>The paper's closed forms at the deck's parameters, by figure name.</summary>
    public IReadOnlyDictionary<string, double> ClosedForms { get; init; } = new Dictionary<string, double>();

    /// <summary>The paper's results, by figure name.</summary>
    public IReadOnlyDictionary<string, double> Published { get; init; } = new Dictionary<string, double>();
}

/// <summary>A design from a paper's comparison table. Current is in A and power in W, for one channel.</summary>
internal sealed record PublishedDesign(string Label, double Nef, double? SupplyCurrent, double? Power, string Source);
