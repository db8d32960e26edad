namespace Chopsim.Scripting;

/// <summary>How much a deck's run may ask for; docs/control.md states the same figures.</summary>
internal static class ScriptLimits
{
    public const int LoopPasses = 200_000;
    public const int BlockDepth = 100;
    public const int Analyses = 100_000;
    public const int VectorLength = 50_000_000;
    public const long ValuesHeld = 1_000_000_000;
    public const int LineLength = 1_000_000;
    public const int PrintedCharacters = 250_000_000;
    public const int Files = 10_000;
    public const int Plots = 200;
}

/// <summary>
/// A command that could not be carried out. The interpreter adds the line, and decides whether the run goes on.
/// </summary>
internal sealed class CommandException(string message) : Exception(message)
{
    /// <summary>Set for a limit, which ends the run whatever the command.</summary>
    public bool IsFatal { get; init; }

    public static CommandException PastLimit(long limit, string what) =>
        new($"The run passes the limit of {limit:N0} {what}.") { IsFatal = true };
}
