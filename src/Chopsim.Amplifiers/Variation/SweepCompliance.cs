using System.ComponentModel;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation;

/// <summary>A sweep's runs against a specification. A run that is unstable or failed does not pass.</summary>
public sealed class SweepCompliance
{
    private readonly SweepResults results;
    private readonly Dictionary<SweepRun, (Requirement Requirement, Outcome Outcome)[]> missed =
        new(ReferenceEqualityComparer.Instance);

    /// <summary>Judges every run. The limits need not be those that the sweep was planned with.</summary>
    /// <exception cref="InputException">The sweep did not measure a figure that the specification limits.</exception>
    public SweepCompliance(SweepResults results, Specification specification)
    {
        (this.results, Requirements) = (results, specification.Requirements);
        var measured = results.Description.Figures.Select(figure => figure.Name);
        if (Requirements.Select(each => each.Figure).Except(measured).FirstOrDefault() is { } name)
            throw new InputException(
                $"The specification limits {name}, which the sweep did not measure. Run it with this --spec.");
        Figure[] limited =
            [.. results.Description.Figures.Where(figure => Requirements.Any(each => each.Subject.Key == figure.Name))];
        foreach (SweepRun run in results.Runs)
        {
            Figure[] figures = [.. limited.Select(run.Fill)];
            missed[run] = [.. specification.Check(figures, isStable: true).Verdicts.Where(each => !each.Passed)
                .Select(each => (each.Requirement, each.Outcome))];
        }
    }

    /// <summary>The specification's limits.</summary>
    public IReadOnlyList<Requirement> Requirements { get; }

    /// <summary>Refuses a specification whose band, electrode or test frequencies are not those of a finished sweep.</summary>
    /// <exception cref="InputException">A condition differs.</exception>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static void CheckConditions(SweepDescription sweep, Specification specification)
    {
        foreach (var (key, wanted) in specification.Conditions)
        {
            string? used = sweep.Conditions.GetValueOrDefault(key);
            if (used is null || !Items(used).SequenceEqual(Items(wanted)))
            {
                throw new InputException($"The specification has {key}={wanted}, but the sweep was measured "
                    + $"{(used is null ? "without it" : $"with {key}={used}")}. Run the sweep with this --spec.");
            }
        }

        static IEnumerable<object> Items(string list) =>
            list.Split(',').Select(item => SpiceNumber.TryParse(item, out double number)
                ? number
                : (object)item.Trim().ToLowerInvariant());
    }

    /// <summary>The requirements that one of the results' runs does not pass, in some channel.</summary>
    public IReadOnlyList<Requirement> Missed(SweepRun run) => [.. missed[run].Select(each => each.Requirement)];

    /// <summary>Those of the <see cref="Missed"/> requirements that its readings do not decide.</summary>
    public IReadOnlyList<Requirement> Undetermined(SweepRun run) =>
        [.. missed[run].Where(each => each.Outcome == Outcome.Undetermined).Select(each => each.Requirement)];

    /// <summary>Whether one of the results' runs is stable and meets every requirement.</summary>
    public bool Passes(SweepRun run) => run.Status == RunStatus.Ok && missed[run].Length == 0;

    /// <summary>The yield over <see cref="SweepResults.Population"/>.</summary>
    /// <param name="point">
    /// Null takes every point. A sample is then one chip, and passes only if it does so at all of them.
    /// </param>
    /// <param name="requirement">Null takes stability and every requirement.</param>
    public Yield Yield(int? point = null, Requirement? requirement = null)
    {
        bool[] chips = [.. results.Population(point).GroupBy(run => run.Sample > 0 ? run.Sample : run.Point)
            .Select(chip => chip.All(run => requirement is null ? Passes(run) : !Missed(run).Contains(requirement)))];
        return new Yield(chips.Count(passed => passed), chips.Length);
    }
}
