namespace Chopsim.Netlists;

/// <summary>A <c>.lib FILE SECTION</c> line.</summary>
/// <param name="File">The file as it was found.</param>
/// <param name="Section">The section in use, in lower case.</param>
/// <param name="Sections">All of the file's sections.</param>
/// <param name="Location">The line.</param>
public sealed record DeckLibrary(string File, string Section, IReadOnlyList<string> Sections, SourceLocation Location);
