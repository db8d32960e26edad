namespace Chopsim.Netlists;

/// <summary>A line of an input file.</summary>
/// <param name="File">The path as the user, or the including file, gave it.</param>
/// <param name="Line">The line number, from 1.</param>
public readonly record struct SourceLocation(string File, int Line)
{
    /// <summary>Formats the location as <c>file:line</c>.</summary>
    public override string ToString() => $"{File}:{Line}";
}
