using Chopsim.Results;

namespace Chopsim.Scripting;

/// <summary>What a <c>plot</c> command or <c>.plot</c> card asks to be drawn.</summary>
public sealed class RunPlot
{
    internal RunPlot(string title, RunAxis x, RunAxis y, IReadOnlyList<(ResultVector X, ResultVector Y)> curves) =>
        (Title, X, Y, Curves) = (title, x, y, curves);

    /// <summary>The command's title, or else the analysis's name.</summary>
    public string Title { get; }

    /// <summary>The horizontal axis.</summary>
    public RunAxis X { get; }

    /// <summary>The vertical axis.</summary>
    public RunAxis Y { get; }

    /// <summary>Pairs of real vectors of equal length; each curve is named by its second.</summary>
    public IReadOnlyList<(ResultVector X, ResultVector Y)> Curves { get; }
}

/// <summary>An axis of a <see cref="RunPlot"/>.</summary>
/// <param name="Label">The quantity; it may be empty.</param>
/// <param name="Unit">Such as <c>V</c> or <c>dB</c>; empty where it is not known.</param>
/// <param name="Logarithmic">The scale.</param>
/// <param name="Limits">The range that the command asked for, if any.</param>
public sealed record RunAxis(string Label, string Unit, bool Logarithmic, (double Low, double High)? Limits);
