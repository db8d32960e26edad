namespace Chopsim.Cli;

internal enum ExitCode
{
    Done = 0,

    /// <summary>Done, but a specification is missed, the amplifier is unstable, or a script's own check failed.</summary>
    Missed = 1,

    /// <summary>Bad input or usage, or a file that cannot be read or written.</summary>
    BadInput = 2,

    NoConvergence = 3,

    /// <summary>A fault in Chopsim itself.</summary>
    InternalError = 70,

    Interrupted = 130,
}
