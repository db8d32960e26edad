using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists;

/// <summary>A netlist read for its subcircuits alone, as an extracted layout is. Its own circuit, if any, is left out.</summary>
public sealed class SubcircuitFile
{
    private static readonly string[] DefiningCards =
    [
        ".param", ".func", ".model", ".include", ".lib", ".endl", ".global", ".options", ".temp",
        ".if", ".elseif", ".else", ".endif",
    ];

    private SubcircuitFile(string definitions, DeckSyntax syntax) =>
        (Definitions, GlobalNodes, Pins) = (definitions, syntax.GlobalNodes,
            syntax.Top.Subcircuits.ToDictionary(pair => pair.Key, IReadOnlyList<string> (pair) => pair.Value[0].Ports));

    /// <summary>
    /// The file's text with its top-level elements, analyses and scripts blanked. Every other line keeps its number.
    /// </summary>
    public string Definitions { get; }

    /// <summary>The pins of each subcircuit that it defines or includes, in order. Names are lower case.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Pins { get; }

    /// <summary>The nodes that <c>.global</c> names.</summary>
    public IReadOnlyCollection<string> GlobalNodes { get; }

    /// <summary>Reads a file. The models that its subcircuits use need not be in it.</summary>
    /// <exception cref="InputException">It, or a file that it includes, is missing or wrong.</exception>
    public static SubcircuitFile Load(string path, DeckOptions? options = null)
    {
        string[] lines = TextFile.Read(path).Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n', '\r');
        string folder = Path.GetDirectoryName(path) ?? "";
        var statements = new SourceFile(path, folder, System.Text.Encoding.UTF8.GetBytes(string.Join('\n', lines)), titled: true)
            .Statements;
        for (int i = 0, depth = 0; i < statements.Count; i++)
        {
            Statement statement = statements[i];
            depth += statement.Keyword == ".subckt" ? 1 : 0;
            int first = statement.Location.Line - 1;
            int end = i + 1 < statements.Count ? statements[i + 1].Location.Line - 1 : lines.Length;
            if ((depth == 0 && statement.Keyword != ".ends" && !DefiningCards.Contains(statement.Keyword))
                || statement.Keyword == ".amplifier")
            {
                Array.Fill(lines, "", first, end - first);
            }
            depth -= statement.Keyword == ".ends" && depth > 0 ? 1 : 0;
        }
        string definitions = string.Join('\n', lines);
        return new(definitions, DeckSyntax.Parse(definitions, options ?? new(), path, folder, titled: true));
    }
}
