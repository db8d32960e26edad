namespace Chopsim.Amplifiers.Bench;

/// <summary>
/// What a <see cref="Testbench"/> applies. Signals are written as on a V line: <c>dc 50m</c>, <c>sin(0 1m 10)</c>.
/// </summary>
public sealed record Stimulus
{
    /// <summary>The first channel's differential input.</summary>
    public string Differential { get; init; } = "dc 0";

    /// <summary>The differential inputs of the second and later channels. Those left out are held at zero.</summary>
    public IReadOnlyList<string> FurtherChannels { get; init; } = [];

    /// <summary>Added to every input, on top of its common-mode level.</summary>
    public string CommonMode { get; init; } = "dc 0";

    /// <summary>The electrodes in series with every channel's inputs. Null drives that input node directly.</summary>
    public (Electrode? Plus, Electrode? Minus) Electrodes { get; init; }
}
