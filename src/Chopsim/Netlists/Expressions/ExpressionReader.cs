namespace Chopsim.Netlists.Expressions;

/// <summary>A place in the lower-case text of an expression, for the netlist's parser and the script's.</summary>
internal abstract class ExpressionReader(string text)
{
    protected string Text { get; } = text;

    protected int Position { get; set; }

    protected abstract Exception Failure(string message);

    /// <summary>Skips blanks and returns the next character, or zero at the end.</summary>
    protected char Peek()
    {
        while (Position < Text.Length && char.IsWhiteSpace(Text[Position]))
            Position++;
        return Position < Text.Length ? Text[Position] : '\0';
    }

    protected bool Take(char wanted)
    {
        bool found = Peek() == wanted;
        Position += found ? 1 : 0;
        return found;
    }

    protected void Expect(char wanted)
    {
        if (!Take(wanted))
            throw Error($"'{wanted}'");
    }

    protected Exception Error(string expected)
    {
        string place = Peek() == '\0' ? "at its end" : $"at '{Shorten(Text[Position..])}'";
        return Failure(Text.Length == 0 ? "A value is missing." : $"Cannot read '{Shorten(Text)}': expected {expected} {place}.");
    }

    private static string Shorten(string part) => part.Length > 60 ? $"{part[..60]}..." : part;
}
