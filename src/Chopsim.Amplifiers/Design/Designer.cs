using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Amplifiers.Design.Flows;
using Chopsim.Amplifiers.Design.Sizing;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Design;

/// <summary>Sizes amplifiers for the least power that meets a specification.</summary>
public static class Designer
{
    private const int MostVerifications = 4;

    /// <summary>
    /// Sizes the specification's deck or topology or, where it names neither, every built-in amplifier. Those that meet it come
    /// first, by power for each channel; the others follow, the nearest first.
    /// </summary>
    /// <exception cref="InputException">The specification does not fit the deck.</exception>
    /// <exception cref="ConvergenceException">No design could be simulated.</exception>
    public static IReadOnlyList<SizedAmplifier> Size(Specification specification, SizingOptions? options = null)
    {
        options ??= new SizingOptions();
        if (options.Process is not null && specification.Topology is null)
            throw new InputException("A process chooses a built-in amplifier's deck, so name a topology with it.");
        if (specification.DeckPath is { } path)
            return [Size(Subject.FromFile(path, specification, options.Deck), specification, options)];
        if (specification.Topology is { } name)
            return [SizeBuiltIn(BuiltInAmplifier.Get(name).OnProcess(options.Process), specification, options)];
        if (specification.Parameters.Select(range => range.Name).Concat(options.Deck.Parameters.Keys)
            .FirstOrDefault() is { } parameter)
            throw new InputException($"The parameter '{parameter}' belongs to one amplifier, so name a topology or a deck.");

        List<SizedAmplifier> sized = [];
        foreach (BuiltInAmplifier amplifier in BuiltInAmplifier.All)
        {
            try
            {
                sized.Add(SizeBuiltIn(amplifier, specification, options));
            }
            catch (ConvergenceException) when (sized.Count > 0 || amplifier != BuiltInAmplifier.All[^1])
            {
                // The caller sees which is absent; one that cannot be simulated must not cost the others' ranking.
            }
        }
        return [.. sized.OrderBy(each => !each.Compliance.Passed)
            .ThenBy(each => each.Compliance.Passed ? each.PowerPerChannel : each.Shortfall)];
    }

    /// <summary>Sizes one built-in amplifier, whichever the specification names.</summary>
    /// <exception cref="InputException">The specification does not fit the deck.</exception>
    /// <exception cref="ConvergenceException">No design could be simulated.</exception>
    public static SizedAmplifier SizeBuiltIn(
        BuiltInAmplifier amplifier, Specification specification, SizingOptions? options = null) =>
        Size(Subject.FromCatalog(amplifier, specification, (options ??= new SizingOptions()).Deck), specification, options);

    private static SizedAmplifier Size(Subject subject, Specification specification, SizingOptions options)
    {
        AmplifierSetup setup = specification.Setup(subject.Deck);
        if (setup.Supplies.Count == 0)
            throw new InputException(
                "Power cannot be minimised, since no supply is named. Add supply = \"vdd\" to the specification.");
        specification = WithImplied(specification, setup);
        var flow = Flow.For(subject, specification, setup);
        var evaluator = new Evaluator(subject, flow, specification, options.Simulation);
        var search = new Search(evaluator);

        // The search leaves out figures that are far inside their limits, and estimates one; a full measurement may send it on.
        List<(Trial Trial, Datasheet Sheet)> verified = [];
        for (Trial? next = search.Start(); next is not null && verified.Count < MostVerifications;)
        {
            Trial found = search.Run(next);
            Datasheet fresh = evaluator.Verify(found);
            verified.Add((evaluator.Judge(found.Point, fresh), fresh));
            next = search.CanImprove(found, verified[^1].Trial) ? verified[^1].Trial : null;
        }
        var (best, sheet) = verified.OrderBy(each => !each.Trial.Passed).ThenBy(each => each.Trial.Merit).First();
        Compliance compliance = specification.Check(sheet);
        return new SizedAmplifier(evaluator, best)
        {
            Values = flow.Describe(best.Point),
            Sheet = sheet,
            Compliance = compliance,
            Conflicts = compliance.Passed || !best.Works ? []
                : ConflictFinder.Find(search.LatestModel ?? search.ModelAt(best), best, evaluator, compliance),
            Simulations = evaluator.Count,
        };
    }

    /// <summary>Adds what a designer takes for granted, and an optimiser would otherwise give away.</summary>
    private static Specification WithImplied(Specification specification, AmplifierSetup setup)
    {
        // An impedance that is asked for at no frequency is wanted at all of them.
        Requirement? impedance =
            specification.Conditions.ContainsKey("impedance_at") ? null : specification[FigureTable.InputImpedance];
        Requirement?[] implied =
        [
            new(FigureTable.Highpass.Key, null, setup.Band.Low),
            new(FigureTable.Lowpass.Key, setup.Band.High, null),
            // A symmetric deck rejects without limit, which says nothing about a chip.
            Least(FigureTable.CmrrWithMismatch, specification[FigureTable.Cmrr]),
            Least(FigureTable.PsrrWithMismatch, specification[FigureTable.Psrr]),
            impedance?.Maximum is null ? null : Least(FigureTable.LeastInputImpedance, impedance),
        ];
        var stated = specification.Requirements.Select(limit =>
            limit == impedance && limit.Maximum is null ? limit with { JudgedBy = FigureTable.LeastInputImpedance } : limit);
        return specification with
        {
            Requirements = [.. stated.Concat(implied.OfType<Requirement>()).DistinctBy(limit => limit.Figure)],
        };

        static Requirement? Least(FigureDefinition figure, Requirement? like) =>
            like?.Minimum is { } least ? new(figure.Key, least, null) : null;
    }
}
