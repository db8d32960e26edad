namespace Chopsim.Netlists;

/// <summary>How a deck is read.</summary>
public sealed record DeckOptions
{
    /// <summary>The folder in which to look for included files that are not where the deck says; by default $PDK_ROOT.</summary>
    public string? PdkRoot { get; init; }

    /// <summary>New definitions, as numbers or expressions, for top-level parameters. Each must exist in the deck.</summary>
    public IReadOnlyDictionary<string, string> Parameters { get; init; } = new Dictionary<string, string>();

    /// <summary>Seeds <c>agauss</c> and the other random functions. Zero leaves it to the deck's <c>.option seed</c>.</summary>
    public int Seed { get; init; }

    /// <summary>Texts by file name, tried when an included file is not on disk.</summary>
    public IReadOnlyDictionary<string, string> Files { get; init; } = new Dictionary<string, string>();
}
