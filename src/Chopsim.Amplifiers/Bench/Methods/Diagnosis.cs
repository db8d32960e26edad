using Chopsim.Amplifiers.Bench.Measurements;
using Chopsim.Amplifiers.Bench.Wiring;
using Chopsim.Netlists;
using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Methods;

/// <summary>
/// Finds why a channel is plainly not working: its input devices are off, its output is on a rail, or it has no gain.
/// </summary>
/// <param name="session">The channel.</param>
/// <param name="gain">Its largest gain in the band, V/V.</param>
internal sealed class Diagnosis(Session session, double gain)
{
    /// <summary>A buffer or a follower comes a little under one, and works.</summary>
    private const double LeastGain = 0.8, NextToNoGain = 0.1;

    /// <summary>Below the first, A, a device is off. Below the second it is the likely reason why there is no gain.</summary>
    private const double OffCurrent = 2e-11, StarvedCurrent = 1e-8;

    /// <summary>An output is on a rail within this voltage of it, or this share of the supply where that is less.</summary>
    private const double RailVoltage = 0.05, RailShare = 0.05;

    private const int MostNamed = 4;

    private readonly Connectivity wiring = session.Bench.Wiring;
    private readonly HashSet<string> replaced = [.. session.Bench.ReplacedElements];

    private bool LacksGain => !(gain >= LeastGain);

    public IEnumerable<string> Faults()
    {
        bool amplifies = CanAmplify();
        string[] causes = amplifies ? [.. new[] { InputDevicesOff(), OutputOnRail() }.OfType<string>()] : [];
        // A passive network is meant to lose signal, unless it is a chopper that was named on the wrong side.
        bool nextToNone = !(gain >= (amplifies || session.ChoppingFrequency is not null ? NextToNoGain : PeakGain.Smallest));
        if (nextToNone)
        {
            yield return $"Little or nothing of the input reaches {session.Output} in the band." + (causes.Length > 0 ? ""
                : " Check that the input and output are named outside the choppers, and that the amplifier is biased.");
        }
        else if (amplifies && LacksGain)
        {
            yield return $"The gain is only {gain:G2} V/V, so the circuit does not amplify in the band." + (causes.Length > 0 ? ""
                : " Check the band, the input's common-mode level, the bias, and the nodes named as input and output.");
        }
        foreach (string cause in causes)
            yield return cause;
    }

    /// <summary>Whether the amplifier has an element that can give gain. A transistor that only switches cannot.</summary>
    private bool CanAmplify() => InputDevices.Count > 0 || Elements.Any(element => element.Kind switch
    {
        'e' or 'f' or 'g' or 'h' or 'b' or 'q' or 'j' => true,
        'm' => Bias(element).Region is not (TransistorRegion.Switching or TransistorRegion.Idle),
        _ => false,
    });

    /// <summary>The deck's own elements, without the bench's sources.</summary>
    private IEnumerable<DeckElement> Elements =>
        session.Specimen.Driven.Elements.Where(element => !element.Name.AsSpan(1).StartsWith(session.Bench.OwnName("")));

    /// <summary>The first transistors whose gate or base the input reaches through passive elements and switches.</summary>
    private List<DeckElement> InputDevices => field ??= FindInputDevices();

    private List<DeckElement> FindInputDevices()
    {
        HashSet<string> seen = [.. session.Terminals.Input, Connectivity.Ground];
        for (string[] front = [.. session.Terminals.Input]; front.Length > 0 && wiring.HasTransistors;)
        {
            List<DeckElement> found = [.. front.SelectMany(node => Attached(node).Where(each => Senses(each, node))).Distinct()];
            if (found.Count > 0)
                return found;
            // Where a controlled source takes the signal first, the transistors behind it are not the input's.
            if (front.Any(node => Attached(node).Any(each => IsControlledBy(each, node))))
                break;
            front = [.. front.SelectMany(node => Attached(node).Select(element => Beyond(element, node))).OfType<string>()
                .Where(node => seen.Add(node) && wiring.SourcePath(node, Connectivity.Ground) is null)];
        }
        return [];

        // A pseudo-resistor or a diode has its gate on its own channel, and a capacitor has no channel.
        static bool Senses(DeckElement element, string node) => Connectivity.IsTransistor(element) && element.Nodes[1] == node
            && element.Nodes.Take(3).Distinct().Count() == 3;

        static bool IsControlledBy(DeckElement element, string node) => element.Kind is 'e' or 'g' or 'b'
            && element.Nodes.Skip(2).Concat(element.SensedNodes).Contains(node) && !Connectivity.Spans(element, node);
    }

    private IEnumerable<DeckElement> Attached(string node) => wiring.At(node).Where(element => !replaced.Contains(element.Name));

    private string? Beyond(DeckElement element, string node) => element.Kind switch
    {
        'r' or 'c' or 'l' or 's' or 'v' when Connectivity.Spans(element, node) => Connectivity.FarEnd(element, node),
        'm' when (element.Nodes[0] == node || element.Nodes[2] == node) && Bias(element).Region == TransistorRegion.Switching =>
            element.Nodes[element.Nodes[0] == node ? 2 : 0],
        _ => null,
    };

    private TransistorBias Bias(DeckElement element) =>
        BiasTable.Of(element.Name, session.Orbit, session.Specimen.Driven.Temperature);

    private string? InputDevicesOff()
    {
        if (InputDevices.Count == 0)
            return null;
        double?[] currents = [.. InputDevices.Select(Current)];
        if (!currents.All(current => current < (LacksGain ? StarvedCurrent : OffCurrent)))
            return null;
        DeckElement first = InputDevices[0];
        string names = string.Join(", ", InputDevices.Take(MostNamed).Select(device => device.Name))
            + (InputDevices.Count > MostNamed ? $" and {InputDevices.Count - MostNamed} more" : "");
        return $"The input devices are off ({names}): none carries more than {Brief(currents.Max()!.Value, "A", 2)}. "
            + $"The {(first.Kind == 'q' ? "base" : "gate")} of {first.Name} rests at {Volts(Mean(first.Nodes[1]))} and its "
            + $"{(first.Kind == 'q' ? "emitter" : "source")} at {Volts(Mean(first.Nodes[2]))}. Check their bias, and the input's "
            + $"level of {Volts(session.Bench.CommonModeLevel(session.Channel))}, which --common-mode sets.";
    }

    /// <summary>The mean magnitude of a transistor's main current, A; null where it reports none.</summary>
    private double? Current(DeckElement device)
    {
        IReadOnlyList<ElementReading> readings = session.Orbit.Readings(device.Name);
        string name = device.Kind == 'q' ? "ic" : "id";
        return readings.Count > 0 && readings[0].Values.ContainsKey(name)
            ? readings.Sum(each => each.Weight * Math.Abs(each.Values[name]))
            : null;
    }

    private string? OutputOnRail()
    {
        // Without named supplies, the constant sources that feed a transistor's channel are the rails.
        IEnumerable<DeckElement> supplies = session.Setup.Supplies.Count > 0
            ? session.Setup.Supplies.Select(name => wiring[name])
            : Elements.Where(source => source is { Kind: 'v', Shape: null, Value: not (null or 0) }
                && source.Nodes.Any(node => node != Connectivity.Ground && FeedsStage(node)));
        double[] rails = [.. supplies.SelectMany(supply => supply.Nodes).Distinct().Select(Mean)];
        if (rails.Length == 0 || rails.Max() == rails.Min())
            return null;
        double margin = Math.Min(RailVoltage, RailShare * (rails.Max() - rails.Min()));

        // An ideal output may rest anywhere, so there only a lack of gain shows that it is against a limit.
        var stuck = from node in session.Terminals.Output
                    where !wiring.SourcesAt(node).Any(source => source.Kind == 'v')
                    where LacksGain || (HasChannelOn(node) && !wiring.SourcesAt(node).Any())
                    from rail in new[] { rails.Min(), rails.Max() }
                    where Math.Abs(Mean(node) - rail) < margin && (HasChannelOn(node) || Mean(node) != 0)
                    select $"{node} rests at {Volts(Mean(node))}, against the {Volts(rail)} rail";
        return stuck.ToArray() is [_, ..] outputs
            ? $"The output is on a rail: {string.Join("; ", outputs)}. Check the feedback's sign, the common-mode feedback and "
                + "the offset."
            : null;

        bool FeedsStage(string node) => HasChannelOn(node)
            || Attached(node).Any(load => load.Kind == 'r' && HasChannelOn(Connectivity.FarEnd(load, node)));
    }

    private bool HasChannelOn(string node) => node != Connectivity.Ground
        && Attached(node)
            .Any(element => Connectivity.IsTransistor(element) && (element.Nodes[0] == node || element.Nodes[2] == node));

    private double Mean(string node) => node == Connectivity.Ground ? 0 : session.Orbit.Harmonic($"v({node})", 0).Real;

    private static string Volts(double volts) => Brief(Math.Round(volts, 4), "V", 3);
}
