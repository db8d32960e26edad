namespace Chopsim.Analyses.Streaming;

/// <summary>What a <see cref="StreamingSimulator"/> drives and reads, and how closely.</summary>
public sealed record StreamOptions
{
    /// <summary>The independent sources that carry the signals.</summary>
    public required IReadOnlyList<string> Inputs { get; init; }

    /// <summary>
    /// Signals such as <c>v(op,om)</c>. Each belongs to the input of the same index; further inputs have no output.
    /// </summary>
    public required IReadOnlyList<string> Outputs { get; init; }

    /// <summary>The longest segment, s. Each clock period is cut into equal segments no longer than this.</summary>
    public required double LongestSegment { get; init; }

    /// <summary>Where gains are compared with those at rest, Hz.</summary>
    public required double GainFrequency { get; init; }

    /// <summary>The error allowed in any output, beside 0.1 % of its distance from rest.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>Integrate every period, and step none with a matrix.</summary>
    public bool IntegratesAll { get; init; }
}

/// <summary>Consecutive clock periods that a <see cref="StreamingSimulator"/> ran in one way.</summary>
/// <param name="Periods">How many.</param>
/// <param name="IsIntegrated">True where the real circuit was integrated; false where a linear model was stepped.</param>
/// <param name="RelativeGains">Each output's small-signal gain in the latest linear model, over its gain at rest.</param>
public readonly record struct StreamRun(int Periods, bool IsIntegrated, IReadOnlyList<double> RelativeGains);
