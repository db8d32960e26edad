using Chopsim.Netlists.Expressions;
using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>An element's fields in one scope, consumed from left to right. Whatever is left unread is an error.</summary>
internal sealed class ElementLine(Statement statement, Field[] fields, Scope scope)
{
    private readonly List<Field> rest = [.. fields.AsSpan(1)];
    private int taken, bareExpressions;

    public Statement Statement => statement;

    public Scope Scope => scope;

    public string LocalName => fields[0].Text;

    public char Kind => LocalName[0];

    public List<string> Nodes { get; } = [];

    public Dictionary<string, double> Parameters { get; } = [];

    /// <summary>The next field if it is a bare word.</summary>
    public Field? Word => rest is [{ Name: null } word, ..] ? word : null;

    /// <summary>The fields not yet consumed.</summary>
    public List<Field> Rest => rest;

    public Field Next()
    {
        // A waveform's long list is taken at once, by NextWords.
        if (++taken > Limits.Words)
            throw Error($"passes the limit of {Limits.Words:N0} words");
        Field field = rest[0];
        rest.RemoveAt(0);
        return field;
    }

    public Field NextWord(string what) => Word is null ? throw Error($"needs {what}") : Next();

    public List<Field> NextWords(Func<Field, bool> wanted)
    {
        List<Field> words = [.. rest.TakeWhile(field => field.Name is null && wanted(field))];
        rest.RemoveRange(0, words.Count);
        return words;
    }

    public bool Skip(string word) => Word?.Text == word && Next() is not null;

    public void ReadNodes(int count)
    {
        for (int i = 0; i < count; i++)
            Nodes.Add(scope.Node(NextWord($"{Nodes.Count - i + count} nodes").Text));
    }

    /// <summary>Removes the pairs with any of these names and returns the last.</summary>
    public Field? Take(params ReadOnlySpan<string> names)
    {
        Field? last = null;
        for (int i = rest.Count - 1; i >= 0; i--)
        {
            if (rest[i].Name is { } name && names.Contains(name))
            {
                last ??= rest[i];
                rest.RemoveAt(i);
            }
        }
        return last;
    }

    public Expression Bind(Field field) => scope.Bind(field, Owner(field));

    public double Number(Field field) => scope.Number(Bind(field), field);

    /// <summary>Evaluates the remaining pairs and flags into <see cref="Parameters"/>.</summary>
    public void ReadParameters()
    {
        for (int i = 0; i < rest.Count; i++)
        {
            Field field = rest[i];
            if (field.Name is null)
            {
                Parameters[field.Text] = field.Text is "on" or "off" ? 1 : throw Error($"has an unexpected '{field}'");
                continue;
            }
            string[]? names = (field.Name, Kind) switch
            {
                ("tc", _) => ["tc1", "tc2"],
                ("ic", 'm') => ["icvds", "icvgs", "icvbs"],
                ("ic", 'q') => ["icvbe", "icvce"],
                _ => null,
            };
            if (names is null)
            {
                foreach (string spelling in ParameterAliases.OfElement(Kind, field.Name))
                    Parameters.Remove(spelling);
                Parameters[field.Name] = Number(field);
                continue;
            }
            List<Field> items = field.Items();
            while (i + 1 < rest.Count && rest[i + 1] is { Name: null, Text: not ("on" or "off") })
                items.Add(rest[++i]);
            if (items.Count > names.Length)
                throw Error($"has more than {names.Length} values in {field.Name}");
            for (int k = 0; k < items.Count; k++)
                Parameters[names[k]] = Number(items[k]);
        }
        rest.Clear();
    }

    /// <summary>Reads the remaining pairs, and takes those that the line leaves out from its model's card.</summary>
    public void ReadParameters(ModelCard? model)
    {
        ReadParameters();
        foreach (var (name, value) in model?.LineDefaults ?? Enumerable.Empty<KeyValuePair<string, double>>())
        {
            if (!ParameterAliases.OfElement(Kind, name).Any(Parameters.ContainsKey))
                Parameters[name] = value;
        }
    }

    public FlatElement Finish()
    {
        ReadParameters();
        double copies = Parameters.Remove("m", out double m) ? m : 1;
        return copies < 0 ? throw Error("has a negative m") : new FlatElement
        {
            Name = scope.Path + LocalName,
            Kind = Kind,
            Location = statement.Location,
            Nodes = Nodes,
            Multiplicity = copies * scope.Multiplicity,
            Parameters = Parameters,
        };
    }

    public InputException Error(string predicate) => statement.Error($"'{LocalName}' {predicate}{scope.Where}.");

    // Bare words have no name of their own to keep their random draws apart.
    private string Owner(Field field) =>
        field.Name is null && field.Expression is not Constant ? $"{LocalName}#{bareExpressions++}" : LocalName;
}
