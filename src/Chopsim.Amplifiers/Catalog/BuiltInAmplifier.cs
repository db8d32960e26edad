using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog.Papers;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Catalog;

/// <summary>A published amplifier: its deck, its paper's closed forms, and the figures that the paper reports.</summary>
public sealed class BuiltInAmplifier
{
    private const string IncludeLine = $".include {BlockLibrary.FileName}\n";

    private BuiltInAmplifier(Paper paper) => Paper = paper;

    /// <summary>Every built-in amplifier.</summary>
    public static IReadOnlyList<BuiltInAmplifier> All { get; } =
    [
        new(new VoltageServoPaper()), new(new CurrentServoPaper()), new(new NegativeCapacitancePaper()),
        new(new CompactPaper()), new(new MultichannelPaper()), new(new SqueezedInverterPaper()),
    ];

    /// <summary>Its name on the command line, such as <c>voltage-servo-ccia</c>.</summary>
    public string Name => Paper.Name;

    /// <summary>What sets it apart, in one line.</summary>
    public string Summary => Paper.Summary;

    /// <summary>The paper's authors, its process, and whether its figures were measured or simulated.</summary>
    public string Source => Paper.Source;

    /// <summary>The deck, which includes <see cref="BlockLibrary"/>.</summary>
    public string Text => field ??= BlockLibrary.ReadEmbedded($"{Name}.cir");

    /// <summary>The deck's parameters, in its order.</summary>
    public IReadOnlyList<AmplifierParameter> Parameters => field ??= AmplifierParameter.ReadAll(Text);

    internal Paper Paper { get; }

    /// <summary>The amplifier of that name, in either case; null if there is none.</summary>
    public static BuiltInAmplifier? Find(string name) =>
        All.FirstOrDefault(amplifier => amplifier.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The amplifier of that name.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static BuiltInAmplifier Get(string name) => Find(name) ?? throw new InputException(
        $"There is no built-in amplifier '{name}'.{Suggest(name)} There are: {string.Join(", ", All.Select(each => each.Name))}.");

    /// <summary>Returns <c>" Did you mean 'x'?"</c> for a misspelt or shortened name, or nothing when no name is close.</summary>
    public static string Suggest(string name) =>
        All.Where(amplifier => amplifier.Name.Contains(name, StringComparison.OrdinalIgnoreCase)).ToArray() is [var only]
            ? $" Did you mean '{only.Name}'?"
            : Spelling.Suggest(name, All.Select(amplifier => amplifier.Name));

    /// <summary>Reads the deck.</summary>
    /// <param name="options">Parameters to override, and the seed for mismatch.</param>
    /// <exception cref="InputException">A parameter is unknown, or a switch or code has a value that it cannot take.</exception>
    public Deck Load(DeckOptions? options = null)
    {
        Deck deck = Deck.Parse(Text, (options ?? new DeckOptions()) with { Files = BlockLibrary.Files }, Name);
        if (options?.Parameters.Count > 0 && Parameters.FirstOrDefault(each => !each.Allows(deck.Parameters[each.Name])) is { } wrong)
        {
            throw new InputException(FormattableString.Invariant(
                $"In {Name}, '{wrong.Name}' takes the whole numbers {wrong.Choices}, not {deck.Parameters[wrong.Name]}."));
        }
        return deck;
    }

    /// <summary>The deck as one file that needs no other: the blocks that it uses follow the circuit.</summary>
    /// <param name="parameters">Values, as a deck spells them, to write in place of the defaults.</param>
    /// <exception cref="InputException">As for <see cref="Load"/>.</exception>
    public string Standalone(IReadOnlyDictionary<string, string>? parameters = null)
    {
        const string End = ".end\n";
        parameters ??= new Dictionary<string, string>();
        Load(new DeckOptions { Parameters = parameters });
        string circuit = Text.Replace(IncludeLine + "\n", "", StringComparison.Ordinal)[..^End.Length];
        string[] lines = $"{circuit}\n{BlockLibrary.PartsFor(Text)}\n\n{End}".Split('\n');
        foreach (var (name, value) in parameters)
        {
            int index = Array.FindIndex(lines, line => line.StartsWith($".param {name}=", StringComparison.OrdinalIgnoreCase));
            string spelt = SpiceNumber.TryParse(value, out _) ? value : $"{{{value.Trim('{', '}', '\'')}}}";
            string[] halves = lines[index].Split(';', 2, StringSplitOptions.TrimEntries);
            lines[index] = $"{$".param {name}={spelt}",-22} ; changed from {halves[0].Split('=', 2)[1]}, {halves[1]}";
        }
        return string.Join('\n', lines);
    }

    /// <summary>What the closed forms give for a deck's parameters, by the names of a <see cref="Datasheet"/>'s figures.</summary>
    /// <param name="deck">From <see cref="Load"/>, perhaps with other parameters.</param>
    /// <param name="setup">The band and test frequencies. Null reads the deck's.</param>
    public IReadOnlyDictionary<string, double> Estimate(Deck deck, AmplifierSetup? setup = null) =>
        Paper.Estimate(deck.Parameters, setup ?? AmplifierSetup.Read(deck)).Where(figure => double.IsFinite(figure.Value)).ToDictionary();

    /// <summary>
    /// What the paper reports for the variant that a deck is set to, by the names of a <see cref="Datasheet"/>'s figures.
    /// It is empty for a variant that the paper does not describe.
    /// </summary>
    /// <param name="deck">From <see cref="Load"/>, perhaps with other parameters.</param>
    /// <param name="setup">The band and test frequencies. Null reads the deck's.</param>
    public IReadOnlyDictionary<string, double> Published(Deck deck, AmplifierSetup? setup = null)
    {
        AmplifierSetup own = AmplifierSetup.Read(deck);
        setup ??= own;
        return Paper.Figures
            .Where(figure => figure.Reader is null && figure.IsTheDesignAsBuilt && figure.HoldsUnder(own, setup))
            .GroupBy(figure => figure.Variant)
            .Where(variant => Variant.Parse(variant.Key).All(setting => deck.Parameters[setting.Key] == setting.Value))
            .Where(variant => HasParametersOf(Load().WithParameters(Variant.Parse(variant.Key))))
            .SelectMany(variant => variant).DistinctBy(figure => figure.Name).ToDictionary(figure => figure.Name, figure => figure.Value);

        bool HasParametersOf(Deck other) => other.Parameters.All(parameter => deck.Parameters[parameter.Key] == parameter.Value);
    }

    /// <summary>
    /// A block diagram of the variant that a deck is set to, as an inline SVG element. It draws in <c>currentColor</c> and
    /// the CSS variables <c>--accent</c>, <c>--panel</c> and <c>--muted</c>.
    /// </summary>
    /// <param name="deck">From <see cref="Load"/>, perhaps with other parameters.</param>
    public string BlockDiagram(Deck deck) => Diagrams.DiagramSvg.Draw(Paper.Diagram(deck.Parameters), $"Block diagram of {Name}");
}
