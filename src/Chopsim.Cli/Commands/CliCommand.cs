using System.CommandLine;

namespace Chopsim.Cli.Commands;

/// <summary>A command. Its constructor adds its arguments and options; <see cref="Application.Commands"/> lists it.</summary>
internal abstract class CliCommand(string name, string description) : Command(name, description)
{
    /// <summary>Whole command lines for its help. The first also shows in the general help.</summary>
    public abstract IReadOnlyList<string> Examples { get; }

    /// <summary>Does the work. Failures are thrown, and <see cref="Application"/> explains them.</summary>
    public abstract ExitCode Run(Invocation call);
}
