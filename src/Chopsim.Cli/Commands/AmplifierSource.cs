using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Cli.Reports;
using Chopsim.Netlists;

namespace Chopsim.Cli.Commands;

/// <summary>What a command's AMPLIFIER argument names.</summary>
/// <param name="Deck">The circuit.</param>
/// <param name="BuiltIn">Null for a deck that was read from a file.</param>
internal sealed record AmplifierSource(Deck Deck, BuiltInAmplifier? BuiltIn)
{
    /// <summary>The designs against which a report plots NEF.</summary>
    public static IReadOnlyList<PublishedDesign> PublishedDesigns =>
        [.. ComparedDesign.All.Select(
            design => new PublishedDesign(design.Label, design.Nef, design.SupplyCurrent, design.Power, design.Source))];

    /// <summary>Reads a file or, where there is no file of that name, a built-in amplifier.</summary>
    public static AmplifierSource Load(string amplifier, DeckOptions options, string? process = null)
    {
        if (!File.Exists(amplifier))
        {
            if (BuiltInAmplifier.Find(amplifier)?.OnProcess(process) is { } builtIn)
                return new(NamingTheSetting(options, builtIn.Load, quoteDeck: false), builtIn);
            if (amplifier.Length > 0 && Path.GetFileNameWithoutExtension(amplifier) == amplifier && !Directory.Exists(amplifier))
            {
                throw new InputException($"'{amplifier}' is neither a file nor a built-in amplifier."
                    + $"{BuiltInAmplifier.Suggest(amplifier)} 'chopsim list' shows the built-in ones.");
            }
        }
        if (process is not null)
            throw new InputException($"--process chooses a built-in amplifier's deck, but '{amplifier}' names a file.");
        return new(NamingTheSetting(options, each => Deck.Load(amplifier, each)), null);
    }

    /// <summary>Reads a deck. Where one of its lines fails only because of a --set, the message names that setting.</summary>
    public static Deck NamingTheSetting(DeckOptions options, Func<DeckOptions, Deck> read, bool quoteDeck = true)
    {
        try
        {
            return read(options);
        }
        catch (InputException error) when (error.Location is not null && options.Parameters.Count > 0)
        {
            var settings = options.Parameters.ToArray();
            if (!Reads([]))
                throw;
            var culprits = settings.Where(setting => !Reads([setting])).ToArray() is [_, ..] alone ? alone : settings;
            throw new InputException(
                $"{string.Join(" with ", culprits.Select(setting => $"--set {setting.Key}={setting.Value}"))} "
                + $"is out of range{(quoteDeck ? $". {error.Message}" : " for this amplifier.")}");
        }

        bool Reads(KeyValuePair<string, string>[] settings)
        {
            try
            {
                read(options with { Parameters = settings.ToDictionary() });
                return true;
            }
            catch (InputException)
            {
                return false;
            }
        }
    }

    /// <summary>What a built-in amplifier adds to a datasheet that was measured with this setup.</summary>
    public AmplifierNotes? Notes(AmplifierSetup setup) => BuiltIn is null ? null : new()
    {
        Name = BuiltIn.Process is { } process ? $"{BuiltIn.Name} on {process.Title}" : BuiltIn.Name,
        Summary = $"{BuiltIn.Summary}. After {BuiltIn.Source}.",
        BlockDiagramSvg = BuiltIn.BlockDiagram(Deck),
        ClosedForms = BuiltIn.Estimate(Deck, setup),
        Published = BuiltIn.Published(Deck, setup),
    };
}
