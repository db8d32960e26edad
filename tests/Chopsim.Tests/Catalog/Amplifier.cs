using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Amplifiers.Catalog.Papers;
using Chopsim.Netlists;

namespace Chopsim.Tests.Catalog;

internal static class Amplifier
{
    public static TheoryData<string> Names => [.. BuiltInAmplifier.All.Select(amplifier => amplifier.Name)];

    public static Deck Load(string name, string settings = "") =>
        BuiltInAmplifier.Get(name).Load().WithParameters(Variant.Parse(settings));

    public static Datasheet Measure(string name, string settings, FigureGroups groups) =>
        Datasheet.Measure(Load(name, settings), new DatasheetOptions { Groups = groups });

    public static double Figure(string name, string settings, string figure) =>
        Assert.NotNull(Measure(name, settings, new PublishedFigure(figure, 0).Group)[figure]);
}
