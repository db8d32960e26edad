using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Processes;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation.Planning;

/// <summary>Makes the deck of each point and of each sample. Threads may share it.</summary>
internal sealed class SweepDecks
{
    private readonly SweepPlan plan;
    private readonly Dictionary<string, (Deck Deck, StatisticsSwitches? Switches)> corners = [];
    private readonly HashSet<string> parameters = [];
    private readonly SupplyScaling? supplies;

    /// <param name="deck">As the user gave it.</param>
    /// <param name="plan">With its names in lower case.</param>
    /// <param name="bench">The deck's bench, for its supplies and the sources that it replaces.</param>
    public SweepDecks(Deck deck, SweepPlan plan, Testbench bench)
    {
        this.plan = plan;
        foreach (string name in plan.Grid.Select(axis => axis.Name).Concat(plan.Spreads.Select(spread => spread.Name)))
        {
            DeckElement[] elements = DeckValues.Elements(deck, name);
            if (elements.Length == 0)
                parameters.Add(name);
            else if (elements.All(element => bench.ReplacedElements.Contains(element.Name)))
                throw new InputException(
                    $"Varying '{name}' would change nothing: the bench replaces it when it drives the input.");
        }
        foreach (string corner in plan.Corners.DefaultIfEmpty(""))
        {
            Deck skewed = corner.Length == 0 ? deck : ProcessCorners.Apply(deck, corner);
            StatisticsSwitches? switches = plan.Samples > 0 ? new StatisticsSwitches(skewed, plan) : null;
            corners[corner] = (switches?.Deck ?? skewed, switches);
            if (corner.Length > 0)
                Notes.Add($"Corner {corner} takes the library sections {ProcessCorners.Sections(corners[corner].Deck)}.");
        }
        if (plan.SupplyScales.Count > 0)
        {
            supplies = new SupplyScaling(deck, bench.Setup);
            Notes.Add(supplies.Note);
            Warnings.AddRange(supplies.Warning is null ? [] : [supplies.Warning]);
        }
        if (corners.Values.First().Switches is { } first)
            DescribeVariation(deck, first);
    }

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>
    /// The deck's seed for a sample. No two samples of a sweep share one, and none is 0, which would mean no seed.
    /// </summary>
    public static int DeckSeed(int seed, int sample) => 1 + (int)(((uint)seed * 1_327_217_885L + sample - 1) % int.MaxValue);

    /// <summary>The point's deck, whose draws <see cref="Nominal"/> or <see cref="Sample"/> then settle.</summary>
    public Deck At(SweepPoint point)
    {
        Deck deck = corners[point.Corner ?? ""].Deck;
        var grid = point.Values.Take(plan.Grid.Count).ToLookup(value => parameters.Contains(value.Key));
        if (grid[true].Any())
            deck = deck.WithParameters(grid[true].ToDictionary());
        foreach (var (name, value) in grid[false])
            deck = DeckValues.Matching(deck, name)
                .Aggregate(deck, (edited, element) => DeckValues.WithValue(edited, element, value));
        foreach (var (name, value) in point.Values.Skip(plan.Grid.Count))
            deck = name == SweepPoint.SupplyAxis ? supplies!.Apply(deck, value) : deck.WithTemperature(value);
        return deck;
    }

    /// <summary>Without Monte Carlo the deck keeps the draws that its own seed gives, as its datasheet does.</summary>
    public Deck Nominal(Deck point) => plan.Samples > 0 ? point.WithCentredDraws() : point;

    /// <summary>The names of a sample's draws, from the first sample that makes a possible circuit.</summary>
    public string[] DrawNames(SweepPoint point)
    {
        const int MostTries = 200;
        Deck deck = At(point);
        for (int sample = 1; ; sample++)
        {
            try
            {
                return [.. Sample(point, deck, sample).Draws.Select(draw => draw.Name)];
            }
            catch (InputException error) when (sample == MostTries)
            {
                throw new InputException(
                    $"None of {MostTries} samples is a possible circuit; narrow the spreads. {error.Message}");
            }
            catch (InputException)
            {
                // The sweep will record this one as a failed run.
            }
        }
    }

    /// <exception cref="InputException">The draws make a circuit that cannot exist.</exception>
    public (Deck Deck, List<(string Name, float Value)> Draws) Sample(SweepPoint point, Deck pointDeck, int sample)
    {
        int seed = DeckSeed(plan.Seed, sample);
        List<(string Name, float Value)> spread = [];
        Deck deck = pointDeck.WithSeed(seed);
        var spreads = plan.Spreads.ToLookup(each => parameters.Contains(each.Name));
        if (spreads[true].Any())
            deck = WithDrawn(deck,
                spreads[true].ToDictionary(each => each.Name, each => Drawn(each, each.Name, deck.Evaluate(each.Name))));
        foreach (var (each, element) in SpreadElements(deck))
            deck = DeckValues.WithValue(deck, element, Drawn(each, element.Name, DeckValues.Value(deck, element)!.Value));
        if (plan.Spreads.Count > 0)
            CheckPassives(pointDeck, deck);
        return (deck, [.. Draws(point, deck).Select(draw => (draw.Name, (float)draw.Value)), .. spread]);

        double Drawn(Spread by, string name, double value)
        {
            double draw = RandomDraw.Normal(seed, $"~{name}");
            spread.Add(($"~{name}", (float)draw));
            return value + draw * Deviation(by, value);
        }
    }

    /// <summary>The draws of a point's deck that count.</summary>
    public IEnumerable<RandomDraw> Draws(SweepPoint point, Deck deck) => corners[point.Corner ?? ""].Switches!.Draws(deck);

    /// <summary>
    /// Each draw that the plan's spreads add, with its element if it has one, and what a draw of one adds to it.
    /// </summary>
    public IEnumerable<(string Draw, DeckElement? Element, double Deviation)> Deviations(Deck deck) => plan.Spreads
        .Where(each => parameters.Contains(each.Name))
        .Select(each => ($"~{each.Name}", (DeckElement?)null, Deviation(each, deck.Evaluate(each.Name))))
        .Concat(SpreadElements(deck).Select(pair =>
            ($"~{pair.Element.Name}", (DeckElement?)pair.Element,
                Deviation(pair.By, DeckValues.Value(deck, pair.Element)!.Value))));

    private static double Deviation(Spread by, double value) => by.Deviation * (by.IsRelative ? value : 1);

    // Where patterns overlap, the last holds.
    private (Spread By, DeckElement Element)[] SpreadElements(Deck deck) => [.. plan.Spreads
        .Where(each => !parameters.Contains(each.Name)).Reverse()
        .SelectMany(each => DeckValues.Matching(deck, each.Name).Select(element => (each, element)))
        .DistinctBy(pair => pair.element.Name)];

    private static Deck WithDrawn(Deck deck, Dictionary<string, double> drawn)
    {
        try
        {
            return deck.WithParameters(drawn);
        }
        catch (InputException error)
        {
            string[] turned = [.. drawn.Where(pair => pair.Value * deck.Parameters[pair.Key] <= 0)
                .Select(pair => $"{pair.Key} = {Results.Engineering.Brief(pair.Value)}")];
            throw turned.Length == 0 ? error : new InputException($"The draw is out of range: {string.Join(", ", turned)}.");
        }
    }

    // Capacitors of under a femtofarad stand for charge injection, which has either sign.
    private static void CheckPassives(Deck nominal, Deck sample)
    {
        HashSet<string> positive = [.. nominal.Elements
            .Where(element => element is { Kind: 'r' or 'l', Value: > 0 } or { Kind: 'c', Value: > 1e-15 })
            .Select(element => element.Name)];
        if (sample.Elements.FirstOrDefault(element => element.Value <= 0 && positive.Contains(element.Name)) is { } negative)
            throw new InputException(
                $"The draw is out of range: {negative.Name} = {Results.Engineering.Brief(negative.Value!.Value)}.");
    }

    private void DescribeVariation(Deck deck, StatisticsSwitches switches)
    {
        if (switches.Settings.Any())
        {
            string kinds = switches.Kinds switch
            {
                VariationKinds.None => "Library statistics are off",
                VariationKinds.Mismatch => "Mismatch is on",
                VariationKinds.Process => "Process variation is on",
                _ => "Mismatch and process variation are on",
            };
            bool moved = plan.Corners.Count == 0 && ProcessCorners.Sections(switches.Deck) != ProcessCorners.Sections(deck);
            Notes.Add($"{kinds}: {string.Join(", ", switches.Settings)}"
                + (moved ? $"; library sections {ProcessCorners.Sections(switches.Deck)}." : "."));
        }
        if (switches.LacksProcess)
            Warnings.Add(
                $"The process does not vary: section {ProcessCorners.Sections(switches.Deck)} has no global statistics.");
        foreach (Spread spread in plan.Spreads)
        {
            if (spread.IsRelative && parameters.Contains(spread.Name) && deck.Parameters[spread.Name] == 0)
                throw new InputException(
                    $"'{spread.Name}' is 0, so a share of it does not vary. Give its deviation as a value.");
            string size = spread.IsRelative ? $"{100 * spread.Deviation:G6} %" : Results.Engineering.Brief(spread.Deviation);
            int count = parameters.Contains(spread.Name) ? 1 : DeckValues.Matching(deck, spread.Name).Length;
            Notes.Add($"{spread.Name} has a deviation of {size}{(count > 1 ? $", in each of {count} elements" : "")}.");
        }
    }
}
