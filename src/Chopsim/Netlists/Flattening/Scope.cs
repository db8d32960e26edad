using System.Collections.Immutable;
using Chopsim.Netlists.Expressions;
using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>What all scopes of one flattening share.</summary>
internal sealed class FlatteningContext
{
    private readonly HashSet<string> warned = [];

    public int Seed { get; set; }

    /// <summary>Whether every random function gives its nominal value.</summary>
    public bool CentresDraws { get; set; }

    /// <summary>Values that replace what was drawn.</summary>
    public ImmutableDictionary<(string Stream, int Place), double> GivenDraws { get; set; } = [];

    /// <summary>
    /// By the name that seeds them and their place in its sequence; a field that is bound again repeats its draws.
    /// </summary>
    public OrderedDictionary<(string Stream, int Place), RandomDraw> Draws { get; } = [];

    public double Temperature { get; set; } = 27;

    /// <summary>Metres per unit of the lengths on element lines.</summary>
    public double Scale { get; set; } = 1;

    /// <summary>New definitions of subcircuits' parameters, by "subcircuit parameter".</summary>
    public Dictionary<string, Field> SubcircuitParameters { get; } = [];

    public HashSet<string> GlobalNodes { get; } = [];

    /// <summary>The number of <c>ddt()</c> calls so far.</summary>
    public int Slopes { get; set; }

    /// <summary>The elements that <c>ddt()</c> needs, until the flattener takes them.</summary>
    public List<FlatElement> Differentiators { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The parameters being evaluated, outermost first.</summary>
    public List<string> Evaluating { get; } = [];

    /// <summary>Gives each message once, at the first line that earns it.</summary>
    public void Warn(SourceLocation location, string message)
    {
        if (warned.Add(message))
            Warnings.Add($"{location}: {message}");
    }
}

/// <summary>
/// The top level or one subcircuit instance. As in ngspice, a name that it does not define is sought in its caller.
/// Parameters are evaluated when first used, and once.
/// </summary>
internal sealed class Scope
{
    private readonly List<Body> bodies = [];
    private readonly IReadOnlyDictionary<string, Field> given;
    private readonly Dictionary<string, Expression?> values = [];
    private readonly Statement? instance;
    private Dictionary<Conditional, Body?>? branches;

    /// <summary>The top level. Later bodies, and then <paramref name="overrides"/>, redefine earlier parameters.</summary>
    public Scope(FlatteningContext context, IEnumerable<Body> layers, IReadOnlyDictionary<string, Field> overrides)
    {
        (Context, given) = (context, overrides);
        foreach (Body layer in layers)
            Activate(layer);
    }

    public Scope(Scope caller, Statement instance, Subcircuit definition, IReadOnlyDictionary<string, Field> arguments)
    {
        (Context, Caller, this.instance, Definition, given) = (caller.Context, caller, instance, definition, arguments);
        (Path, Depth) = ($"{caller.Path}{instance.Fields[0].Text}.", caller.Depth + 1);
        Activate(definition.Body);
    }

    public FlatteningContext Context { get; }

    public Scope? Caller { get; }

    public Subcircuit? Definition { get; }

    /// <summary>The prefix of names in this scope, such as <c>x1.x2.</c>.</summary>
    public string Path { get; } = "";

    public int Depth { get; }

    public double Multiplicity { get; set; } = 1;

    public Dictionary<string, string> Ports { get; } = [];

    /// <summary>The bodies in force: its own, and the chosen branches of their conditionals.</summary>
    public IReadOnlyList<Body> Bodies => bodies;

    /// <summary>For messages about a line that many instances share.</summary>
    public string Where => instance is null ? "" : $" in {Path[..^1]} ({instance.Location})";

    /// <summary>The line to blame for a wrong size: the X line, where the element is inside a library's wrapper.</summary>
    public SourceLocation UserLine(Statement line) =>
        instance is not null && instance.File != line.File ? instance.Location : line.Location;

    public string Node(string name) =>
        name is "0" or "gnd" ? "0" : Caller is null
            || Context.GlobalNodes.Contains(name) ? name : Ports.GetValueOrDefault(name) ?? Path + name;

    /// <summary>The full name of an element named here.</summary>
    public string Reference(string name) => Path + ElementName.FromNgspice(name);

    public bool IsWithin(Subcircuit subcircuit) => Definition == subcircuit || Caller?.IsWithin(subcircuit) == true;

    public Body? Branch(Conditional conditional) => branches![conditional];

    public Expression Bind(Field field, string owner) =>
        field.Expression as Constant ?? new Binder(this, field, owner, FieldRole.Value).Bind(field.Expression);

    public double Number(Field field, string owner = "") => Number(Bind(field, owner), field);

    public double Number(Expression value, Field field) => value switch
    {
        Constant { Value: var number } when double.IsFinite(number) => number,
        Constant => throw new InputException(field.Location, $"'{field}' is not a finite number{Where}."),
        _ => throw new InputException(
            field.Location, $"'{field}' must be a constant, but depends on a voltage, a current or time{Where}."),
    };

    public Expression? Parameter(string name)
    {
        for (Scope? scope = this; scope is not null; scope = scope.Caller)
        {
            if (scope.Own(name) is { } value)
                return value;
        }
        return null;
    }

    /// <summary>
    /// A name used in another argument of this scope's X line. The line's own arguments come first, which xschem's
    /// <c>ad='W/nf*0.18u'</c> relies on; then the caller's parameters; then the subcircuit's defaults.
    /// </summary>
    public Expression? ParameterForArgument(string name, string argument)
    {
        if (given.TryGetValue(name, out Field? sibling) && !Mentions(sibling.Text, argument))
            return Definition!.Declares(name) ? Own(name) : Caller!.Parameter(name) ?? Argument(name);
        if (Caller!.Parameter(name) is not { } outer)
            return Own(name);
        if (sibling is null && Definition!.Defaults.GetValueOrDefault(name)?.Expression is Constant inner && inner != outer)
        {
            Context.Warn(instance!.Location, $"'{name}' in an argument of '{Definition.Name}' is taken from the calling level; "
                + "ngspice may take the subcircuit's own default instead.");
        }
        return outer;
    }

    /// <summary>The value that the X line gives, whether or not the subcircuit declares it.</summary>
    public Expression Argument(string name) => Evaluate(name, given[name], FieldRole.Argument, $"={name}");

    /// <summary>The text that defines a parameter here or in a caller.</summary>
    public Field? Source(string name) => Given(name) ?? Defined(name) ?? Caller?.Source(name);

    public Function? Function(string name) =>
        Nearest(name, static (body, key) => body.Definitions.Functions.GetValueOrDefault(key))?.Found;

    /// <summary>The first answer from the bodies in force here, then in each caller, with the scope that gave it.</summary>
    public (T Found, Scope Owner)? Nearest<T>(string name, Func<Body, string, T?> find) where T : class
    {
        for (Scope? scope = this; scope is not null; scope = scope.Caller)
        {
            for (int i = scope.bodies.Count - 1; i >= 0; i--)
            {
                if (find(scope.bodies[i], name) is { } found)
                    return (found, scope);
            }
        }
        return null;
    }

    public IEnumerable<string> Names(Func<Body, IEnumerable<string>> names) =>
        bodies.SelectMany(names).Concat(Caller?.Names(names) ?? []);

    public IEnumerable<string> ParameterNames() =>
        (Definition?.Defaults.Keys ?? Enumerable.Empty<string>()).Concat(Names(body => body.Definitions.Parameters.Keys));

    /// <summary>This instance, or null at the top level. It evaluates nothing, so it can neither fail nor draw.</summary>
    public DeckInstance? Describe()
    {
        if (Definition is null)
            return null;
        Dictionary<string, double> known = [];
        foreach (string name in Definition.Defaults.Keys.Concat(Definition.Body.Definitions.Parameters.Keys))
        {
            string text = (Given(name) ?? Defined(name))?.Text.Trim('{', '}', '\'', ' ') ?? "";
            if (values.GetValueOrDefault(name) is Constant constant)
                known[name] = constant.Value;
            else if (SpiceNumber.TryParse(text, out double number))
                known[name] = number;
        }
        return new DeckInstance(Path[..^1], Definition.Name, Multiplicity, known);
    }

    public IEnumerable<string> FunctionNames() => Names(body => body.Definitions.Functions.Keys);

    private void Activate(Body body)
    {
        bodies.Add(body);
        foreach (Conditional conditional in body.Conditionals)
        {
            Body? chosen = conditional.Find(branch => branch.Condition is null || Number(branch.Condition, ".if") != 0).Body;
            (branches ??= [])[conditional] = chosen;
            // The branch may redefine what the condition has just evaluated.
            values.Clear();
            if (chosen is not null)
                Activate(chosen);
        }
    }

    private Field? Given(string name) =>
        given.TryGetValue(name, out Field? field) && Definition?.Declares(name) != false && Altered(name) is null ? field : null;

    // alterparam overrides the X lines too.
    private Field? Altered(string name) => Context.SubcircuitParameters.Count == 0
        ? null : Context.SubcircuitParameters.GetValueOrDefault($"{Definition?.Name} {name}");

    private Field? Defined(string name)
    {
        if (Altered(name) is { } altered)
            return altered;
        (Field? Field, int Order) last = (null, -1);
        foreach (Body body in bodies)
        {
            if (body.Definitions.Parameters.TryGetValue(name, out var definition)
                && (definition.Order > last.Order || body.IsAdded))
                last = definition;
        }
        return last.Field ?? Definition?.Defaults.GetValueOrDefault(name);
    }

    private Expression? Own(string name)
    {
        if (values.TryGetValue(name, out Expression? value) && value is not null)
            return value;
        if (Given(name) is { } argument)
            return Evaluate(name, argument, Caller is null ? FieldRole.Definition : FieldRole.Argument, name);
        return Defined(name) is { } definition ? Evaluate(name, definition, FieldRole.Definition, name) : null;
    }

    private Expression Evaluate(string name, Field field, FieldRole role, string key)
    {
        if (field.Expression is Constant constant)
            return constant;
        List<string> chain = Context.Evaluating;
        if (!values.TryAdd(key, null))
        {
            return values[key] ?? throw new InputException(field.Location,
                "Parameters depend on each other in a cycle: "
                    + $"{string.Join(" -> ", chain[chain.LastIndexOf(name)..])} -> {name}.");
        }
        chain.Add(name);
        try
        {
            if (chain.Count > Limits.ParameterDepth)
                throw new InputException(
                    field.Location, $"Parameters depend on each other past the limit of {Limits.ParameterDepth} levels.");
            return values[key] = new Binder(this, field, name, role).Bind(field.Expression);
        }
        finally
        {
            chain.RemoveAt(chain.Count - 1);
            if (values[key] is null)
                values.Remove(key);
        }
    }

    private static bool Mentions(string text, string name)
    {
        for (int at = 0; name.Length > 0 && (at = text.IndexOf(name, at, StringComparison.Ordinal)) >= 0; at++)
        {
            if (!InName(at - 1) && !InName(at + name.Length))
                return true;
        }
        return false;

        bool InName(int i) => i >= 0 && i < text.Length && (char.IsLetterOrDigit(text[i]) || text[i] == '_');
    }
}
