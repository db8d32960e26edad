using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Netlists;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Specifications;

/// <summary>Reads the figure that a requirement is about from a datasheet, and passes or fails it.</summary>
internal static class Judge
{
    private const double LargestOnChip = 1e-9;

    public static Verdict Of(Requirement requirement, Datasheet sheet, Specification specification) =>
        Of(requirement, specification.Figures(sheet).FirstOrDefault(figure => figure.Name == requirement.Figure));

    public static Verdict Of(Requirement requirement, Figure? figure)
    {
        var (value, note) = (figure?.Value, figure?.Note ?? Figure.NotRequested);
        if (value is { } measured)
        {
            // An offset is as bad either way.
            double reading = requirement.Figure == "offset_v" ? Math.Abs(measured) : measured;
            return new Verdict(requirement, measured, requirement.IsMetBy(reading), note) { Reading = reading };
        }
        if ((figure?.Bounds ?? StoredNotes.BoundsIn(note, FigureKey.Get(requirement.Figure))) is not var (least, most))
            return new Verdict(requirement, null, false, note);
        return new Verdict(requirement, null, requirement.IsMetBy(least) && requirement.IsMetBy(most), note)
        {
            Reading = double.IsFinite(most) ? most : least,
        };
    }

    public static IEnumerable<Figure> FurtherFigures(Datasheet sheet, Specification specification) =>
        from key in new[] { FigureKey.Supply, FigureKey.Area }.Select(FigureKey.Get)
        where specification[key.Name] is not null
        let reading = key.Name == FigureKey.Supply ? Supply(sheet) : Area(sheet, specification)
        select new Figure(key.Name, "Resources", key.Label, key.Unit) { Value = reading.Value, Note = reading.Note };

    /// <summary>The capacitance that takes chip area, F.</summary>
    private static double Capacitance(Deck deck, Specification specification)
    {
        DeckElement[] capacitors = [.. deck.Elements.Where(element => element is { Kind: 'c', Value: not null })];
        if (specification.Capacitors.FirstOrDefault(name => !capacitors.Any(element => IsUnder(element, name))) is { } unknown)
        {
            throw new InputException($"The specification's capacitors include '{unknown}', but the deck has no capacitor there."
                + Spelling.Suggest(unknown,
                capacitors.SelectMany(element => new[] { element.Name, element.Name.Split('.')[0] })));
        }
        return capacitors.Where(element => specification.Capacitors.Count > 0
                ? specification.Capacitors.Any(name => IsUnder(element, name))
                : element.Value < LargestOnChip && !element.Nodes.Contains("0"))
            .Sum(element => Math.Abs(element.Value!.Value) * element.Multiplicity);

        static bool IsUnder(DeckElement element, string name) =>
            element.Name == name || element.Name.StartsWith(name + ".", StringComparison.Ordinal);
    }

    private static (double? Value, string Note) Supply(Datasheet sheet) => sheet.Supplies.Count == 0
        ? (null, sheet.Figures.First(figure => figure.Name == "power_w").Note)
        : (sheet.Supplies.Max(supply => Math.Abs(supply.Voltage)), sheet.Supplies.Count > 1 ? "the highest supply" : "");

    private static (double? Value, string Note) Area(Datasheet sheet, Specification specification)
    {
        double total = Capacitance(sheet.Testbench.Drive(), specification);
        return total == 0 ? (null, "no capacitor is counted; name them with the key capacitors")
            : (total / specification.CapacitorDensity,
                $"{Brief(total, "F", 3)} at {specification.CapacitorDensity * 1e3:G3} fF/µm²"
                + (specification.Capacitors.Count > 0 ? "" : ", of the floating capacitors under 1 nF"));
    }
}
