using Chopsim.Netlists.Expressions;

namespace Chopsim.Netlists.Syntax;

/// <summary>One word of a statement, or one <c>name=value</c> pair.</summary>
internal sealed class Field(string? name, string written, SourceLocation location)
{
    private Expression? expression;

    /// <summary>Lower case; null for a bare word.</summary>
    public string? Name => name;

    /// <summary>The word or value in its own letter case.</summary>
    public string Written => written;

    /// <summary>The word or value in lower case.</summary>
    public string Text { get; } = written.ToLowerInvariant();

    public SourceLocation Location => location;

    public Expression Expression => expression ??=
        SpiceNumber.TryParse(Text, out double value) ? new Constant(value) : ExpressionParser.Parse(Text, location);

    public bool IsWord(string word) => name is null && Text == word;

    /// <summary>The items of a comma list.</summary>
    public List<Field> Items()
    {
        var items = new List<Field>();
        int start = 0;
        for (int i = 0; i <= written.Length; i = i < written.Length ? FieldSplitter.SkipGroup(written, i) : i + 1)
        {
            if (i < written.Length && written[i] != ',')
                continue;
            items.Add(new Field(name, written[start..i].Trim(), location));
            start = i + 1;
        }
        return items;
    }

    public override string ToString() => name is null ? Written : $"{name}={Written}";
}
