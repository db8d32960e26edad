using System.Text.RegularExpressions;

namespace Chopsim.Amplifiers.Catalog;

/// <summary>The subcircuits from which the built-in amplifiers are made: choppers, clocks, transconductors, filters.</summary>
public static partial class BlockLibrary
{
    /// <summary>The name by which a deck includes the library.</summary>
    public const string FileName = "chopsim-blocks.lib";

    /// <summary>The library as a netlist.</summary>
    public static string Text { get; } = ReadEmbedded(FileName);

    /// <summary>For <see cref="Netlists.DeckOptions.Files"/>: lets a deck include the library with no copy on disk.</summary>
    public static IReadOnlyDictionary<string, string> Files { get; } = new Dictionary<string, string> { [FileName] = Text };

    internal static string ReadEmbedded(string fileName)
    {
        using var reader = new StreamReader(typeof(BlockLibrary).Assembly.GetManifestResourceStream(fileName)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>The library without the blocks that a deck does not use, directly or through other blocks.</summary>
    internal static string PartsFor(string deck)
    {
        // Blank lines separate the blocks, each with its comment.
        string[] paragraphs = Text.TrimEnd().Split("\n\n");
        var used = new HashSet<string>();
        var blocks = paragraphs.Where(paragraph => NameOf(paragraph) != "").ToDictionary(NameOf);
        Visit(deck);
        return string.Join("\n\n", paragraphs.Where(paragraph => NameOf(paragraph) == "" || used.Contains(NameOf(paragraph))));

        void Visit(string netlist)
        {
            foreach (string word in Instance().Matches(netlist).SelectMany(line => line.Value.Split(' ')))
            {
                if (blocks.TryGetValue(word, out string? block) && used.Add(word))
                    Visit(block);
            }
        }

        static string NameOf(string paragraph) => Definition().Match(paragraph).Groups[1].Value;
    }

    [GeneratedRegex(@"^\.subckt (\w+)", RegexOptions.Multiline)]
    private static partial Regex Definition();

    [GeneratedRegex(@"^X.*", RegexOptions.Multiline)]
    private static partial Regex Instance();
}
