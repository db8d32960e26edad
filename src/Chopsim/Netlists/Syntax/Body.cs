namespace Chopsim.Netlists.Syntax;

/// <summary>The statements of the top level, a subcircuit or a branch of an <c>.if</c>, with includes in place.</summary>
internal sealed class Body
{
    private Definitions? definitions;

    /// <summary>True for lines added to a finished deck, whose parameters redefine the deck's.</summary>
    public bool IsAdded { get; init; }

    /// <summary>Elements and cards in order; a <see cref="Conditional"/> stands at its <c>.if</c>.</summary>
    public List<(Statement Statement, Conditional? Conditional)> Items { get; } = [];

    /// <summary><c>.param</c> and <c>.func</c> cards, each with its place in the deck: the last definition holds.</summary>
    public List<(Statement Statement, int Order)> ParameterCards { get; } = [];

    public List<Conditional> Conditionals { get; } = [];

    public Dictionary<string, List<Subcircuit>> Subcircuits { get; } = [];

    public List<Statement> ModelCards { get; } = [];

    /// <summary>Indexed on first use, which for most of a library's subcircuits never comes.</summary>
    public Definitions Definitions => definitions ?? Interlocked.CompareExchange(ref definitions, new(this), null) ?? definitions;
}

/// <summary>The branches of an <c>.if</c>; an <c>.else</c> has no condition.</summary>
internal sealed class Conditional : List<(Field? Condition, Body Body)>;

/// <summary>A <c>.func</c>.</summary>
internal sealed record Function(string[] Arguments, Field Value);

/// <summary>A body's parameters, functions and models by name.</summary>
internal sealed class Definitions
{
    public Definitions(Body body)
    {
        foreach (var (card, order) in body.ParameterCards)
        {
            if (card.Keyword == ".func")
            {
                string text = card.Rest;
                int close = text.IndexOf(')', StringComparison.Ordinal);
                AddFunction(card, text[..(close + 1)].ToLowerInvariant(),
                    new Field(null, text[(close + 1)..].TrimStart(' ', '='), card.Location));
                continue;
            }
            foreach (Field field in card.Fields.AsSpan(1))
            {
                if (field.Name is null)
                    throw card.Error($"Expected name=value in .param, but found '{field}'.");
                if (field.Name.Contains('(', StringComparison.Ordinal))
                    AddFunction(card, field.Name, field);
                else
                    Parameters[field.Name] = (field, order);
            }
        }
        foreach (Statement card in body.ModelCards)
        {
            string name = card.DefinedName();
            Add(Models, name, card);
            int dot = name.LastIndexOf('.');
            if (dot > 0 && dot < name.Length - 1 && !name.AsSpan(dot + 1).ContainsAnyExceptInRange('0', '9'))
                Add(Bins, name[..dot], card);
        }
    }

    public Dictionary<string, (Field Field, int Order)> Parameters { get; } = [];

    public Dictionary<string, Function> Functions { get; } = [];

    /// <summary>Every definition of each name; the first holds.</summary>
    public Dictionary<string, List<Statement>> Models { get; } = [];

    /// <summary>The cards <c>name.1</c>, <c>name.2</c> and so on, by name.</summary>
    public Dictionary<string, List<Statement>> Bins { get; } = [];

    private static void Add(Dictionary<string, List<Statement>> index, string name, Statement card)
    {
        if (!index.TryGetValue(name, out var cards))
            index[name] = cards = [];
        cards.Add(card);
    }

    private void AddFunction(Statement card, string head, Field value)
    {
        string[] words = head.Split(['(', ',', ')', ' '], StringSplitOptions.RemoveEmptyEntries);
        if (words.Length == 0 || !head.Contains('(', StringComparison.Ordinal))
            throw card.Error("Write a function as .func name(a, b) {expression}.");
        Functions[words[0]] = new Function(words[1..], value);
    }
}

/// <summary>A <c>.subckt</c> definition.</summary>
internal sealed class Subcircuit(string name, Statement header)
{
    private string[]? ports;
    private Dictionary<string, Field>? defaults;

    public string Name => name;

    public Statement Header => header;

    public Body Body { get; } = new();

    public string[] Ports => ports ??=
        [.. header.Fields.Skip(2).Where(word => word.Name is null && word.Text is not ("params:" or "param:"))
            .Select(word => word.Text)];

    /// <summary>The parameters on the <c>.subckt</c> line.</summary>
    public Dictionary<string, Field> Defaults => defaults ??= Assignments(header);

    public bool Declares(string parameter) =>
        Defaults.ContainsKey(parameter) || Body.Definitions.Parameters.ContainsKey(parameter);

    /// <summary>The pairs of a <c>.subckt</c> or X line, where <c>params:</c> may touch the first name.</summary>
    public static Dictionary<string, Field> Assignments(Statement statement)
    {
        var pairs = new Dictionary<string, Field>(statement.Fields.Length);
        foreach (Field field in statement.Fields)
        {
            if (field.Name is { } key)
                pairs[key[(key.IndexOf(':', StringComparison.Ordinal) + 1)..]] = field;
        }
        return pairs;
    }
}
