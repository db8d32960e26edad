using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog.Papers;
using Chopsim.Amplifiers.Variation;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Catalog;

/// <summary>Measures a paper's figures on its transistor-level deck.</summary>
/// <param name="amplifier">From <see cref="BuiltInAmplifier.OnProcess"/>.</param>
/// <param name="options">Where the PDK is, and the seed of the Monte Carlo samples.</param>
/// <param name="simulation">Threads, progress and cancellation.</param>
public sealed class TransistorReproduction(
    BuiltInAmplifier amplifier, DeckOptions? options = null, SimulationOptions? simulation = null)
{
    private readonly Deck deck = amplifier.Load(options);
    private readonly SimulationOptions simulation = simulation ?? new SimulationOptions();
    private readonly List<string> warnings = [];

    /// <summary>What went wrong or was left out in the measurements so far.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>
    /// A value for each row of <see cref="Reproduction.Figures"/>; null where the deck has no such variant or figure. CMRR
    /// and PSRR are the means, in dB, over Monte Carlo samples of the PDK's mismatch and the capacitors'.
    /// </summary>
    /// <param name="groups">The same as for the block-level rows. Large-signal figures are left null.</param>
    /// <param name="samples">Zero leaves CMRR and PSRR null.</param>
    public IReadOnlyList<double?> Values(FigureGroups groups, int samples)
    {
        PublishedFigure[] figures = [.. amplifier.Paper.Figures.Where(figure => groups.HasFlag(figure.Group))];
        var sheets = figures
            .Where(figure => figure.Reader is null && FigureGroups.Basic.HasFlag(figure.Group))
            .GroupBy(figure => figure.Variant)
            .Where(variant => Variant.Parse(variant.Key).Keys.All(amplifier.Defaults.ContainsKey))
            .ToDictionary(variant => variant.Key, Measure);
        SweepResults? spread = samples > 0 && figures.Any(IsRejection) ? MonteCarlo(samples) : null;
        var means = figures.Where(IsRejection).Select(figure => figure.Name).Distinct()
            .ToDictionary(name => name, name => Mean(spread, name.Replace("_mismatch", "", StringComparison.Ordinal)));
        return [.. figures.Select(figure => IsRejection(figure)
            ? means[figure.Name]
            : figure.Reader is null ? sheets.GetValueOrDefault(figure.Variant)?[figure.Name] : null)];
    }

    private static bool IsRejection(PublishedFigure figure) => figure.Group == FigureGroups.Mismatch;

    private Datasheet? Measure(IGrouping<string, PublishedFigure> variant)
    {
        string title = $"{amplifier.Name} in transistors{(variant.Key == "" ? "" : $" with {variant.Key}")}";
        simulation.Progress?.Report(title);
        Deck edited = deck.WithParameters(Variant.Parse(variant.Key));
        try
        {
            var sheet = Datasheet.Measure(edited, new()
            {
                Setup = AmplifierSetup.Read(edited) with { Electrode = null },
                Groups = variant.Aggregate(FigureGroups.None, (all, figure) => all | figure.Group),
                Simulation = simulation with { Progress = null },
                FirstChannelOnly = true,
            });
            warnings.AddRange(sheet.Warnings.Except(deck.Warnings).Select(warning => $"{title}: {warning}"));
            return sheet;
        }
        catch (ConvergenceException error)
        {
            warnings.Add($"{title}: {error.Message}");
            return null;
        }
    }

    private SweepResults MonteCarlo(int samples) => new Sweep(deck, new SweepPlan
    {
        Samples = samples,
        Seed = options?.Seed ?? 0,
        Vary = VariationKinds.Mismatch,
        Figures = FigureGroups.Gain | FigureGroups.Rejection,
    }).Run(new() { Threads = simulation.Threads, Progress = simulation.Progress, Cancellation = simulation.Cancellation });

    private double? Mean(SweepResults? spread, string figure)
    {
        if (spread?.Statistics(figure) is not { } statistics)
            return null;
        string title = $"{amplifier.Name} in transistors";
        if (statistics.Bounded > 0)
        {
            warnings.Add($"{title}: in {statistics.Bounded} samples {figure} is too high to resolve. They count at their bound, "
                + "so the mean is a lower bound.");
        }
        foreach (var (reason, count) in statistics.Absent)
            warnings.Add($"{title}: {count} samples are not in the mean of {figure}: {reason}.");
        return statistics.Values.Count > 0 ? statistics.Mean : null;
    }
}
