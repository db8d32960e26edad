using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Bench.Measurements;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Specifications;

namespace Chopsim.Amplifiers.Variation;

/// <summary>Which figures a choice of groups brings, and the reverse.</summary>
public static class SweepFigures
{
    /// <summary>The figures, without values, that a datasheet of these groups holds.</summary>
    public static IReadOnlyList<Figure> Of(FigureGroups groups)
    {
        var table = new FigureLog();
        table.Absent(Figure.NotRequested,
            FigureGroups.All & ~(groups == FigureGroups.None ? groups : groups | FigureGroups.Gain));
        return [.. table.ToList("").Where(figure => figure.Note.Length == 0)];
    }

    /// <summary>The groups that a figure needs; null if there is no figure of that name.</summary>
    public static FigureGroups? GroupsFor(string figure) => !Holds(FigureGroups.All, figure) ? null
        : Holds(FigureGroups.None, figure) ? FigureGroups.None
        : Enum.GetValues<FigureGroups>().Where(group => int.IsPow2((int)group) && !Holds(FigureGroups.All & ~group, figure))
            .Aggregate(FigureGroups.Gain, (all, group) => all | group);

    /// <summary>The figures that a specification limits and a datasheet lacks, such as capacitor area.</summary>
    internal static IEnumerable<Figure> OnlyIn(Specification? specification) => FigureKey.All
        .Where(key => specification?[key.Name] is not null && !Holds(FigureGroups.All, key.Name))
        .Select(key => new Figure(key.Name, "Resources", key.Label, key.Unit));

    private static bool Holds(FigureGroups groups, string name) => Of(groups).Any(figure => figure.Name == name);
}
