using Chopsim.Netlists;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Chopsim.Amplifiers.Specifications;

/// <summary>One <c>key = value</c> of a TOML file. Each item is a number or a string; a list has any number of them.</summary>
/// <param name="Table">The table that it is in, or empty at the top level.</param>
/// <param name="Key">In lower case.</param>
/// <param name="Items">The value, or the list's values.</param>
/// <param name="Location">Its line.</param>
internal sealed record Entry(string Table, string Key, IReadOnlyList<object> Items, SourceLocation Location)
{
    private const int MostBrackets = 200;

    public static List<Entry> ReadAll(string text, string path)
    {
        // An editor's non-breaking spaces and curly quotes, and other systems' line ends, are not TOML but mean nothing else.
        text = text.ReplaceLineEndings("\n").Replace('\u00a0', ' ').Replace('“', '"').Replace('”', '"').TrimStart('\ufeff')
            .TrimEnd('\x1a');
        if (text.Count(letter => letter is '[' or '{') > MostBrackets)
            throw new InputException($"'{path}' has over {MostBrackets} lists and tables, which no specification needs.");
        DocumentSyntax document = SyntaxParser.Parse(text + "\n", path, validate: false);
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
            throw SyntaxError(error, text.Split('\n'), path);

        List<Entry> entries = [];
        Add(document.KeyValues, []);
        foreach (TableSyntaxBase table in document.Tables)
            Add(table.Items, Names(table.Name!));
        return entries;

        void Add(IEnumerable<KeyValueSyntax> pairs, string[] within)
        {
            foreach (KeyValueSyntax pair in pairs)
            {
                string[] names = [.. within, .. Names(pair.Key!)];
                if (pair.Value is InlineTableSyntax inline)
                {
                    Add(inline.Items.Select(item => item.KeyValue!), names);
                    continue;
                }
                var location = new SourceLocation(path, pair.Key!.Span.Start.Line + 1);
                ValueSyntax?[] values = pair.Value is ArraySyntax array
                    ? [.. array.Items.Select(item => item.Value)]
                    : [pair.Value];
                var entry = new Entry(string.Join('.', names[..^1]), names[^1], [], location);
                if (entries.Find(other => (other.Table, other.Key) == (entry.Table, entry.Key)) is { } first)
                    throw entry.Error($"is given twice; the first is on line {first.Location.Line}.");
                entries.Add(entry with { Items = [.. values.Select(entry.Item)] });
            }
        }
    }

    public InputException Error(string cause) => new(Location, $"'{Key}' {cause}");

    public string Text() => Items is [string text] && text.Trim().Length > 0
        ? text.Trim()
        : throw Error("takes one name, in quotes.");

    /// <summary>A list of names, or one string with commas between them.</summary>
    public string[] Names() => Items.Count > 0 && Items.All(item => item is string)
        ? [.. Items.SelectMany(item => ((string)item).ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries))]
        : throw Error("takes names in quotes, such as [\"a\", \"b\"].");

    public Quantity Quantity(object item)
    {
        Quantity? quantity = item is string text ? Specifications.Quantity.Read(text) : new Quantity((double)item, "", null);
        return quantity is not null && double.IsFinite(quantity.Value) ? quantity
            : throw Error($"cannot take \"{item}\". Write a finite number, with a point for decimals and any SI prefix and unit, "
                + "such as 1.5e-6, \"1.5u\" or \"1.5 µV\".");
    }

    private object Item(ValueSyntax? value) => value switch
    {
        IntegerValueSyntax integer => (double)integer.Value,
        FloatValueSyntax real => real.Value,
        StringValueSyntax text => text.Value ?? "",
        BooleanValueSyntax flag when Table.Length > 0 => flag.Value ? 1.0 : 0.0,
        _ => throw Error("takes a number, a string in quotes, or a list of those."),
    };

    private static string[] Names(KeySyntax key) => [Name(key.Key), .. key.DotKeys.Select(item => Name(item.Key))];

    private static string Name(BareKeyOrStringValueSyntax? part) =>
        ((part as BareKeySyntax)?.Key?.Text ?? (part as StringValueSyntax)?.Value ?? "").Trim().ToLowerInvariant();

    private static InputException SyntaxError(DiagnosticMessage error, string[] lines, string path)
    {
        int line = Math.Clamp(error.Span.Start.Line, 0, lines.Length - 1);
        string[] sides = lines[line].Split('#')[0].Split('=', 2, StringSplitOptions.TrimEntries);
        string advice = sides is [_, { Length: > 0 and < 60 } value] && !value.Contains('"', StringComparison.Ordinal)
            ? $"A name, or a number with a prefix or unit, needs quotes: {sides[0]} = {Quoted(value)}"
            : $"{error.Message.Split('\n')[0].TrimEnd('.')}.";
        return new InputException(new SourceLocation(path, line + 1), $"This is not valid TOML. {advice}");

        static string Quoted(string value) => value.StartsWith('[')
            ? $"[{string.Join(", ", value.Trim('[', ']').Split(',', StringSplitOptions.TrimEntries).Select(Quoted))}]"
            : $"\"{value}\"";
    }
}
