using System.Text.RegularExpressions;

namespace Chopsim.Amplifiers.Catalog;

/// <summary>The subcircuits from which the built-in amplifiers are made: choppers, clocks, transconductors, filters.</summary>
public static partial class BlockLibrary
{
    /// <summary>The name by which a deck includes the library.</summary>
    public const string FileName = "chopsim-blocks.lib";

    /// <summary>The library as a netlist.</summary>
    public static string Text { get; } = ReadEmbedded(FileName);

    /// <summary>
    /// For <see cref="Netlists.DeckOptions.Files"/>: lets a deck include this library, and those of the transistor cells,
    /// with no copy on disk.
    /// </summary>
    public static IReadOnlyDictionary<string, string> Files { get; } =
        Embedded.Where(name => name.EndsWith(".lib", StringComparison.Ordinal)).ToDictionary(name => name, ReadEmbedded);

    internal static string[] Embedded => typeof(BlockLibrary).Assembly.GetManifestResourceNames();

    internal static string ReadEmbedded(string fileName)
    {
        using var reader = new StreamReader(typeof(BlockLibrary).Assembly.GetManifestResourceStream(fileName)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>A deck with its libraries in place of the lines that include them, after the circuit.</summary>
    internal static string Inline(string deck)
    {
        const string End = ".end\n";
        string libraries = string.Join("\n\n", Include().Matches(deck).Select(line => Files[line.Groups[1].Value].TrimEnd()));
        string circuit = Include().Replace(deck, "").Replace("\n\n\n", "\n\n", StringComparison.Ordinal)[..^End.Length];
        return $"{circuit}\n{PartsFor(deck, libraries)}\n\n{End}";
    }

    /// <summary>A library without the blocks that a deck does not use, directly or through other blocks.</summary>
    private static string PartsFor(string deck, string library)
    {
        // Blank lines separate the blocks, each with its comment.
        string[] paragraphs = library.Split("\n\n");
        var used = new HashSet<string>();
        var blocks = paragraphs.Where(paragraph => NameOf(paragraph) != "").ToDictionary(NameOf);
        Visit(deck);
        return string.Join("\n\n", paragraphs.Where(paragraph => NameOf(paragraph) == "" || used.Contains(NameOf(paragraph))));

        void Visit(string netlist)
        {
            foreach (string word in Instance().Matches(netlist).SelectMany(line => line.Value.Split(' ', '\n')))
            {
                if (blocks.TryGetValue(word, out string? block) && used.Add(word))
                    Visit(block);
            }
        }

        static string NameOf(string paragraph) => Definition().Match(paragraph).Groups[1].Value;
    }

    [GeneratedRegex(@"^\.subckt (\w+)", RegexOptions.Multiline)]
    private static partial Regex Definition();

    [GeneratedRegex(@"^X.*(\n\+.*)*", RegexOptions.Multiline)]
    private static partial Regex Instance();

    [GeneratedRegex(@"^\.include (chopsim-\S+)\n", RegexOptions.Multiline)]
    private static partial Regex Include();
}
