namespace Chopsim.Amplifiers.Variation;

/// <summary>How <see cref="Sweep.Run"/> does its work. Nothing here changes a run's result.</summary>
public sealed record SweepOptions
{
    /// <summary>The most runs at once; 0 means one for each processor.</summary>
    public int Threads { get; init; }

    /// <summary>Receives a short line after each run, from any thread.</summary>
    public IProgress<string>? Progress { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>. Finished runs stay in the file.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>The results file. Runs that it holds are not repeated, and others are appended as they finish.</summary>
    public string? File { get; init; }

    /// <summary>The part of the runs to do.</summary>
    public Shard Shard { get; init; } = Shard.Whole;
}
