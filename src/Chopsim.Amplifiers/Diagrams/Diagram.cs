namespace Chopsim.Amplifiers.Diagrams;

internal enum Glyph { Wire, Node, Chopper, Capacitor, Amplifier, Box }

/// <summary>One symbol on a signal path. A box carries its label inside, the others below.</summary>
internal sealed record Part(Glyph Glyph, string Label = "")
{
    public static Part Chopper { get; } = new(Glyph.Chopper);

    /// <summary>A junction that side paths can name.</summary>
    public static Part Node(string name) => new(Glyph.Node, name);

    public static Part Capacitor(string label) => new(Glyph.Capacitor, label);

    public static Part Amplifier(string label) => new(Glyph.Amplifier, label);

    public static Part Box(string label) => new(Glyph.Box, label);

    /// <summary>This part where a deck's switch is on, and plain wire where it is off.</summary>
    public Part If(double setting) => setting != 0 ? this : new Part(Glyph.Wire);
}

/// <summary>A path beside the main one, with its parts in the order that the signal meets them.</summary>
/// <param name="Title">Written along it.</param>
/// <param name="From">The node that it leaves; null for a path that starts at the right-hand edge.</param>
/// <param name="To">The label of the node or part that it enters, which lies to the left.</param>
/// <param name="Parts">Its symbols.</param>
internal sealed record SidePath(string Title, string? From, string To, params IReadOnlyList<Part> Parts)
{
    public bool IsPresent { get; private init; } = true;

    public SidePath If(double setting) => this with { IsPresent = setting != 0 };
}

/// <summary>A single-line block diagram. Side paths are listed from the main path outwards.</summary>
internal sealed record Diagram(IReadOnlyList<Part> Main, IReadOnlyList<SidePath> Above, IReadOnlyList<SidePath> Below);
