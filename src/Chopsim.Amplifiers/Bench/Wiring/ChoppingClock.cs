using Chopsim.Analyses;
using Chopsim.Netlists;
using static Chopsim.Amplifiers.Bench.Wiring.Connectivity;

namespace Chopsim.Amplifiers.Bench.Wiring;

/// <summary>Picks the chopping clock out of several: the one that works the first switches behind a channel's input.</summary>
internal static class ChoppingClock
{
    /// <summary>Null where the wiring does not tell.</summary>
    public static double? Find(Connectivity wiring, Channel channel, IReadOnlyList<Clock> clocks)
    {
        if (OnlyFrequency(clocks) is { } frequency)
            return frequency;
        var seen = new HashSet<string>(channel.Input) { Ground };
        string[] front = [.. channel.Input];
        while (front.Length > 0)
        {
            Clock[] found = [.. front.SelectMany(node => wiring.At(node).SelectMany(element => Controls(element, node)))
                .SelectMany(control => SourcesBehind(wiring, control)).SelectMany(name => clocks.Where(c => c.Source == name))];
            if (found.Length > 0)
                return OnlyFrequency(found);
            front = [.. front.SelectMany(node => wiring.At(node)
                    .Where(element => (IsPassive(element) || element.Kind == 'v') && Spans(element, node))
                    .Select(element => FarEnd(element, node)))
                .Where(node => seen.Add(node) && wiring.SourcePath(node, Ground) is null)];
        }
        return null;
    }

    private static double? OnlyFrequency(IReadOnlyList<Clock> clocks) =>
        clocks.Count > 0 && clocks.All(clock => Math.Abs(clock.Frequency / clocks[0].Frequency - 1) < 1e-6)
            ? clocks[0].Frequency
            : null;

    private static IEnumerable<string> Controls(DeckElement element, string node) => element.Kind switch
    {
        's' when Spans(element, node) => element.Nodes.Skip(2),
        'm' when element.Nodes[0] == node || element.Nodes[2] == node => [element.Nodes[1]],
        _ => element.SensedNodes.Where(name => name != node),
    };

    /// <summary>The ideal sources that set a node, followed back through the nodes that control them.</summary>
    private static HashSet<string> SourcesBehind(Connectivity wiring, string control)
    {
        var names = new HashSet<string>();
        var waiting = new Queue<string>([control]);
        while (waiting.TryDequeue(out string? node))
        {
            foreach (DeckElement source in (wiring.SourcePath(node, Ground) ?? []).Where(source => names.Add(source.Name)))
            {
                foreach (string next in source.Nodes.Skip(2).Concat(source.SensedNodes))
                    waiting.Enqueue(next);
            }
        }
        return names;
    }
}
