using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design.Sizing;
using Parameters = System.Collections.Generic.IReadOnlyDictionary<string, double>;

namespace Chopsim.Amplifiers.Design.Flows;

/// <summary>
/// The choices that size one amplifier, in order, each with its reason. A choice is varied by the optimiser or follows from
/// earlier ones. The user's own values and ranges come before either.
/// </summary>
internal sealed class Flow
{
    private const int MostDirections = 6;

    private readonly List<(string Name, string Unit, string Reason, Func<Parameters, double>? Rule)> choices = [];
    private readonly List<Variable> variables = [];
    private readonly List<(string Name, string[] Variables)> directions = [];
    private readonly Dictionary<string, ParameterRange> given;
    private readonly Dictionary<string, double> start, first;

    private Flow(Subject subject, Specification specification)
    {
        start = new(subject.Deck.Parameters);
        foreach (ParameterRange range in specification.Parameters.Where(range => !start.ContainsKey(range.Name)))
        {
            string cause = $"{subject.Name} has no parameter '{range.Name}'.{Spelling.Suggest(range.Name, start.Keys)}";
            throw range.Location is { } line ? new InputException(line, cause) : new InputException(cause);
        }
        foreach (ParameterRange range in specification.Parameters)
        {
            if (subject.BuiltIn?.Parameters.FirstOrDefault(each => each.Name == range.Name) is { Choices: { } allowed } whole
                && !(range.IsFixed && whole.Allows(range.Low)))
            {
                string cause = $"'{range.Name}' takes one of the whole numbers {allowed}.";
                throw range.Location is { } line ? new InputException(line, cause) : new InputException(cause);
            }
        }
        given = subject.Settings.Select(name => new ParameterRange(name, start[name], start[name]))
            .Concat(specification.Parameters)
            .DistinctBy(range => range.Name).ToDictionary(range => range.Name);
        var held = given.Values.Where(range => range.IsFixed).ToDictionary(range => range.Name, range => range.Low);
        start = new(subject.Deck.WithParameters(held).Parameters);
        first = new(start);
    }

    public IReadOnlyList<Variable> Variables => variables;

    /// <summary>Variables that are scaled together for a trade-off curve; the first names its points.</summary>
    public IReadOnlyList<(string Name, string[] Variables)> Directions => directions;

    /// <summary>What the electrode-offset tolerance is proportional to, where that is known.</summary>
    public Func<Parameters, double>? OffsetRange { get; set; }

    /// <summary>A parameter's value so far.</summary>
    public double this[string name] => first[name];

    public static Flow For(Subject subject, Specification specification, AmplifierSetup setup)
    {
        var flow = new Flow(subject, specification);
        if (subject.BuiltIn is { } builtIn && Topologies.Find(builtIn) is { } size)
            size(flow, new Targets(specification, setup, builtIn.Estimate(subject.Deck, setup)));
        else if (flow.given.Values.All(range => range.IsFixed))
        {
            throw new InputException(
                $"Nothing says what to vary in {subject.Name}. End the specification with a [parameters] table "
                + "of ranges, such as: ibias = [\"100n\", \"10u\"]");
        }
        bool hasDirections = flow.directions.Count > 0;
        foreach (ParameterRange range in flow.given.Values.Where(
            range => !flow.choices.Exists(choice => choice.Name == range.Name)))
        {
            flow.Vary(range.Name, "", flow[range.Name], range.Low, range.High, "the deck's own value, within the range");
            if (!hasDirections && flow.directions.Count < MostDirections)
                flow.Direction(range.Name, range.Name);
        }
        return flow;
    }

    /// <summary>Adds a value for the optimiser to vary, and returns it as its range allows.</summary>
    public double Vary(string name, string unit, double value, double low, double high, string reason)
    {
        ParameterRange range = given.GetValueOrDefault(name)
            ?? new(name, Variable.Round(low), Variable.Round(Math.Max(low, high)));
        if (range.IsFixed)
        {
            choices.Add((name, unit, given.ContainsKey(name) ? "held, as asked" : reason, _ => range.Low));
            return first[name] = range.Low;
        }
        value = double.IsNaN(value) ? first[name] : value;
        var variable = new Variable(range, unit,
            Math.Clamp(Variable.Round(Math.Clamp(value, range.Low, range.High)), range.Low, range.High));
        variables.Add(variable);
        choices.Add((name, unit, value < range.Low * 0.999
            || value > range.High * 1.001 ? $"{reason}; limited by its range" : reason, null));
        return first[name] = variable.First;
    }

    /// <summary>Adds a value that follows from earlier ones.</summary>
    public double Derive(string name, string unit, string reason, Func<Parameters, double> rule)
    {
        if (given.ContainsKey(name))
            return Vary(name, unit, rule(first), 0, 0, reason);
        choices.Add((name, unit, reason, values => Variable.Round(rule(values))));
        return first[name] = Variable.Round(rule(first));
    }

    public double Set(string name, string unit, double value, string reason) => Derive(name, unit, reason, _ => value);

    public void Direction(string name, params string[] names)
    {
        if (variables.Exists(variable => variable.Name == names[0]))
            directions.Add((name, names));
    }

    /// <summary>The chosen parameters at the optimiser's point.</summary>
    public Dictionary<string, double> Values(double[] point) =>
        AllValues(point).Where(pair => choices.Exists(choice => choice.Name == pair.Key)).ToDictionary();

    /// <summary>The same, among the deck's other parameters as they were.</summary>
    public Dictionary<string, double> AllValues(double[] point)
    {
        Dictionary<string, double> values = new(start);
        foreach (var (index, variable) in variables.Index())
            values[variable.Name] = variable.Value(point[index]);
        foreach (var choice in choices.Where(choice => choice.Rule is not null))
            values[choice.Name] = choice.Rule!(values);
        return values;
    }

    public List<SizedValue> Describe(double[] point)
    {
        Dictionary<string, double> final = Values(point);
        return [.. choices.Select(choice => new SizedValue(choice.Name, choice.Unit, first[choice.Name], final[choice.Name],
            choice.Reason,
            variables.Find(variable => variable.Name == choice.Name)?.Range))];
    }
}
