namespace Chopsim.Analyses;

/// <summary>What a transient covers. Times are in seconds.</summary>
public sealed record TransientOptions
{
    /// <summary>The widest spacing of the reported points. The steps themselves follow the error.</summary>
    public required double Step { get; init; }

    /// <summary>The last time.</summary>
    public required double Stop { get; init; }

    /// <summary>The first time that is reported; the simulation always starts at zero.</summary>
    public double Start { get; init; }

    /// <summary>The longest step.</summary>
    public double? MaxStep { get; init; }

    /// <summary>SPICE's <c>uic</c>: start from the initial conditions, without an operating point.</summary>
    public bool UseInitialConditions { get; init; }

    /// <summary>Start on this orbit, matched by node name, with every periodic source already running.</summary>
    public SteadyState? From { get; init; }

    /// <summary>
    /// Adds the devices' thermal, shot and flicker noise, drawn from <see cref="SimulationOptions.Seed"/>. Each multiple of
    /// <see cref="Step"/> is then a true sample, with the noise of every frequency. With <see cref="From"/>, the steps between
    /// the samples are reported too, so that the waveform's integral gives a spectrum free of aliases.
    /// </summary>
    public bool Noise { get; init; }

    /// <summary>The signals to keep, such as <c>v(op,om)</c>; null keeps every node and current.</summary>
    public IReadOnlyList<string>? Signals { get; init; }
}
