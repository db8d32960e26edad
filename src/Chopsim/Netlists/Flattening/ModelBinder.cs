using System.Globalization;
using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>Finds an element's model, chooses its bin and evaluates it. Cards that come out equal are one object.</summary>
internal sealed class ModelBinder
{
    // ngspice counts a size within 1 nm of a bin's edge as inside it, and takes the first such bin.
    private const double EdgeTolerance = 1e-9;

    private readonly Dictionary<(Statement, Scope), ModelCard> byScope = [];
    private readonly Dictionary<(Statement Card, double[] Values), ModelCard> byValues = new(new ValuesComparer());
    private readonly Dictionary<Statement, Field[]> formulas = [], written = [];

    public static bool Exists(Scope scope, string name) => Find(scope, name) is not null;

    public static string Suggest(Scope scope, string name) =>
        Spelling.Suggest(name, scope.Names(body => body.Definitions.Models.Keys.Concat(body.Definitions.Bins.Keys)));

    /// <summary>
    /// The model that a line names; <paramref name="size"/> is a transistor's length and finger width, in metres.
    /// </summary>
    public ModelCard Bind(Scope scope, Statement line, string name, string[] types, (double Length, double Width)? size = null)
    {
        var (cards, owner) = Find(scope, name) ?? throw line.Error($"Unknown model '{name}'{scope.Where}."
            + (scope.Nearest(name, (body, key) => body.Subcircuits.GetValueOrDefault(key)) is null
                ? Suggest(scope, name) : " It is a subcircuit: start the element's name with X."));
        Statement card = cards[0];
        if (owner.Nearest(name, static (body, key) => body.Definitions.Models.GetValueOrDefault(key))?.Found != cards)
            card = cards.Find(bin => Holds(bin, owner, size)) ?? throw NoBin(scope, line, name, cards, owner, size);
        else if (cards.Find(other => other != card && other.Written != card.Written) is { } twin)
            scope.Context.Warn(twin.Location, $"Model '{name}' is defined again; the definition at {card.Location} is used.");
        if (!byScope.TryGetValue((card, owner), out ModelCard? model))
            byScope[(card, owner)] = model = Evaluate(card, owner);
        return Array.IndexOf(types, model.Type) >= 0 ? model : throw line.Error(
            $"'{line.Fields[0].Text}' needs a model of type {string.Join(" or ", types)}, "
                + $"but '{name}' ({card.Location}) is of type "
            + $"{model.Type}{(model.Type is "vdmos" or "njf" or "pjf" or "nmf" or "pmf" ? ", which is not supported" : "")}.");
    }

    private static (List<Statement> Found, Scope Owner)? Find(Scope scope, string name) =>
        scope.Nearest(name, static (body, key) => body.Definitions.Models.GetValueOrDefault(key)
            ?? body.Definitions.Bins.GetValueOrDefault(key));

    private static bool Holds(Statement bin, Scope owner, (double Length, double Width)? size)
    {
        if (size is not var (length, width))
            return false;
        foreach (Field limit in bin.BinLimits())
        {
            double excess = (limit.Name![0] == 'l' ? length : width) - owner.Number(limit);
            if ((limit.Name is "lmax" or "wmax" ? excess : -excess) >= EdgeTolerance)
                return false;
        }
        return true;
    }

    private static InputException NoBin(
        Scope scope, Statement line, string name, List<Statement> bins, Scope owner, (double, double)? size)
    {
        if (size is not var (length, width))
            return line.Error($"Model '{name}' is binned, so the element needs l and w{scope.Where}.");
        string hint = scope.Context.Scale != 1 && length < 1e-9 ? " This library takes sizes in µm, without a 'u'."
            : scope.Context.Scale == 1 && length > 1e-2 ? " This library takes sizes in metres: write 1u for 1 µm." : "";
        return new InputException(scope.UserLine(line), $"Model '{name}' has no bin for l = {length * 1e6:G6} µm and w/nf = "
            + $"{width * 1e6:G6} µm{scope.Where}; its bins span l = {Span('l')} µm and w/nf = {Span('w')} µm.{hint}");

        string Span(char side)
        {
            double[] edges = [.. bins.SelectMany(bin => bin.BinLimits()).Where(limit => limit.Name![0] == side)
                .Select(limit => owner.Number(limit))];
            return edges.Length == 0 ? "any" : $"{edges.Min() * 1e6:G6} to {edges.Max() * 1e6:G6}";
        }
    }

    // PSpice's "a kind of": .model name ako:other [type] changes. The fields are the other card's, and then these.
    private static Field[] FieldsOf(Statement card, Scope owner, int depth = 0)
    {
        if (card.Fields is not [_, _, { Name: null, Text: ['a', 'k', 'o', ':', .. var name] }, .. var rest])
            return card.Fields;
        if (name.Length == 0 && rest is [{ Name: null } apart, ..])
            (name, rest) = (apart.Text, rest[1..]);
        if (Find(owner, name) is not ([var other, ..], _) || depth > Limits.IncludeDepth)
            throw card.Error($"The model is a kind of '{name}', which is unknown or a kind of itself.{Suggest(owner, name)}");
        return [.. card.Fields[..2], .. FieldsOf(other, owner, depth + 1).Skip(2),
            .. rest.SkipWhile(field => field.Name is null)];
    }

    private ModelCard Evaluate(Statement card, Scope owner)
    {
        if (!written.TryGetValue(card, out Field[]? fields))
            written[card] = fields = FieldsOf(card, owner);
        if (fields is not [_, { Text: var name }, { Name: null, Text: var type }, ..])
            throw card.Error("Write a model as .model name type parameter=value ...");
        if (!formulas.TryGetValue(card, out Field[]? varying))
            formulas[card] =
                varying = Array.FindAll(fields, field => IsNumeric(field) && field.Expression is not Expressions.Constant);
        double[] values = Array.ConvertAll(varying, field => owner.Number(field, name));
        if (byValues.TryGetValue((card, values), out ModelCard? model))
            return model;
        var parameters = new Dictionary<string, double>(fields.Length);
        for (int i = 3, next = 0; i < fields.Length; i++)
        {
            Field field = fields[i];
            if (IsNumeric(field))
                ParameterAliases.Set(parameters, type, field.Name!,
                    next < varying.Length && varying[next] == field ? values[next++] : owner.Number(field));
            else if (field.Name == "version")
                parameters["version"] = Version(field, owner);
            else if (field.Name is null && !char.IsLetter(field.Text[0]))
                throw card.Error($"Expected name=value in model '{name}', but found '{field}'.");
            else if (field.Name is null)
                parameters[field.Text] = i + 1 < fields.Length && fields[i + 1].Name is null
                    && !char.IsLetter(fields[i + 1].Text[0])
                    ? owner.Number(fields[++i], name) : 1;
        }
        type = type switch { "res" => "r", "cap" => "c", _ => type };
        Dictionary<string, double> defaults = [];
        foreach (string parameter in LineParameters(type).Split(' '))
        {
            if (parameters.Remove(parameter, out double value))
                defaults[parameter] = value;
        }
        return byValues[(card, values)] = new ModelCard(name, type, parameters, card.Location) { LineDefaults = defaults };
    }

    // The names that belong to an element's line, and not to its model.
    private static string LineParameters(string type) => type switch
    {
        "r" => "resistance m temp dtemp scale noisy noise",
        "c" => "capacitance m temp dtemp scale ic",
        "l" => "inductance m temp dtemp scale ic",
        "d" => "temp dtemp ic off w l",
        "npn" or "pnp" => "area areab areac m temp dtemp off",
        "nmos" or "pmos" => "l w m nf ad as pd ps nrd nrs sa sb sd delvto mulu0 temp dtemp off",
        _ => "",
    };

    // Vendors' cards carry their maker's name and a part type as text.
    private static bool IsNumeric(Field field) => field.Name is not (null or "version" or "mfg" or "type");

    // 4.6.2 and 4.62 are the same version.
    private static double Version(Field field, Scope owner) =>
        field.Text.Trim('"', '\'').Split('.') is [var major, var minor, var patch]
            && double.TryParse($"{major}.{minor}{patch}", CultureInfo.InvariantCulture, out double version) ? version
            : owner.Number(field);

    private sealed class ValuesComparer : IEqualityComparer<(Statement Card, double[] Values)>
    {
        public bool Equals((Statement Card, double[] Values) x, (Statement Card, double[] Values) y) =>
            x.Card == y.Card && x.Values.AsSpan().SequenceEqual(y.Values);

        public int GetHashCode((Statement Card, double[] Values) key)
        {
            int hash = key.Card.GetHashCode();
            foreach (double value in key.Values)
                hash = hash * 31 + value.GetHashCode();
            return hash;
        }
    }
}
