namespace Chopsim.Scripting;

/// <summary>Where a deck may write, and who hears of its output while it runs.</summary>
public sealed record ScriptOptions
{
    /// <summary>Where the deck's relative paths start; it may write anywhere below. By default, the current directory.</summary>
    public string? WorkingFolder { get; init; }

    /// <summary>Further folders below which the deck may write.</summary>
    public IReadOnlyList<string> WritableFolders { get; init; } = [];

    /// <summary>Receives each piece of printed text as it comes.</summary>
    public Action<string>? Output { get; init; }

    /// <summary>
    /// The most characters that <see cref="RunResult.Printed"/> keeps; by default all. <see cref="Output"/> still gets the rest.
    /// </summary>
    public int? PrintedKept { get; init; }

    /// <summary>
    /// Whether a run in which only some analyses fail returns its results, with <see cref="RunResult.Failure"/> set, instead
    /// of throwing that failure when it ends.
    /// </summary>
    public bool KeepsPartialResults { get; init; }

    /// <summary>Receives each warning as it comes.</summary>
    public Action<string>? Warning { get; init; }
}
