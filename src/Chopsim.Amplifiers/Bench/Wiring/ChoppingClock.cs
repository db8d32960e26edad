using Chopsim.Analyses;
using Chopsim.Netlists;
using static Chopsim.Amplifiers.Bench.Wiring.Connectivity;

namespace Chopsim.Amplifiers.Bench.Wiring;

/// <summary>
/// Picks the chopping frequency out of several: the one at which the first switches behind a channel's input are worked.
/// It is read from their control voltages, so it does not matter what buffers or dividers lie between them and a source.
/// </summary>
internal static class ChoppingClock
{
    /// <summary>The peak amplitude, V, below which a waveform is a signal or feedthrough and not a clock.</summary>
    private const double SmallestClock = 0.05;

    /// <summary>Null where the circuit does not tell.</summary>
    public static double? Find(Connectivity wiring, Channel channel, IReadOnlyList<Clock> clocks, SteadyState orbit)
    {
        int[] harmonics = [.. clocks.Select(clock => (int)Math.Round(clock.Frequency / orbit.Fundamental))
            .SelectMany(cycles => Enumerable.Range(1, cycles).Where(divisor => cycles % divisor == 0)).Distinct()];
        if (harmonics.Length == 1)
            return orbit.Fundamental;

        var seen = new HashSet<string>(channel.Input) { Ground };
        string[] front = [.. channel.Input];
        while (front.Length > 0)
        {
            int[] found = [.. front.SelectMany(node => wiring.At(node).SelectMany(element => Controls(element, node)))
                .Select(Strongest).OfType<int>().Distinct()];
            if (found.Length > 0)
                return found is [int harmonic] ? harmonic * orbit.Fundamental : null;
            front = [.. front.SelectMany(node => wiring.At(node)
                    .Where(element => (IsPassive(element) || element.Kind == 'v') && Spans(element, node))
                    .Select(element => FarEnd(element, node)))
                .Where(node => seen.Add(node) && wiring.SourcePath(node, Ground) is null)];
        }
        return null;

        int? Strongest(string signal)
        {
            int best = harmonics.MaxBy(harmonic => orbit.Harmonic(signal, harmonic).Magnitude);
            return 2 * orbit.Harmonic(signal, best).Magnitude > SmallestClock ? best : null;
        }
    }

    private static IEnumerable<string> Controls(DeckElement element, string node) => element.Kind switch
    {
        's' when Spans(element, node) => [$"v({element.Nodes[2]},{element.Nodes[3]})"],
        'm' when element.Nodes[0] == node || element.Nodes[2] == node => [$"v({element.Nodes[1]})"],
        _ => element.SensedNodes.Where(name => name != node && name != Ground).Select(name => $"v({name})"),
    };
}
