using Chopsim.Netlists;

namespace Chopsim;

/// <summary>A deck, file or request that cannot be used as given. The message is written for the user.</summary>
public sealed class InputException : Exception
{
    /// <summary>A fault that belongs to no single line.</summary>
    public InputException(string message) : base(message) { }

    /// <summary>A fault at a line; the message starts with <c>file:line</c>.</summary>
    public InputException(SourceLocation location, string cause) : base($"{location}: {cause}") => Location = location;

    /// <summary>The line at fault, where there is one.</summary>
    public SourceLocation? Location { get; }

    /// <summary>Set where a script must not go on past the line.</summary>
    internal bool EndsRun { get; init; }
}
