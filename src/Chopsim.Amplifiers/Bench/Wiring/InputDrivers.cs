using Chopsim.Netlists;
using static Chopsim.Amplifiers.Bench.Wiring.Connectivity;

namespace Chopsim.Amplifiers.Bench.Wiring;

/// <summary>Finds the elements by which a deck drives its own inputs, so that the bench can take their place.</summary>
/// <remarks>
/// Ideal voltage sources form a forest. An input is freed by cutting the first source on its way to ground, or to another
/// input; a source that leads elsewhere (an ammeter, an offset in series) belongs to the amplifier and stays. Whatever is then
/// left feeding nothing goes too, since a forgotten sine source would count as a clock.
/// </remarks>
internal sealed class InputDrivers
{
    private readonly Connectivity wiring;
    private readonly AmplifierSetup setup;
    private readonly string[] inputs;
    private readonly Dictionary<string, string> drivenNode = [];

    public InputDrivers(Connectivity wiring, AmplifierSetup setup)
    {
        (this.wiring, this.setup) = (wiring, setup);
        inputs = [.. setup.Channels.SelectMany(channel => channel.Input)];
        if (inputs.CountBy(node => node).FirstOrDefault(node => node.Value > 1).Key is { } shared)
            throw new InputException($"Node '{shared}' is an input of two channels. Each channel needs inputs of its own.");

        Dictionary<string, List<string>> upstream = inputs.ToDictionary(input => input, FarSources);
        foreach (string input in inputs)
        {
            if (FirstSource(input, inputs) is { } source)
            {
                Cut(input, input, source);
                continue;
            }
            // A source that two inputs reach through their own resistors is a bias, not a signal.
            string[] ends = [.. upstream[input].Where(end => inputs.Count(other => upstream[other].Contains(end)) == 1)];
            string[] signals = [.. ends.Where(end => wiring.SourcesAt(end).Any(LooksLikeSignal))];
            foreach (string end in signals.Length > 0 ? signals : ends)
            {
                if (FirstSource(end, [.. inputs, .. upstream.Values.SelectMany(nodes => nodes)]) is { } far)
                    Cut(input, end, far);
            }
        }
        Prune();
        if (Removed.FirstOrDefault(element => Readers(element).Any()) is { } sensed)
        {
            throw new InputException(sensed.Location,
                $"The bench replaces '{sensed.Name}', which drives an input, but '{Readers(sensed).First().Name}' senses its "
                + "current. Sense it with a 0 V source between the input and the amplifier instead.");
        }
    }

    /// <summary>The drivers and everything that served only them.</summary>
    public List<DeckElement> Removed { get; } = [];

    /// <summary>The inputs that the deck drove through series elements.</summary>
    public IEnumerable<string> Indirect => drivenNode.Where(pair => pair.Key != pair.Value).Select(pair => pair.Key);

    /// <summary>The node on which the deck's source for an input sat; null for an input that nothing drove.</summary>
    public string? DrivenNode(string input) => drivenNode.GetValueOrDefault(input);

    private static bool LooksLikeSignal(DeckElement source) => source.Kind != 'v' || source.Shape is not null;

    private DeckElement? FirstSource(string node, string[] otherEnds) => otherEnds.Where(end => end != node).Prepend(Ground)
        .Select(end => wiring.SourcePath(node, end)).FirstOrDefault(path => path is not null)?[0];

    private void Cut(string input, string node, DeckElement source)
    {
        if (setup.Supplies.Contains(source.Name))
        {
            throw new InputException(source.Location,
                $"The input '{input}' is driven by '{source.Name}', which is also named as a supply.");
        }
        drivenNode[input] = node;
        if (!Removed.Contains(source))
            Removed.Add(source);
    }

    /// <summary>Source-driven nodes that feed the input, and nothing else, through resistors, capacitors or ammeters.</summary>
    private List<string> FarSources(string input)
    {
        var region = new HashSet<string> { input };
        var ends = new HashSet<string>();
        var waiting = new Queue<string>([input]);
        while (waiting.TryDequeue(out string? node))
        {
            foreach (DeckElement element in wiring.At(node).Where(element => IsLink(element) && Spans(element, node)))
            {
                string next = FarEnd(element, node);
                if (next == Ground || inputs.Contains(next) || region.Contains(next))
                    continue;
                if (wiring.SourcePath(next, Ground) is not null || wiring.SourcesAt(next).Any(source => !IsLink(source)))
                    ends.Add(next);
                else if (wiring.At(next).All(IsLink) && region.Add(next))
                    waiting.Enqueue(next);
            }
        }
        region.Add(Ground);
        return [.. ends.Where(end => wiring.At(end).All(element => ServesOnlyTheInput(element, end)) && IsGenerated(end, []))];

        bool ServesOnlyTheInput(DeckElement element, string end) =>
            Spans(element, end) && !setup.Supplies.Contains(element.Name)
            && (element.SetsVoltage || (IsPassive(element) && region.Contains(FarEnd(element, end))));

        static bool IsLink(DeckElement element) => IsPassive(element) || element is { Kind: 'v', Shape: null, Value: null or 0 };
    }

    /// <summary>
    /// Whether the ideal sources on a node follow only other such sources, as a buffer in the amplifier does not.
    /// </summary>
    private bool IsGenerated(string node, HashSet<string> seen) => node == Ground || !seen.Add(node)
        || (!inputs.Contains(node) && wiring.SourcesAt(node).Any()
            && wiring.SourcesAt(node).All(source => source.SensedElements.Count == 0
                && source.Nodes.Skip(2).Concat(source.SensedNodes).All(control => IsGenerated(control, seen))));

    /// <summary>Removes, node by node, what hangs from a single other node and so can carry no signal.</summary>
    private void Prune()
    {
        var kept = setup.Channels.SelectMany(channel => channel.Output).Concat(inputs).Append(Ground).ToHashSet();
        for (int i = 0; i < Removed.Count; i++)
        {
            foreach (string node in Removed[i].Nodes.Concat(Removed[i].SensedNodes).Where(node => !kept.Contains(node)))
            {
                DeckElement[] left = [.. wiring.At(node).Except(Removed)];
                if (left.All(element => IsIdle(element, node)) && left.DistinctBy(element => FarEnd(element, node)).Count() == 1)
                    Removed.AddRange(left);
            }
        }

        bool IsIdle(DeckElement element, string node) =>
            Spans(element, node) && (element.SetsVoltage || IsPassive(element) || element.Kind == 'i')
            && !setup.Supplies.Contains(element.Name) && !Readers(element).Any();
    }

    private IEnumerable<DeckElement> Readers(DeckElement element) => wiring.Readers(element).Except(Removed);
}
