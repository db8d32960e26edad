using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>Expands subcircuits into primitive elements, and gathers the cards it meets on the way.</summary>
internal sealed class Flattener(IReadOnlyDictionary<string, Func<Field[], Field[]>> alterations)
{
    /// <summary>Stands for the nodes of <c>.nodeset all=</c>; no real name holds a blank.</summary>
    public const string EveryNode = "every node";

    private static readonly string[] KeptCards =
        [".amplifier", ".csparam", ".save", ".probe", ".print", ".plot", ".meas", ".four", ".step"];
    private static readonly string[] IdleCards =
        [".options", ".temp", ".width", ".backanno", ".protect", ".unprotect", ".prot", ".unprot"];
    private static readonly string[] UnsupportedAnalyses = [".pz", ".disto", ".sp", ".hb"];
    private static readonly string[] OtherCards =
        [".param", ".func", ".model", ".subckt", ".ends", ".include", ".lib", ".global", ".control", ".end"];

    private readonly ElementReader reader = new();
    private readonly Dictionary<Subcircuit, long> sizes = [];
    private readonly Dictionary<string, SourceLocation> instances = [];
    private int recursions;

    public List<FlatElement> Elements { get; } = [];

    public List<DeckCard> Cards { get; } = [];

    public List<SubcircuitCall> Calls { get; } = [];

    public List<NodeSetting> InitialConditions { get; } = [];

    public List<NodeSetting> NodeSets { get; } = [];

    public void Expand(Body body, Scope scope)
    {
        if (body.Items.Count > Limits.Elements)
            throw TooLarge(body.Items[Limits.Elements].Statement);
        long size = 0;
        foreach (var (statement, _) in scope.Caller is null ? body.Items : [])
        {
            if ((size += Size(statement, scope, [])) > Limits.Elements)
                throw TooLarge(statement);
        }
        foreach (var (statement, conditional) in body.Items)
        {
            if (conditional is not null)
            {
                if (scope.Branch(conditional) is { } branch)
                    Expand(branch, scope);
            }
            else if (statement.Keyword.Length > 0)
            {
                AddCard(statement, scope);
            }
            else if (statement.Fields.Length > 0)
            {
                AddElement(statement, scope);
            }
        }
    }

    private static InputException TooLarge(Statement line) =>
        line.Error($"The flattened circuit passes the limit of {Limits.Elements:N0} elements and instances.");

    private static Field? CalledName(Statement line) => line.Fields is [{ Text: ['x', ..] }, ..] && line.Keyword.Length == 0
        && Array.FindLastIndex(line.Fields, field => field.Name is null
            && field.Text is not ("params:" or "param:")) is > 0 and int index
        ? line.Fields[index] : null;

    private static List<Subcircuit>? Find(Scope scope, string name) =>
        scope.Nearest(name, static (body, key) => body.Subcircuits.GetValueOrDefault(key))?.Found;

    // What a line expands to outside conditionals, counted without expanding it, so that a runaway is refused at once.
    private long Size(Statement line, Scope top, List<Subcircuit> callers)
    {
        if (line.Keyword.Length > 0 || CalledName(line) is not { Text: var name })
            return line.Keyword.Length > 0 ? 0 : 1;
        List<Subcircuit>? found = null;
        for (int i = callers.Count - 1; i >= 0; i--)
            found ??= callers[i].Body.Subcircuits.GetValueOrDefault(name);
        if ((found ?? Find(top, name)) is not [var called, ..])
            return 1;
        if (callers.IndexOf(called) is >= 0 and int first)
            throw line.Error($"Subcircuit '{name}' contains itself: "
                + $"{string.Join(" -> ", callers[first..].Select(outer => outer.Name))} -> {name}.");
        if (callers.Count >= Limits.SubcircuitDepth)
            throw line.Error($"Subcircuits are nested past the limit of {Limits.SubcircuitDepth}.");
        if (sizes.TryGetValue(called, out long size))
            return size;
        callers.Add(called);
        size = 1 + called.Body.Items.Sum(item => Size(item.Statement, top, callers));
        callers.RemoveAt(callers.Count - 1);
        return sizes[called] = Math.Min(size, int.MaxValue);
    }

    private void AddElement(Statement line, Scope scope)
    {
        if (Elements.Count + instances.Count > Limits.Elements)
            throw TooLarge(line);
        Field[] fields = line.Fields;
        if (alterations.Count > 0 && alterations.TryGetValue(scope.Path + fields[0].Text, out var alter))
            fields = alter(fields);
        if (fields[0].Text[0] == 'x')
        {
            Instantiate(line, fields, scope);
            return;
        }
        // Spectre's spelling, which ngspice takes for an idle current source.
        if (fields is [{ Text: "include" or "inc" }, var file, ..] && (fields.Length == 2 || file.Text[0] is '"' or '\''))
        {
            scope.Context.Warn(line.Location, $"'{fields[0]}' has no dot, so {file} is not read, as in ngspice.");
            return;
        }
        FlatElement element = reader.Read(new ElementLine(line, fields, scope));
        Elements.AddRange(scope.Context.Differentiators);
        scope.Context.Differentiators.Clear();
        // No copies is how a parameter switches an element off.
        if (element.Multiplicity > 0)
            Elements.Add(element.Kind == 'c' ? element with { Instance = scope.Describe() } : element);
    }

    private void Instantiate(Statement line, Field[] fields, Scope caller)
    {
        string instance = line.Fields[0].Text;
        Field called = CalledName(line) ?? throw line.Error($"'{instance}' needs its nodes and a subcircuit's name.");
        List<Subcircuit> found = Find(caller, called.Text)
            ?? throw line.Error($"Unknown subcircuit '{called.Text}'{caller.Where}."
            + (ModelBinder.Exists(caller, called.Text) ? " It is a model: start the element's name with its own letter, not X."
                : Spelling.Suggest(called.Text, caller.Names(body => body.Subcircuits.Keys))));
        Subcircuit definition = found[0];
        if (found.Find(other => other.Header != definition.Header) is { } twin)
            caller.Context.Warn(twin.Header.Location,
                $"Subcircuit '{called.Text}' is defined again; the one at {definition.Header.Location} is used.");
        if (caller.Depth >= Limits.SubcircuitDepth)
            throw line.Error(
                $"Subcircuits are nested past the limit of {Limits.SubcircuitDepth}; does '{called.Text}' contain itself?");
        if (caller.IsWithin(definition) && ++recursions > Limits.RecursiveInstances)
            throw line.Error($"'{called.Text}' contains itself past the limit of {Limits.RecursiveInstances:N0} instances.");
        if (!instances.TryAdd(caller.Path + instance, line.Location))
            throw line.Error($"'{instance}' is already defined at {instances[caller.Path + instance]}.");
        Field[] nodes = fields[1..Array.IndexOf(fields, called)];
        // CDL netlists put a slash before the subcircuit's name.
        nodes = nodes is [.., { Text: "/" }] ? nodes[..^1] : nodes;
        if (Array.Exists(nodes, node => node.Name is not null))
            throw line.Error($"'{instance}' has an unexpected '{called}' after its parameters.");
        if (nodes.Length != definition.Ports.Length)
        {
            throw line.Error(
                $"'{instance}' has {nodes.Length} nodes, but subcircuit '{called.Text}' ({definition.Header.Location}) "
                + $"has {definition.Ports.Length}: {string.Join(' ', definition.Ports)}.");
        }
        Dictionary<string, Field> arguments = Subcircuit.Assignments(line);
        var scope = new Scope(caller, line, definition, arguments) { Multiplicity = caller.Multiplicity };
        Connect(scope, line, nodes);
        if (caller.Caller is null)
            Calls.Add(new SubcircuitCall(instance, definition.Ports, [.. nodes.Select(node => caller.Node(node.Text))]));
        foreach (var (name, field) in arguments)
        {
            if (name == "m" && !definition.Declares(name))
            {
                scope.Multiplicity *= caller.Number(scope.Argument(name), field) is >= 0 and double copies ? copies
                    : throw line.Error($"'{instance}' has a negative m.");
            }
            else if (!definition.Declares(name))
            {
                caller.Context.Warn(line.Location, $"Subcircuit '{called.Text}' has no parameter '{name}', so it is ignored."
                    + Spelling.Suggest(name, definition.Defaults.Keys.Concat(definition.Body.Definitions.Parameters.Keys)));
            }
        }
        Expand(definition.Body, scope);
    }

    private static void Connect(Scope scope, Statement line, Field[] nodes)
    {
        for (int i = 0; i < nodes.Length; i++)
        {
            string port = scope.Definition!.Ports[i], node = scope.Caller!.Node(nodes[i].Text);
            scope.Ports.TryAdd(port, node);
            if (scope.Node(port) != node)
            {
                scope.Context.Warn(
                    line.Location, $"Port '{port}' of '{scope.Definition.Name}' is global or listed twice, so inside it is "
                    + $"node '{scope.Node(port)}', not '{node}'.");
            }
        }
    }

    private void AddCard(Statement card, Scope scope)
    {
        if (card.Keyword is ".ic" or ".nodeset")
            ReadNodeSettings(card, scope, card.Keyword == ".ic" ? InitialConditions : NodeSets);
        else if (KeptCards.Contains(card.Keyword) || AnalysisReader.Names.Contains(card.Keyword[1..]))
            Cards.Add(new DeckCard(card, scope));
        else if (UnsupportedAnalyses.Contains(card.Keyword))
            scope.Context.Warn(card.Location, $"The {card.Keyword} analysis is not supported and is skipped.");
        else if (card.Keyword is ".options" or ".temp" && scope.Caller is not null)
            scope.Context.Warn(card.Location, $"{card.Keyword} under an .if inside a subcircuit is ignored.");
        else if (!IdleCards.Contains(card.Keyword))
            throw card.Error($"Unknown or unsupported card '{card.Keyword}'.{Spelling.Suggest(card.Keyword, KnownCards())}");
    }

    private static string[] KnownCards() =>
        [.. AnalysisReader.Names.Select(name => $".{name}"), ".ic", ".nodeset", .. OtherCards, .. KeptCards, .. IdleCards];

    private static void ReadNodeSettings(Statement card, Scope scope, List<NodeSetting> settings)
    {
        for (int i = 1; i < card.Fields.Length; i++)
        {
            // The '=' may be left out.
            Field field = card.Fields[i..Math.Min(i + 2, card.Fields.Length)] is [{ Name: null } bare, { Name: null }]
                ? new Field(bare.Text, card.Fields[++i].Written, card.Location) : card.Fields[i];
            string node = field.Name switch
            {
                ['v', '(', .. var name, ')'] when !name.Contains(',', StringComparison.Ordinal) => scope.Node(name.Trim()),
                "all" when card.Keyword == ".nodeset" => EveryNode,
                _ => throw card.Error($"Expected v(node)=volts in {card.Keyword}, but found '{field}'."),
            };
            settings.Add(new NodeSetting(node, scope.Number(field, card.Keyword), card.Location));
        }
    }
}
