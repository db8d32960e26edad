using System.Text.RegularExpressions;
using Chopsim.Netlists;
using static Chopsim.Amplifiers.Bench.Wiring.Connectivity;

namespace Chopsim.Amplifiers.Bench.Wiring;

/// <summary>
/// Guesses an amplifier's terminals from its sources and its names. A guess is only ever shown, never measured.
/// </summary>
internal static partial class LikelyTerminals
{
    private static readonly (string Plus, string Minus)[] Polarities =
        [("plus", "minus"), ("pos", "neg"), ("p", "n"), ("p", "m"), ("+", "-"), ("1", "2")];

    /// <summary>The keys input, output and supply, each where there is a guess.</summary>
    public static Dictionary<string, string[]> Of(Deck deck)
    {
        string[] nodes = [.. deck.Elements.SelectMany(element => element.Nodes).Distinct()
            .Where(node => node != Ground && !node.Contains('.', StringComparison.Ordinal))];
        DeckElement[] sources = [.. deck.Elements.Where(element => element.SetsVoltage && element.Nodes.All(IsOuter))];
        string[] driven = [.. nodes.Where(node => sources.Any(source => Spans(source, node)))];
        string[][] inputs = [Balun(sources), Pair(driven, InputName()), Sines(sources), Inputs(driven), Inputs(nodes)];
        string[] input = inputs.FirstOrDefault(guess => guess.Length > 0, []);
        string[] probed = [.. deck.Cards("pnoise").Concat(deck.Cards("noise")).Take(1)
            .SelectMany(card => card.Words.Take(1)).SelectMany(word => word.Split('(', ',', ')').Skip(1)).Intersect(nodes)];
        DeckElement[] rails = [.. sources.Where(source => source.Kind == 'v' && source.Shape != "sin" && Volts(source) != 0
            && !source.Nodes.Intersect(input).Any())];
        string[] supplies = [.. rails.Where(source => source.Nodes.Append(source.Name).Any(PositiveRail)
            || (source.Nodes.Contains(Ground) && source.Nodes.Any(IsSupply))).Select(source => source.Name)];
        return new Dictionary<string, string[]>
        {
            ["input"] = input,
            ["output"] = probed.Length > 0 ? probed : Outputs([.. nodes.Except(input)]),
            ["supply"] = supplies.Length > 0 ? supplies
                : [.. rails.Where(source => source.Shape is null).OrderByDescending(Volts).Take(1).Select(source => source.Name)],
        }.Where(pair => pair.Value.Length > 0).ToDictionary();

        bool IsOuter(string node) => node == Ground || nodes.Contains(node);

        static double Volts(DeckElement source) => source.ShapeArguments.Append(source.Value ?? 0).Max(Math.Abs);

        static bool PositiveRail(string node) => IsSupply(node) && !IsGround(node);
    }

    public static string[] Inputs(IReadOnlyList<string> nodes) => Named(nodes, InputName());

    public static string[] Outputs(IReadOnlyList<string> nodes) =>
        Named(nodes, OutputName()) is [_, ..] spelt ? spelt : Named(nodes, ShortOutputName());

    public static bool IsSupply(string name) => SupplyName().IsMatch(name);

    public static bool IsGround(string name) => GroundName().IsMatch(name);

    public static bool IsClock(string name) => ClockName().IsMatch(name);

    private static string[] Named(IReadOnlyList<string> nodes, Regex name) =>
        Pair(nodes, name) is [_, _] pair ? pair
            : [.. nodes.Where(node => name.IsMatch(node)).OrderBy(node => node.Length).Take(1)];

    // Of vout_p and stage1_out_p, the shorter name is the amplifier's own.
    private static string[] Pair(IReadOnlyList<string> nodes, Regex name) =>
        (from plus in nodes
         where name.IsMatch(plus)
         orderby plus.Length
         from polarity in Polarities
         from at in Enumerable.Range(0, plus.Length).Reverse()
         where plus.AsSpan(at).StartsWith(polarity.Plus)
         let minus = plus[..at] + polarity.Minus + plus[(at + polarity.Plus.Length)..]
         where nodes.Contains(minus)
         select new[] { plus, minus }).FirstOrDefault([]);

    /// <summary>Two E sources that give opposite halves of a signal source.</summary>
    private static string[] Balun(DeckElement[] sources) =>
        (from plus in sources
         where plus is { Kind: 'e', Nodes.Count: 4, Value: > 0 }
             && sources.Any(each => each.Kind == 'v' && Spans(each, plus.Nodes[2]))
         from minus in sources
         where minus.Kind == 'e' && minus.Value == -plus.Value && minus.Nodes.Skip(2).SequenceEqual(plus.Nodes.Skip(2))
         select new[] { plus.Nodes[0], minus.Nodes[0] }).FirstOrDefault([]);

    private static string[] Sines(DeckElement[] sources) => sources.Where(source => source.Shape == "sin").ToArray() switch
    {
        [var only] => [.. only.Nodes.Where(node => node != Ground && !IsGround(node))],
        [var plus, var minus] => [.. plus.Nodes.Concat(minus.Nodes).Except(plus.Nodes.Intersect(minus.Nodes)).Take(2)],
        _ => [],
    };

    [GeneratedRegex(
        @"(^|_)v?in(put)?(_?(p|n|m|plus|minus|pos|neg|[+-]))?\d*$|^v?i_?[pnm+-]\d*$|^v?[pnm]_?in$|^v_?(p|n|m|plus|minus|[+-])$")]
    private static partial Regex InputName();

    [GeneratedRegex("out")]
    private static partial Regex OutputName();

    [GeneratedRegex(@"^v?o_?[pnm+-]?\d*$")]
    private static partial Regex ShortOutputName();

    [GeneratedRegex(@"v(dd|cc|ss|ee|pwr|sup|bat)")]
    private static partial Regex SupplyName();

    [GeneratedRegex(@"cl?k|phi|chop|^p\d")]
    private static partial Regex ClockName();

    [GeneratedRegex(@"vss|gnd|vsub|^vnb$")]
    private static partial Regex GroundName();
}
