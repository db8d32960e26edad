using System.ComponentModel;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Variation;

/// <summary>Which figures a choice of groups brings, and the reverse. <see cref="FigureTable"/> has both.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SweepFigures
{
    /// <summary>The figures, without values, that a datasheet of these groups holds.</summary>
    public static IReadOnlyList<Figure> Of(FigureGroups groups) => [.. FigureTable.Of(groups).Select(figure => figure.Line())];

    /// <summary>The groups that a figure needs; null if a datasheet has no figure of that name.</summary>
    public static FigureGroups? GroupsFor(string figure) => FigureTable.Find(figure) is { OnlyIfLimited: false, Group: var group }
        ? group == FigureGroups.None ? group : group | FigureGroups.Gain
        : null;

    /// <summary>The figures that a specification limits and a datasheet lacks, such as capacitor area.</summary>
    internal static IEnumerable<Figure> OnlyIn(Specification? specification) => FigureTable.All
        .Where(figure => figure.OnlyIfLimited && specification?[figure] is not null).Select(figure => figure.Line());
}
