using System.Collections.Concurrent;
using System.IO.Enumeration;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Analyses.Sensitivity;

/// <summary>Something in a deck that can be moved a little.</summary>
/// <param name="Name">As results give it.</param>
/// <param name="Value">Where it stands.</param>
/// <param name="Step">A change that is small enough for a difference of the equations.</param>
/// <param name="Shifted">The deck with it changed by some amount.</param>
/// <param name="Nudged">
/// The elements that one step changes, up for +1 and down for -1; null where that step is impossible.
/// </param>
internal sealed record Parameter(string Name, double Value, double Step, Func<double, Deck> Shifted, Func<int, Nudge?> Nudged);

/// <summary>
/// The elements that a step has changed. It may also have changed the temperature, an option or a starting value.
/// </summary>
internal sealed record Nudge(FlatElement[] Elements, bool ChangesConditions = false);

/// <summary>Finds a deck's parameters by name: <c>.param</c>s, the elements' numbers, and random draws.</summary>
internal sealed class ParameterList(Deck deck)
{
    private const double RelativeStep = 1e-4, StepFromZero = 1e-7, DrawStep = 1e-2;

    private readonly ConcurrentDictionary<(int Group, int Sign), Lazy<Nudge?>> nudgedGroups = [];

    /// <summary>What ngspice's <c>.sens</c> takes: the elements' numbers, and those on the cards of all but MOSFETs.</summary>
    public IEnumerable<Parameter> OfElements() => deck.Flat.Elements
        .SelectMany(element => Own(element).Concat(element.Kind == 'm' ? [] : OfCard(element)));

    /// <summary>What a designer sets, and what chance does: the deck's own parameters, values, sizes, and draws.</summary>
    public IEnumerable<Parameter> OfDesign() => deck.OwnParameters.Select(OfParam)
        .Concat(deck.Flat.Elements.SelectMany(element => Value(element)
            .Concat(element.Kind == 'm' ? OfLine(element, ["w", "l"]) : [])))
        .Concat(Draws()).DistinctBy(parameter => parameter.Name);

    /// <summary>The parameters that some names or patterns select. A <c>.param</c> hides an element of its name.</summary>
    public IEnumerable<Parameter> Named(IReadOnlyList<string> patterns)
    {
        Parameter[] common = [.. OfDesign().Concat(OfElements()).DistinctBy(parameter => parameter.Name)];
        var byName = common.ToDictionary(parameter => parameter.Name);
        return patterns.SelectMany(pattern => Select(pattern.ToLowerInvariant())).DistinctBy(parameter => parameter.Name);

        Parameter[] Select(string pattern)
        {
            if (deck.Parameter(pattern) is not null)
                return [OfParam(pattern)];
            if (byName.TryGetValue(pattern, out Parameter? named))
                return [named];
            // A MOSFET's card has hundreds of numbers, which are listed only when they are asked for.
            IEnumerable<Parameter> among = pattern.Split(':') is [var element, _] && element + ":" != VariedParameter.DrawPrefix
                ? deck.Flat.Elements.Where(each => Matches(element, each.Name)).SelectMany(OfCard)
                : common;
            return among.Where(parameter => Matches(pattern, parameter.Name)).ToArray() is [_, ..] matching
                ? matching
                : throw new InputException(
                    $"The deck has no parameter, value or draw '{pattern}'.{Spelling.Suggest(pattern, byName.Keys)}");
        }
    }

    private static bool Matches(string pattern, string name) => FileSystemName.MatchesSimpleExpression(pattern, name);

    private static double StepAt(double value) => value == 0 ? StepFromZero : RelativeStep * Math.Abs(value);

    private static Dictionary<string, double> With(IReadOnlyDictionary<string, double> numbers, string name, double value) =>
        new(numbers) { [name] = value };

    private IEnumerable<Parameter> Own(FlatElement element) => Value(element)
        .Concat(OfLine(element, element.Parameters.Keys.Except(["nf", "ic", "on", "off"])))
        .Concat(element.Kind is 'v' or 'e' or 'h' or 'k' || element.Behaviour?.Quantity == 'v'
            ? []
            : [OfElement($"{element.Name}_m", element, element.Multiplicity, value => element with { Multiplicity = value })]);

    private IEnumerable<Parameter> Value(FlatElement element) => element switch
    {
        { Source: { Dc: { } dc } source } =>
            [OfElement(element.Name, element, dc, value => element with { Source = source with { Dc = value } })],
        { Value: { } given } => [OfElement(
            element.Kind is 'e' or 'f' or 'g' or 'h' ? $"{element.Name}_gain" : element.Name, element, given,
            value => element with { Value = value })],
        _ => [],
    };

    private IEnumerable<Parameter> OfLine(FlatElement element, IEnumerable<string> names) =>
        names.Where(element.Parameters.ContainsKey).Select(name => OfElement($"{element.Name}_{name}", element,
            element.Parameters[name], value => element with { Parameters = With(element.Parameters, name, value) }));

    // As in ngspice, the element is given a card of its own, so that the others on the same card do not move.
    private IEnumerable<Parameter> OfCard(FlatElement element) => element.Model is not { } card ? [] : card.Parameters
        .Where(pair => pair.Key is not ("level" or "version") && !pair.Key.EndsWith("mod", StringComparison.Ordinal))
        .Select(pair => OfElement($"{element.Name}:{pair.Key}", element, pair.Value, value => element with
        {
            Model = new ModelCard(card.Name, card.Type, With(card.Parameters, pair.Key, value), card.Location),
        }));

    private Parameter OfElement(string name, FlatElement element, double value, Func<double, FlatElement> at) => new(
        name, value, StepAt(value), change => deck.WithEach(each => each.Name == element.Name ? at(value + change) : each),
        sign => new Nudge([at(value + sign * StepAt(value))]));

    private Parameter OfParam(string name)
    {
        double value = deck.Parameter(name)!.Value;
        Deck Shifted(double change) => deck.WithParameters(new Dictionary<string, double> { [name] = value + change });
        return new Parameter(name, value, StepAt(value), Shifted, sign => Compare(() => Shifted(sign * StepAt(value))));
    }

    // A draw changes only the elements of its own subcircuit. So draws in subcircuits of which none holds another are
    // nudged together, and a PDK's hundreds take a few readings of the deck.
    private IEnumerable<Parameter> Draws()
    {
        RandomDraw[][] groups = [.. deck.Draws.GroupBy(draw => draw.Reach)
            .SelectMany(scope => scope.Select((draw, place) => (Key: (scope.Key.Count('.'), place), Draw: draw)))
            .GroupBy(each => each.Key, each => each.Draw).Select(group => group.ToArray())];
        Nudge? Nudged(int group, int sign) => nudgedGroups.GetOrAdd((group, sign), _ => new(() =>
            Compare(() => deck.WithDraws(groups[group].Select(draw => (draw, draw.Value + sign * DrawStep)))))).Value;
        return groups.SelectMany((draws, group) => draws.Select(draw => new Parameter(
            VariedParameter.DrawPrefix + draw.Name, draw.Value, DrawStep, change => deck.WithDraws([(draw, draw.Value + change)]),
            sign => Nudged(group, sign) is not { } all ? null : all with
            {
                Elements = [.. all.Elements.Where(element => element.Name.StartsWith(draw.Reach, StringComparison.Ordinal))],
            })));
    }

    private Nudge? Compare(Func<Deck> shifted)
    {
        try
        {
            FlatNetlist after = shifted().Flat;
            return NetlistDifference.Elements(deck.Flat, after) is { } changed
                ? new Nudge(changed, !NetlistDifference.SameConditions(deck.Flat, after))
                : null;
        }
        catch (InputException)
        {
            // The parameter stands at the end of its range, so the other side has to serve.
            return null;
        }
    }
}
