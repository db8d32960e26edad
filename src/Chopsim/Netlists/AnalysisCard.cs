namespace Chopsim.Netlists;

/// <summary>An analysis that a deck asks for.</summary>
internal abstract record AnalysisCard(SourceLocation Location)
{
    /// <summary>The card's name without its dot.</summary>
    public string Type { get; init; } = "";
}

internal sealed record OpCard(SourceLocation Location) : AnalysisCard(Location);

/// <summary>The values of one swept quantity: a source's name, a resistor's name or <c>temp</c>.</summary>
internal sealed record DcSweep(string Name, IReadOnlyList<double> Values);

internal sealed record DcCard(SourceLocation Location, DcSweep Inner, DcSweep? Outer) : AnalysisCard(Location);

internal sealed record AcCard(SourceLocation Location, IReadOnlyList<double> Frequencies) : AnalysisCard(Location);

/// <summary>
/// <c>.noise</c>; the output is spelt <c>v(a)</c>, <c>v(a,b)</c> or <c>i(vx)</c>, here and in every other card.
/// </summary>
internal sealed record NoiseCard(SourceLocation Location, string Output, string Input, IReadOnlyList<double> Frequencies)
    : AnalysisCard(Location)
{
    /// <summary>How many frequencies are reported. One more, at the sweep's stop, may follow for the totals' sake.</summary>
    public required int Reported { get; init; }

    /// <summary>Whether the card gives "points per summary", which lists each device's noise among the results.</summary>
    public bool ListsDevices { get; init; }
}

internal sealed record TranCard(SourceLocation Location, double Step, double Stop, double Start, double? MaxStep, bool Uic)
    : AnalysisCard(Location)
{
    /// <summary>The word <c>noise</c>: add the devices' noise.</summary>
    public bool Noise { get; init; }
}

internal sealed record TfCard(SourceLocation Location, string Output, string Input) : AnalysisCard(Location);

internal sealed record PssCard(SourceLocation Location, double? Fundamental) : AnalysisCard(Location);

internal sealed record PacCard(SourceLocation Location, IReadOnlyList<double> Frequencies, IReadOnlyList<int> Sidebands)
    : AnalysisCard(Location);

/// <summary><c>.pnoise</c>; with <c>phase=</c> (a fraction of the period) it gives the noise sampled at that instant.</summary>
internal sealed record PnoiseCard(
    SourceLocation Location, string Output, string Input, IReadOnlyList<double> Frequencies, double? Phase)
    : AnalysisCard(Location);

/// <summary><c>.pxf output sweep [sidebands=-1,0,1]</c>.</summary>
internal sealed record PxfCard(
    SourceLocation Location, string Output, IReadOnlyList<double> Frequencies, IReadOnlyList<int> Sidebands)
    : AnalysisCard(Location);

/// <summary><c>.pstb vprobe[,vprobe2] sweep [mode=dm|cm]</c>; the probes are zero-volt sources in the loop.</summary>
internal sealed record PstbCard(
    SourceLocation Location, IReadOnlyList<string> Probes, bool CommonMode, IReadOnlyList<double> Frequencies)
    : AnalysisCard(Location);

/// <summary><c>.sens output [ac sweep] [by=names]</c>.</summary>
internal sealed record SensCard(
    SourceLocation Location, string Output, IReadOnlyList<double>? Frequencies, IReadOnlyList<string>? Parameters)
    : AnalysisCard(Location);

/// <summary><c>.psens</c>: of a harmonic; with frequencies, of the noise; with an input as well, of the gain.</summary>
internal sealed record PsensCard(
    SourceLocation Location, string Output, string? Input, IReadOnlyList<double>? Frequencies, int Harmonic,
    IReadOnlyList<string>? Parameters) : AnalysisCard(Location);
