using System.Numerics;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Variation.Planning;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Variation.Mismatch;

/// <summary>One independent source of mismatch.</summary>
/// <param name="Name">The draw's name in a sweep.</param>
/// <param name="Parameter">The name by which sensitivities know it.</param>
/// <param name="PerDraw">That parameter's change for a draw of one.</param>
/// <param name="Deviation">The draw's own standard deviation.</param>
internal sealed record RandomSource(string Name, string Parameter, double PerDraw, double Deviation = 1);

/// <summary>
/// A chip's quantities as a linear function of its random draws, beside a few chips that were simulated in full.
/// </summary>
internal sealed class ChipModel
{
    private readonly SweepDecks decks;
    private readonly SweepPoint point;
    private readonly Testbench bench;
    private readonly PeriodicQuantity[] quantities;
    private readonly SteadyState orbit;

    private ChipModel(SweepDecks decks, SweepPoint point, Deck centred, RandomSource[] sources, Datasheet nominal, int samples)
    {
        (this.decks, this.point, bench) = (decks, point, nominal.Testbench);
        (Observables, quantities) = Observable.Of(nominal);
        Deck driven = Drive(centred, bench.Simulation);
        orbit = bench.Solve(driven, nominal.SteadyState);
        // The bench has taken out the deck's own input sources, and with them any draw or spread of theirs.
        HashSet<string> present = [.. driven.Draws.Select(draw => VariedParameter.DrawPrefix + draw.Name),
            .. driven.Parameters.Keys, .. driven.Elements.Select(ValueName)];
        Sources = [.. sources.Where(source => present.Contains(source.Parameter))];
        bench.Simulation.Progress?.Report("spread: sensitivities");
        SensitivityResult sensitivities = orbit.Sensitivities(quantities, [.. Sources.Select(source => source.Parameter)]);
        Nominal = Column(sensitivities.Values, 1);
        Slopes = [.. Sources.Select(source => Column(sensitivities[source.Parameter], source.PerDraw * source.Deviation))];
        var changed = sensitivities.Parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.Elements);
        Changed = [.. Sources.Select(source => changed[source.Parameter])];
        Elements = centred.Elements.ToDictionary(element => element.Name);

        var chips = new (Complex[], Complex[])?[samples];
        int threads = Workers.Count(bench.Simulation.Threads);
        var parallel =
            new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = bench.Simulation.Cancellation };
        Parallel.For(0, chips.Length, parallel, sample => chips[sample] = Simulate(sample + 1));
        Samples = [.. chips.OfType<(Complex[], Complex[])>()];
        if (Array.IndexOf(chips, null) is >= 0 and int first)
        {
            Failure = $"Of {samples} sample chips, {samples - Samples.Length} had no stable steady state near the nominal "
                + $"one, so there is no spread. Look at one with: sweep --vary mismatch --sample {first + 1}";
        }
    }

    public Observable[] Observables { get; }

    public RandomSource[] Sources { get; }

    public Complex[] Nominal { get; }

    /// <summary>For each source, what one standard deviation adds to each quantity.</summary>
    public Complex[][] Slopes { get; }

    /// <summary>For each source, the elements that it changes.</summary>
    public IReadOnlyList<string>[] Changed { get; }

    public Dictionary<string, DeckElement> Elements { get; }

    public (Complex[] Simulated, Complex[] Predicted)[] Samples { get; }

    public string? Failure { get; }

    public IEnumerable<string> Notes
    {
        get
        {
            HashSet<string> varied = [.. Changed.SelectMany(elements => elements)];
            string[] capacitors = [.. Elements.Values.Where(element => element.Kind == 'c').Select(element => element.Name)];
            return capacitors.Length == 0 || capacitors.Any(varied.Contains)
                ? decks.Notes
                : decks.Notes.Append("The capacitors have no statistics. Give them some with, say, --spread 'c*=0.1%'.");
        }
    }

    /// <summary>Null if nothing in the deck is random.</summary>
    public static ChipModel? Of(Deck deck, Datasheet nominal, SweepPlan plan)
    {
        if (deck.Draws.Count == 0 && plan.Spreads.Count == 0)
            return null;
        VariationKinds kinds = StatisticsSwitches.HasMismatch(deck) ? VariationKinds.Mismatch : VariationKinds.None;
        plan = PlanLayout.Checked(plan with { Vary = kinds });
        var decks = new SweepDecks(deck, plan, nominal.Testbench);
        SweepPoint point = PlanLayout.Points(plan)[0];
        Deck centred = decks.Nominal(decks.At(point));
        RandomSource[] sources =
        [
            .. decks.Draws(point, centred).Select(draw =>
                new RandomSource(draw.Name, VariedParameter.DrawPrefix + draw.Name, 1, draw.Deviation)),
            .. decks.Deviations(centred).Select(each =>
                new RandomSource(each.Draw, each.Element is { } element ? ValueName(element) : each.Draw[1..], each.Deviation)),
        ];
        return sources.Length == 0 ? null : new ChipModel(decks, point, centred, sources, nominal, plan.Samples);
    }

    private static string ValueName(DeckElement element) =>
        element.Kind is 'e' or 'f' or 'g' or 'h' ? $"{element.Name}_gain" : element.Name;

    private static Complex[] Column(ResultVector vector, double factor) =>
        [.. Enumerable.Range(0, vector.Count).Select(i => factor * vector[i])];

    private Deck Drive(Deck deck, SimulationOptions options) => new Testbench(deck, bench.Setup, options).Drive();

    private (Complex[] Simulated, Complex[] Predicted)? Simulate(int sample)
    {
        try
        {
            bench.Simulation.Progress?.Report($"spread: sample chip {sample}");
            var (deck, draws) = decks.Sample(point, decks.At(point), sample);
            SimulationOptions alone = bench.Simulation with { Threads = 1, Progress = null };
            // A cold start would spend minutes on a chip that is far from stable, and the line would not hold for it anyway.
            SteadyState chip = new Simulator(Drive(deck, alone), alone).SteadyStateNear(orbit, orbit.Fundamental);
            if (!chip.IsStable)
                return null;
            var drawn = draws.ToDictionary(draw => draw.Name, draw => draw.Value);
            double[] sigmas = [.. Sources.Select(source => drawn.GetValueOrDefault(source.Name) / source.Deviation)];
            Complex[] predicted = [.. Nominal.Select((value, i) =>
                Slopes.Zip(sigmas, (slopes, by) => by * slopes[i]).Aggregate(value, Complex.Add))];
            return ([.. chip.Measure(quantities)], predicted);
        }
        catch (Exception error) when (error is ConvergenceException or InputException)
        {
            return null;
        }
    }
}
