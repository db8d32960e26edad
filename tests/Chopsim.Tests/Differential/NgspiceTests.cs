using System.Globalization;
using Chopsim.Netlists;
using Chopsim.Tests.Models;

namespace Chopsim.Tests.Differential;

/// <summary>Random circuits against ngspice in op, ac, noise and transient. benchmarks/differential runs thousands.</summary>
public class NgspiceTests
{
    private const int BatchSize = 10, QuickCount = 100;

    private static readonly int Count = int.TryParse(
        Environment.GetEnvironmentVariable("CHOPSIM_DIFFERENTIAL_CIRCUITS"), CultureInfo.InvariantCulture, out int count)
        ? count : QuickCount;

    [Fact]
    public void The_quick_set_has_every_kind_of_element() => Assert.Equal(
        "bcdefghiklmqrsvw",
        string.Concat(Enumerable.Range(0, QuickCount / 2).SelectMany(seed => new RandomCircuit(Cards.Invented, seed).Kinds)
            .Distinct().Order()));

    [Fact]
    public void Circuits_with_invented_cards_agree() => Run(Cards.Invented, tenths: 6);

    [Fact]
    public void Circuits_in_GF180MCU_agree() => Run(Cards.Gf180, tenths: 2);

    [Fact]
    public void Circuits_in_SKY130_agree() => Run(Cards.Sky130, tenths: 2);

    private static void Run(Cards cards, int tenths)
    {
        Prerequisite.Program("ngspice");
        var batches = Enumerable.Range(0, (tenths * Count + 9) / 10).Chunk(BatchSize)
            .Select((seeds, batch) => (Seeds: seeds, Header: Header(cards, batch))).ToArray();
        List<Outcome> outcomes = [.. batches.AsParallel().AsOrdered().SelectMany(batch => Try(cards, batch.Header, batch.Seeds))];

        ITestOutputHelper output = TestContext.Current.TestOutputHelper;
        output.WriteLine($"{cards}: {outcomes.Count} circuits");
        foreach (var group in outcomes.GroupBy(outcome => outcome.Verdict))
        {
            string seeds = group.Key == Outcome.Agree ? "" : $": seeds {string.Join(' ', group.Select(outcome => outcome.Seed))}";
            output.WriteLine($"  {group.Count()} {group.Key}{seeds}");
        }
        Assert.True(outcomes.All(outcome => outcome.Fault is null), string.Concat(outcomes.Select(outcome => outcome.Fault)));
        Assert.True(outcomes.Count(outcome => outcome.Verdict == Outcome.Agree) >= 0.8 * outcomes.Count);
    }

    private static string Header(Cards cards, int batch)
    {
        int[] celsius = [27, -20, 85, 27];
        string library = cards == Cards.Gf180 ? Libraries.Gf180(batch % 3 == 2 ? "ss" : "typical")
            : cards == Cards.Sky130 ? Libraries.Sky130() : "";
        return $"{library}.temp {celsius[batch % 4]}\n.options gmin={(batch % 5 == 1 ? "1e-9" : "1e-12")}";
    }

    // ngspice takes a whole batch as one deck, so that it starts and reads the model cards once.
    private static Outcome[] Try(Cards cards, string header, int[] seeds)
    {
        Deck library = Deck.Parse($"random\n{header}\nrunused unused 0 1\nvunused unused 0 0\n");
        RandomCircuit[] circuits = [.. seeds.Select(seed => new RandomCircuit(cards, seed))];
        Readings[] peers = Readings.Peer(header, circuits, Trial.Steps);
        return [.. circuits.Zip(peers, (circuit, peer) => new Trial(header, library, circuit).Judge(peer))];
    }
}
