namespace Chopsim.Analyses;

/// <summary>How a simulation runs. Only <see cref="Seed"/> can change a result.</summary>
public sealed record SimulationOptions
{
    /// <summary>The most threads to use; 0 means one for each processor.</summary>
    public int Threads { get; init; }

    /// <summary>Receives a short line now and then during long work.</summary>
    public IProgress<string>? Progress { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Seeds the device noise of a transient.</summary>
    public int Seed { get; init; }

    /// <summary>Which unknowns the results hold; by default all but the devices' inner nodes.</summary>
    internal Func<Devices.Unknown, bool>? Reports { get; init; }
}
