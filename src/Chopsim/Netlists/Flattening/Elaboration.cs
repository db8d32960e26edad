using System.Collections.Immutable;
using Chopsim.Netlists.Expressions;
using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>A deck's text, or lines added to it, with the edits made to the flat elements after it.</summary>
internal sealed record Layer(DeckSyntax Syntax, ImmutableArray<Action<List<FlatElement>>> Edits);

/// <summary>Everything that decides a deck's flat netlist.</summary>
internal sealed record Recipe(DeckOptions Options, ImmutableArray<Layer> Layers)
{
    /// <summary>New definitions of top-level parameters by name, and of subcircuits' by "subcircuit parameter".</summary>
    public IReadOnlyDictionary<string, Field> Parameters { get; init; } = new Dictionary<string, Field>();

    public double? Temperature { get; init; }

    public bool CentresDraws { get; init; }

    /// <summary>Values for some draws, by <see cref="RandomDraw.Key"/>.</summary>
    public ImmutableDictionary<(string Stream, int Place), double> Draws { get; init; } = [];

    /// <summary>Rewrites of elements' lines, by full name. They act before a model's bin is chosen.</summary>
    public IReadOnlyDictionary<string, Func<Field[], Field[]>> Alterations { get; init; } =
        new Dictionary<string, Func<Field[], Field[]>>();
}

/// <summary>A recipe, evaluated.</summary>
internal sealed class Elaboration
{
    private readonly FlatteningContext context = new();
    private readonly Scope top;
    private IReadOnlyDictionary<string, double>? parameters;

    public Elaboration(Recipe recipe)
    {
        Body[] bodies = [.. recipe.Layers.Select(layer => layer.Syntax.Top)];
        foreach (Layer layer in recipe.Layers)
        {
            context.Warnings.AddRange(layer.Syntax.Warnings);
            context.GlobalNodes.UnionWith(layer.Syntax.GlobalNodes);
        }
        foreach (var (key, field) in recipe.Parameters)
        {
            if (key.Contains(' ', StringComparison.Ordinal))
                context.SubcircuitParameters[key] = field;
        }
        // Parameters may depend on the temperature and the seed, so a scope that is then dropped settles those.
        (context.Seed, context.Temperature) = (recipe.Options.Seed, recipe.Temperature ?? 27);
        (context.CentresDraws, context.GivenDraws) = (recipe.CentresDraws, recipe.Draws);
        var first = new Scope(context, bodies, recipe.Parameters);
        Statement[] cards = [.. OptionCards(bodies, first)];
        OptionFields = cards.Where(card => card.Keyword == ".options").SelectMany(card => card.Fields.Skip(1));
        Dictionary<string, double> options = OptionsReader.Read(cards, first);
        context.Temperature = recipe.Temperature ?? options.GetValueOrDefault("temp", 27);
        context.Scale = options.GetValueOrDefault("scale", 1);
        context.Seed = recipe.Options.Seed != 0 ? recipe.Options.Seed : (int)options.GetValueOrDefault("seed");
        context.Draws.Clear();
        top = new Scope(context, bodies, recipe.Parameters);
        CheckOverrides(recipe);

        var flattener = new Flattener(recipe.Alterations);
        foreach (Layer layer in recipe.Layers)
        {
            flattener.Expand(layer.Syntax.Top, top);
            CheckNames(flattener.Elements);
            foreach (var edit in layer.Edits)
                edit(flattener.Elements);
        }
        Cards = flattener.Cards;
        Analyses = [.. Cards.Where(card => AnalysisReader.Names.Contains(card.Name))
            .Select(card => AnalysisReader.Read(card.Statement.Fields, card.Number, text => context.Warn(card.Location, text)))];
        Calls = flattener.Calls;
        Flat = new FlatNetlist
        {
            Elements = flattener.Elements,
            Temperature = context.Temperature,
            NominalTemperature = options.GetValueOrDefault("tnom", 27),
            Options = options,
            InitialConditions = OnKnownNodes(flattener.InitialConditions, flattener.Elements),
            NodeSets = OnKnownNodes(flattener.NodeSets, flattener.Elements),
        };
        CheckTitle(recipe.Layers[0].Syntax);
        if (top.Source("temp") is { Expression: Constant { Value: var celsius } } unused && recipe.Temperature is null
            && !options.ContainsKey("temp") && celsius != 27)
            context.Warn(unused.Location, "A parameter called 'temp' does not set the temperature; add .temp {temp} for that.");
        Warnings = [.. context.Warnings];
        Draws = [.. context.Draws.Values.GroupBy(draw => draw.Name)
            .SelectMany(same => same.Select((draw, i) => i == 0 ? draw : draw with { Name = $"{draw.Name}#{i + 1}" }))];
    }

    public int Seed => context.Seed;

    public IReadOnlyList<RandomDraw> Draws { get; }

    public IEnumerable<Field> OptionFields { get; }

    public FlatNetlist Flat { get; }

    public IReadOnlyList<DeckCard> Cards { get; }

    public IReadOnlyList<AnalysisCard> Analyses { get; }

    public IReadOnlyList<SubcircuitCall> Calls { get; }

    public IReadOnlyList<string> Warnings { get; }

    public IReadOnlyDictionary<string, double> Parameters => parameters ??= EvaluateParameters();

    /// <summary>Evaluates text at the top level. Scopes remember values, so threads take turns.</summary>
    public double Number(Field field)
    {
        lock (context)
            return top.Number(field);
    }

    /// <summary>A top-level parameter's value; null if there is none of that name.</summary>
    public double? Parameter(string name)
    {
        lock (context)
            return (top.Parameter(name) as Constant)?.Value;
    }

    /// <summary>The top-level parameters with a constant value that one file defines.</summary>
    public string[] ParametersOf(string file)
    {
        lock (context)
        {
            return [.. top.Bodies.SelectMany(body => body.Definitions.Parameters)
                .Where(pair => pair.Value.Field.Location.File == file).Select(pair => pair.Key).Distinct().Where(IsConstant)];
        }

        bool IsConstant(string name) => Parameters.ContainsKey(name);
    }

    /// <summary>Refuses a key of <see cref="Recipe.Parameters"/> that names nothing.</summary>
    public void CheckParameter(string key)
    {
        if (key.Split(' ') is [var subcircuit, var name])
        {
            if (top.Nearest(subcircuit, (body, wanted) => body.Subcircuits.GetValueOrDefault(wanted))?.Found[0]
                .Declares(name) != true)
                throw new InputException($"The deck has no subcircuit '{subcircuit}' with a parameter '{name}'.");
        }
        else if (!top.Bodies.Any(body => body.Definitions.Parameters.ContainsKey(key)))
        {
            throw new InputException($"The deck has no parameter '{key}' to set.{Spelling.Suggest(key, top.ParameterNames())}");
        }
    }

    private static IEnumerable<Statement> OptionCards(IEnumerable<Body> bodies, Scope scope) =>
        bodies.SelectMany(body => body.Items)
        .SelectMany(item => item.Conditional is null ? [item.Statement] : scope.Branch(
            item.Conditional) is { } body ? OptionCards([body], scope) : []);

    private void CheckOverrides(Recipe recipe)
    {
        foreach (var (name, field) in recipe.Parameters)
        {
            CheckParameter(name);
            if (context.SubcircuitParameters.ContainsKey(name))
                continue;
            try
            {
                top.Number(top.Parameter(name)!, field);
            }
            catch (InputException error) when (error.Location == field.Location && field.Location.Line == 0)
            {
                throw new InputException($"Cannot set {field}: {error.Message[$"{field.Location}: ".Length..]}");
            }
        }
    }

    private static void CheckNames(List<FlatElement> elements)
    {
        var seen = new Dictionary<string, FlatElement>(elements.Count);
        foreach (FlatElement element in elements)
        {
            if (!seen.TryAdd(element.Name, element))
                throw new InputException(
                    element.Location, $"'{element.Name}' is already defined at {seen[element.Name].Location}.");
        }
    }

    // Testbenches keep the starting values of nodes that have since been renamed, and ngspice lets them.
    private List<NodeSetting> OnKnownNodes(List<NodeSetting> settings, List<FlatElement> elements)
    {
        if (settings.Count == 0)
            return settings;
        HashSet<string> nodes = [.. elements.SelectMany(element => element.Nodes)];
        foreach (NodeSetting setting in settings.Where(setting => setting.Node != Flattener.EveryNode
            && !nodes.Contains(setting.Node)).Take(100))
            context.Warn(setting.Location,
                $"There is no node '{setting.Node}', so its starting value is ignored.{Spelling.Suggest(setting.Node, nodes)}");
        var defaults = settings.Where(setting => setting.Node == Flattener.EveryNode).TakeLast(1).SelectMany(setting =>
            nodes.Except(["0", .. settings.Select(other => other.Node)]).Select(node => setting with { Node = node }));
        return [.. defaults, .. settings.Where(setting => nodes.Contains(setting.Node))];
    }

    private void CheckTitle(DeckSyntax syntax)
    {
        if (syntax.File.Title.ToLowerInvariant()
            .Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [var name, var a, var b, _, ..]
            && "rclviefghbsdqmx".Contains(name[0], StringComparison.Ordinal) && IsNode(a) && IsNode(b))
        {
            context.Warn(
                new(syntax.File.Name, 1), $"The first line is the title, as in SPICE, so '{name}' is not part of the circuit.");
        }

        bool IsNode(string node) => top.Node(node) == "0" || Flat.Elements.Any(element => element.Nodes.Contains(node));
    }

    private Dictionary<string, double> EvaluateParameters()
    {
        var values = new Dictionary<string, double>();
        lock (context)
        {
            foreach (string name in top.ParameterNames())
            {
                try
                {
                    if (top.Parameter(name) is Constant { Value: var value } && double.IsFinite(value))
                        values[name] = value;
                }
                catch (InputException)
                {
                    // Libraries define parameters in terms of sections that a deck need not load; nothing here uses this one.
                }
            }
        }
        return values;
    }
}
