using System.IO.Hashing;
using System.Text;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation.Planning;

/// <summary>Checks a plan, lists its points, and names it.</summary>
internal static class PlanLayout
{
    /// <summary>The plan with its names in lower case, and with what its specification needs.</summary>
    public static SweepPlan Checked(SweepPlan plan)
    {
        plan = plan with
        {
            Corners = [.. plan.Corners.Select(Tidy)],
            Grid = [.. plan.Grid.Select(axis => axis with { Name = Tidy(axis.Name) })],
            Spreads = [.. plan.Spreads.Select(spread => spread with { Name = Tidy(spread.Name) })],
            FixedParameters = [.. plan.FixedParameters.Select(Tidy).Order(StringComparer.Ordinal)],
            Figures = plan.Figures | (plan.Specification?.Groups ?? FigureGroups.None),
            Conditions = plan.Conditions.UnionBy(plan.Specification?.Conditions ?? plan.Conditions, pair => pair.Key)
                .OrderBy(pair => pair.Key, StringComparer.Ordinal).ToDictionary(),
        };
        RefuseRepeats(plan.Corners, "The corner");
        RefuseRepeats(AxisNames(plan), "The axis");
        RefuseRepeats(plan.Spreads.Select(spread => spread.Name), "The spread of");
        if (NumericAxes(plan).FirstOrDefault(axis => axis.Values.Count == 0 || !axis.Values.All(double.IsFinite)) is { } wrong)
            throw new InputException($"The axis '{wrong.Name}' needs one or more finite values.");
        if (plan.Grid.FirstOrDefault(axis => plan.FixedParameters.Contains(axis.Name)) is { } both)
            throw new InputException($"'{both.Name}' is both set and swept.");
        if (plan.SupplyScales.Any(scale => scale <= 0))
            throw new InputException("A supply scale must be above 0; 1 is the deck's own supply.");
        if (plan.Spreads.FirstOrDefault(spread => !(spread.Deviation > 0 && double.IsFinite(spread.Deviation))) is { } flat)
            throw new InputException($"The deviation of '{flat.Name}' must be above 0.");
        if (plan.Samples < 0 || (plan.Samples == 0 && (plan.Spreads.Count > 0 || plan.Vary is not null)))
            throw new InputException("Random variation needs a number of samples; give it with --samples.");

        double points = NumericAxes(plan)
            .Aggregate(Math.Max(1.0, plan.Corners.Count), (product, axis) => product * axis.Values.Count);
        if (points > SweepPlan.MostPoints)
            throw new InputException($"The sweep has {points:N0} points; the limit is {SweepPlan.MostPoints:N0}.");
        if (points * (plan.Samples + 1.0) > SweepPlan.MostRuns)
            throw new InputException(
                $"The sweep has {points * (plan.Samples + 1.0):N0} runs; the limit is {SweepPlan.MostRuns:N0}.");
        return plan;
    }

    public static IEnumerable<string> AxisNames(SweepPlan plan) =>
        plan.Corners.Take(1).Select(_ => SweepPoint.CornerAxis).Concat(NumericAxes(plan).Select(axis => axis.Name));

    public static SweepPoint[] Points(SweepPlan plan) =>
    [
        .. NumericAxes(plan)
            .Aggregate(plan.Corners.DefaultIfEmpty().Select(corner => new SweepPoint(corner, [])), (points, axis) =>
            points.SelectMany(point =>
                axis.Values.Select(value => point with { Values = [.. point.Values, new(axis.Name, value)] }))),
    ];

    /// <summary>Covers Chopsim's version too, since another may give other figures.</summary>
    public static string Id(Deck deck, SweepPlan plan, IReadOnlyList<Figure> figures)
    {
        Specification? area = plan.Specification?[FigureTable.CapacitorArea] is null ? null : plan.Specification;
        IEnumerable<object?> parts =
        [
            typeof(PlanLayout).Assembly.GetName().Version, deck.Fingerprint, plan.Seed, plan.Samples > 0, plan.Vary,
            .. plan.Corners, .. plan.Spreads, .. plan.FixedParameters, .. plan.Conditions,
            .. figures.Select(figure => figure.Name),
            .. NumericAxes(plan).SelectMany(axis => axis.Values.Cast<object>().Prepend(axis.Name)),
            area?.CapacitorDensity, .. area?.Capacitors ?? [],
        ];
        string text = string.Join('\n', parts.Select(part => FormattableString.Invariant($"{part}")));
        return Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(text)));
    }

    private static string Tidy(string name) =>
        name.Trim() is { Length: > 0 } trimmed
            ? trimmed.ToLowerInvariant()
            : throw new InputException("A name in the sweep is empty.");

    private static IEnumerable<GridAxis> NumericAxes(SweepPlan plan) => plan.Grid.Concat(
        new GridAxis[] { new(SweepPoint.SupplyAxis, plan.SupplyScales), new(SweepPoint.TemperatureAxis, plan.Temperatures) }
            .Where(axis => axis.Values.Count > 0));

    private static void RefuseRepeats(IEnumerable<string> names, string what)
    {
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new InputException($"{what} '{repeated}' is given twice.");
    }
}
