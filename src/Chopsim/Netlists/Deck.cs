using System.Globalization;
using Chopsim.Netlists.Flattening;
using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists;

/// <summary>
/// A netlist in ngspice's dialect, read and flattened. It is immutable and threads may share it; each edit gives a new
/// deck and reuses the files already read.
/// </summary>
public sealed class Deck
{
    private static readonly SourceLocation SetByCaller = new("parameters", 0);

    private readonly Recipe recipe;
    private readonly Elaboration elaboration;
    private IReadOnlyList<DeckElement>? elements;

    private Deck(Recipe recipe) : this(recipe, new Elaboration(recipe), null) { }

    private Deck(Recipe recipe, Elaboration elaboration, FlatNetlist? edited) =>
        (this.recipe, this.elaboration, Flat) = (recipe, elaboration, edited ?? elaboration.Flat);

    /// <summary>The first line.</summary>
    public string Title => recipe.Layers[0].Syntax.Title;

    /// <summary>Notes and warnings from reading it, each starting with its file and line.</summary>
    public IReadOnlyList<string> Warnings => elaboration.Warnings;

    /// <summary>The circuit's temperature, °C.</summary>
    public double Temperature => Flat.Temperature;

    /// <summary>The top-level parameters that have a constant value, those of included libraries among them.</summary>
    public IReadOnlyDictionary<string, double> Parameters => elaboration.Parameters;

    /// <summary>The primitive elements, in the deck's order.</summary>
    public IReadOnlyList<DeckElement> Elements => elements ??= [.. Flat.Elements.Select(element => new DeckElement(element))];

    internal FlatNetlist Flat { get; }

    internal IReadOnlyList<AnalysisCard> Analyses => elaboration.Analyses;

    internal IReadOnlyList<SubcircuitCall> Calls => elaboration.Calls;

    internal IEnumerable<Statement> ControlBlocks => recipe.Layers.SelectMany(layer => layer.Syntax.ControlBlocks);

    /// <summary>The options that the engine does not use.</summary>
    internal IEnumerable<Field> OtherOptions =>
        elaboration.OptionFields.Where(each => !OptionsReader.IsUsed(each.Name ?? each.Text));

    /// <summary>The top-level parameters that the deck itself defines, without those of its libraries.</summary>
    internal IReadOnlyList<string> OwnParameters => elaboration.ParametersOf(recipe.Layers[0].Syntax.File.Name);

    internal int Seed => elaboration.Seed;

    /// <summary>The paths of the deck and of every file it includes.</summary>
    public IReadOnlyList<string> Files =>
        [.. recipe.Layers.SelectMany(layer => layer.Syntax.Files).Where(File.Exists).Distinct()];

    /// <summary>The <c>.lib</c> lines that choose a section, without those that the sections themselves hold.</summary>
    public IReadOnlyList<DeckLibrary> Libraries => recipe.Layers[0].Syntax.Libraries;

    /// <summary>What each random function that the circuit uses has drawn, in the order of use.</summary>
    public IReadOnlyList<RandomDraw> Draws => elaboration.Draws;

    /// <summary>
    /// A hash of the deck's text, the files it includes and its edits. It does not depend on where the files lie.
    /// </summary>
    public string Fingerprint => field ??= DeckFingerprint.Of(recipe, Flat);

    /// <summary>Reads a deck from a file.</summary>
    /// <exception cref="InputException">The deck, or a file it includes, is missing or wrong.</exception>
    public static Deck Load(string path, DeckOptions? options = null) => From(DeckSyntax.Load(path, options ??= new()), options);

    /// <summary>Reads a deck, whose first line is its title, from text. Messages call it <paramref name="name"/>.</summary>
    /// <exception cref="InputException">The deck, or a file it includes, is missing or wrong.</exception>
    public static Deck Parse(string text, DeckOptions? options = null, string name = "deck") =>
        From(DeckSyntax.Parse(text, options ??= new(), name, Path.GetDirectoryName(name) ?? "", titled: true), options);

    /// <summary>The cards of one kind, such as <c>amplifier</c>, in the deck's order.</summary>
    public IReadOnlyList<DeckCard> Cards(string name) =>
        [.. elaboration.Cards.Where(card => card.Name.Equals(name.TrimStart('.'), StringComparison.OrdinalIgnoreCase))];

    /// <summary>Evaluates a number or an expression of the top-level parameters.</summary>
    /// <exception cref="InputException">It is not a finite constant.</exception>
    public double Evaluate(string expression)
    {
        try
        {
            return Number(new Field(null, expression, SetByCaller));
        }
        catch (InputException error) when (error.Location == SetByCaller)
        {
            throw new InputException(error.Message[$"{SetByCaller}: ".Length..]);
        }
    }

    /// <summary>The deck with new values for top-level parameters, each of which must exist.</summary>
    public Deck WithParameters(IReadOnlyDictionary<string, double> parameters) =>
        new(WithDefinitions(
            recipe, parameters.Select(pair => (pair.Key, pair.Value.ToString("R", CultureInfo.InvariantCulture)))));

    /// <summary>The deck at another temperature, °C.</summary>
    public Deck WithTemperature(double celsius) =>
        new(recipe with { Temperature = OptionsReader.CheckTemperature(celsius, null) });

    /// <summary>The deck with its random functions drawn from another seed.</summary>
    public Deck WithSeed(int seed) => new(recipe with { Options = recipe.Options with { Seed = seed } });

    /// <summary>The deck with every random function at its nominal value.</summary>
    public Deck WithCentredDraws() => new(recipe with { CentresDraws = true });

    /// <summary>The deck with other library sections, one for each of <see cref="Libraries"/>.</summary>
    public Deck WithSections(IReadOnlyList<string> sections)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(sections.Count, Libraries.Count);
        Layer text = recipe.Layers[0] with { Syntax = recipe.Layers[0].Syntax.WithSections(sections, recipe.Options) };
        return new(recipe with { Layers = recipe.Layers.SetItem(0, text) });
    }

    /// <summary>The deck with one element's <see cref="DeckElement.Value"/> replaced.</summary>
    public Deck WithValue(string flatElement, double value) => Edit(flatElement, element => element switch
    {
        _ when !double.IsFinite(value) => throw new InputException($"The value of '{element.Name}' must be a finite number."),
        { Source: { } source } => element with { Source = source with { Dc = value } },
        { Value: not null } or { Kind: 'r' or 'c' or 'l' } => element with { Value = value, Behaviour = null },
        _ => throw new InputException(element.Location, $"'{element.Name}' has no single value to set."),
    });

    /// <summary>The deck with one element connected to other nodes, given by their full names.</summary>
    public Deck WithNodes(string flatElement, IReadOnlyList<string> nodes)
    {
        string[] names = [.. nodes.Select(node => node.ToLowerInvariant()).Select(node => node == "gnd" ? "0" : node)];
        return Edit(flatElement, element => element.Nodes.Count == names.Length ? element with { Nodes = names }
            : throw new InputException(
                element.Location, $"'{element.Name}' has {element.Nodes.Count} nodes, not {names.Length}."));
    }

    /// <summary>The deck without some of its elements.</summary>
    public Deck Without(IEnumerable<string> flatElements)
    {
        HashSet<string> names = [.. flatElements.Select(name => Element(name).Name)];
        return Edit(list => list.RemoveAll(element => names.Contains(element.Name)));
    }

    /// <summary>The deck with more lines at its top level. They may reuse the names of elements that were removed.</summary>
    public Deck WithLines(string netlistLines)
    {
        var syntax =
            DeckSyntax.Parse(netlistLines, recipe.Options, "added lines", recipe.Layers[0].Syntax.File.Folder, titled: false);
        return new(recipe with { Layers = recipe.Layers.Add(new Layer(syntax, [])) });
    }

    /// <summary>The deck with the fields of some elements' or instances' lines rewritten, by their full names.</summary>
    internal Deck WithAlterations(params IEnumerable<(string Name, Func<Field[], Field[]> Rewrite)> rewrites)
    {
        var alterations = recipe.Alterations.ToDictionary();
        foreach (var (name, rewrite) in rewrites)
            alterations[name] = alterations.TryGetValue(name, out var earlier) ? fields => rewrite(earlier(fields)) : rewrite;
        return new(recipe with { Alterations = alterations });
    }

    /// <summary>
    /// The deck with another seed and parameters redefined; the keys are as in <see cref="Recipe.Parameters"/>.
    /// </summary>
    internal Deck WithDefinitions(Dictionary<string, Field> definitions, int seed) => new(recipe with
    {
        Parameters = definitions.Concat(recipe.Parameters).DistinctBy(pair => pair.Key).ToDictionary(),
        Options = recipe.Options with { Seed = seed },
    });

    /// <summary>The deck with other values for some of its <see cref="Draws"/>.</summary>
    internal Deck WithDraws(IEnumerable<(RandomDraw Draw, double Value)> values) =>
        new(recipe with { Draws = recipe.Draws.SetItems(values.Select(each => KeyValuePair.Create(each.Draw.Key, each.Value))) });

    internal Deck WithEach(Func<FlatElement, FlatElement> change) => Edit(list =>
    {
        for (int i = 0; i < list.Count; i++)
            list[i] = change(list[i]);
    });

    internal void CheckParameter(string key) => elaboration.CheckParameter(key);

    internal double? Parameter(string name) => elaboration.Parameter(name);

    internal double Number(Field field) => elaboration.Number(field);

    internal FlatElement Element(string name)
    {
        string wanted = ElementName.FromNgspice(name.ToLowerInvariant());
        return Flat.Elements.FirstOrDefault(element => element.Name == wanted) ?? throw new InputException(
            $"The deck has no element '{name}'.{Spelling.Suggest(wanted, Flat.Elements.Select(element => element.Name))}");
    }

    private static Deck From(DeckSyntax syntax, DeckOptions options) =>
        new(WithDefinitions(
            new Recipe(options, [new Layer(syntax, [])]), options.Parameters.Select(pair => (pair.Key, pair.Value))));

    private static Recipe WithDefinitions(Recipe recipe, IEnumerable<(string Name, string Text)> definitions)
    {
        var parameters = recipe.Parameters.ToDictionary();
        foreach (var (name, text) in definitions)
            parameters[name.Trim().ToLowerInvariant()] = new Field(name, text, SetByCaller);
        return recipe with { Parameters = parameters };
    }

    private Deck Edit(string flatElement, Func<FlatElement, FlatElement> change)
    {
        string name = Element(flatElement).Name;
        return Edit(list =>
        {
            // A later change of parameters may have switched the element off.
            if (list.FindIndex(element => element.Name == name) is >= 0 and int index)
                list[index] = change(list[index]);
        });
    }

    // The edit is applied now, and kept so that it can be replayed when a later change flattens the deck afresh.
    private Deck Edit(Action<List<FlatElement>> edit)
    {
        List<FlatElement> edited = [.. Flat.Elements];
        edit(edited);
        Layer last = recipe.Layers[^1];
        var layers = recipe.Layers.SetItem(recipe.Layers.Length - 1, last with { Edits = last.Edits.Add(edit) });
        return new(recipe with { Layers = layers }, elaboration, Flat with { Elements = edited });
    }
}
