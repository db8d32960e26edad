using System.ComponentModel;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog.Papers;
using Chopsim.Amplifiers.Specifications;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Catalog;

/// <summary>A published amplifier: its deck, its paper's closed forms, and the figures that the paper reports.</summary>
public sealed class BuiltInAmplifier
{
    // A stored sweep knows its deck by a hash of the text, comments included. So that those of version 0.1 still resume,
    // the text that is simulated keeps this comment's earlier wording.
    private const string GminComment =
        "* Chopsim adds no gmin unless it is set; ngspice's default, 1e-12, would shunt the pseudo-resistors";
    private const string StoredGminComment = "* The default gmin, 1e-12, would shunt the pseudo-resistors";

    private BuiltInAmplifier(Paper paper, OpenProcess? process = null) => (Paper, Process) = (paper, process);

    /// <summary>Every built-in amplifier, at block level.</summary>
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

    /// <summary>The process of a transistor-level deck; null at block level.</summary>
    public OpenProcess? Process { get; }

    /// <summary>The processes on which this amplifier has a transistor-level deck.</summary>
    public IReadOnlyList<OpenProcess> Processes =>
        [.. OpenProcess.All.Where(process => BlockLibrary.Embedded.Contains(FileName(process)))];

    /// <summary>The deck, which includes <see cref="BlockLibrary"/>.</summary>
    public string Text => field ??= BlockLibrary.ReadEmbedded(FileName(Process));

    /// <summary>The deck's parameters, in its order.</summary>
    public IReadOnlyList<AmplifierParameter> Parameters => field ??= AmplifierParameter.ReadAll(Text);

    /// <summary>The values of <see cref="Parameters"/> as the deck has them. Reading them needs no PDK.</summary>
    public IReadOnlyDictionary<string, double> Defaults => ParametersAlone.Parameters;

    internal Paper Paper { get; }

    // A default may ask whether the library's mismatch switch is on, which by default it is not.
    private Deck ParametersAlone => field ??= Deck.Parse(
        $"{Name}\n{string.Concat(Parameters.Select(each => $".param {each.Name}={each.Default}\n"))}"
            .Replace("{mismatch ?", "{0 ?", StringComparison.Ordinal), name: Name);

    /// <summary>The amplifier of that name, in either case; null if there is none.</summary>
    public static BuiltInAmplifier? Find(string name) =>
        All.FirstOrDefault(amplifier => amplifier.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The amplifier of that name.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static BuiltInAmplifier Get(string name) => Find(name) ?? throw new InputException(
        $"There is no built-in amplifier '{name}'.{Suggest(name)} "
        + $"There are: {string.Join(", ", All.Select(each => each.Name))}.");

    /// <summary>
    /// Returns <c>" Did you mean 'x'?"</c> for a misspelt or shortened name, or nothing when no name is close.
    /// </summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static string Suggest(string name) => BuiltInNames.Suggest(name);

    /// <summary>The same amplifier in transistors.</summary>
    /// <param name="process">The <see cref="OpenProcess.Name"/> of a process, or null for block level.</param>
    /// <exception cref="InputException">It has no deck on that process.</exception>
    public BuiltInAmplifier OnProcess(string? process)
    {
        OpenProcess? chosen = process is null ? null : OpenProcess.Get(process);
        if (chosen is not null && !Processes.Contains(chosen))
        {
            string others = string.Join(" or ", Processes.Select(each => each.Name));
            throw new InputException(
                $"{Name} has no deck on {chosen.Title}.{(others == "" ? "" : $" Its process is {others}.")}");
        }
        return chosen == Process ? this : new(Paper, chosen);
    }

    /// <summary>Reads the deck.</summary>
    /// <param name="options">Parameters to override, the seed for mismatch, and where the PDK is.</param>
    /// <exception cref="InputException">
    /// A parameter is unknown, or has a value that it cannot take, or the process's model cards are missing.
    /// </exception>
    public Deck Load(DeckOptions? options = null)
    {
        options = (options ?? new DeckOptions()) with { Files = BlockLibrary.Files };
        // A value that is out of range may stop the deck from being read, so plain numbers are checked first.
        foreach (var (name, text) in options.Parameters)
        {
            if (SpiceNumber.TryParse(text, out double number))
                CheckSetting(name, number);
        }
        string source = LocalText(options.PdkRoot).Replace(GminComment, StoredGminComment, StringComparison.Ordinal);
        Deck deck = Deck.Parse(source, options, Name);
        foreach (AmplifierParameter parameter in options.Parameters.Count > 0 ? Parameters : [])
        {
            if (parameter.Choices is not null
                || options.Parameters.Keys.Contains(parameter.Name, StringComparer.OrdinalIgnoreCase))
                CheckSetting(parameter.Name, deck.Parameters[parameter.Name]);
        }
        return deck;
    }

    /// <summary>Refuses a value that one of <see cref="Parameters"/> cannot take. Other names pass.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public void CheckSetting(string name, double value)
    {
        AmplifierParameter? parameter =
            Parameters.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (parameter?.Objection(value) is { } objection)
            throw new InputException(FormattableString.Invariant($"In {Name}, '{parameter.Name}' {objection}, not {value}."));
    }

    /// <summary>The deck as one file that needs no other but the PDK: the blocks that it uses follow the circuit.</summary>
    /// <param name="parameters">Values, as a deck spells them, to write in place of the defaults.</param>
    /// <param name="pdkRoot">Where a transistor-level deck's model cards are; by default $PDK_ROOT.</param>
    /// <exception cref="InputException">As for <see cref="Load"/>.</exception>
    public string Standalone(IReadOnlyDictionary<string, string>? parameters = null, string? pdkRoot = null)
    {
        parameters ??= new Dictionary<string, string>();
        Load(new DeckOptions { Parameters = parameters, PdkRoot = pdkRoot });
        string text = BlockLibrary.Inline(LocalText(pdkRoot));
        List<string> lines = [.. (Process is null ? text : ChopsimOnly.HideAmplifierCards(text)).Split('\n')];
        foreach (var (name, value) in parameters)
        {
            int index = lines.FindIndex(line => line.StartsWith($".param {name}=", StringComparison.OrdinalIgnoreCase));
            string spelt = SpiceNumber.TryParse(value, out _) ? value : $"{{{value.Trim('{', '}', '\'')}}}";
            if (index >= 0 && lines[index].Split(';', 2, StringSplitOptions.TrimEntries) is [var old, var comment])
                lines[index] = $"{$".param {name}={spelt}",-22} ; changed from {old.Split('=', 2)[1]}, {comment}";
            else // A parameter of the PDK or of a library: the last definition holds.
                lines.Insert(lines.LastIndexOf(".end"), $".param {name}={spelt}");
        }
        return string.Join('\n', lines);
    }

    /// <summary>
    /// What the closed forms give for a deck's parameters, by the names of a <see cref="Datasheet"/>'s figures.
    /// It is empty at transistor level, where the forms' noise factors and flicker corners are not parameters.
    /// </summary>
    /// <param name="deck">From <see cref="Load"/>, perhaps with other parameters.</param>
    /// <param name="setup">The band and test frequencies. Null reads the deck's.</param>
    public IReadOnlyDictionary<string, double> Estimate(Deck deck, AmplifierSetup? setup = null) =>
        (Process is null ? Paper.Estimate(deck.Parameters, setup ?? AmplifierSetup.Read(deck)) : [])
            .Where(figure => double.IsFinite(figure.Value)).ToDictionary(figure => figure.Key.Key, figure => figure.Value);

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
            .Where(variant => Variant.Parse(variant.Key).All(setting => Defaults.ContainsKey(setting.Key)))
            .Where(variant => HasParametersOf(ParametersAlone.WithParameters(Variant.Parse(variant.Key))))
            .SelectMany(variant => variant).DistinctBy(figure => figure.Name)
            .ToDictionary(figure => figure.Name, figure => figure.Value);

        bool HasParametersOf(Deck other) => other.Parameters.All(parameter => deck.Parameters[parameter.Key] == parameter.Value);
    }

    /// <summary>
    /// A block diagram of the variant that a deck is set to, as an inline SVG element. It draws in <c>currentColor</c> and
    /// the CSS variables <c>--accent</c>, <c>--panel</c> and <c>--muted</c>.
    /// </summary>
    /// <param name="deck">From <see cref="Load"/>, perhaps with other parameters.</param>
    public string BlockDiagram(Deck deck)
    {
        // A transistor-level deck need not have every parameter that the diagram reads.
        var values = deck.Parameters.UnionBy(OnProcess(null).Defaults, parameter => parameter.Key).ToDictionary();
        return Diagrams.DiagramSvg.Draw(Paper.Diagram(values), $"Block diagram of {Name}");
    }

    private string FileName(OpenProcess? process) => process is null ? $"{Name}.cir" : $"{Name}.{process.Name}.cir";

    private string LocalText(string? pdkRoot) => Process?.WithLocalPaths(Text, pdkRoot) ?? Text;
}
