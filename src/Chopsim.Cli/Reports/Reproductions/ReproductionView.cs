using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Cli.Reports.Datasheets;

namespace Chopsim.Cli.Reports.Reproductions;

/// <summary>One amplifier's comparison as words, the same in the terminal and on the page.</summary>
internal sealed record ReproductionView(
    BuiltInAmplifier Amplifier, IReadOnlyList<ReproducedFigure> Figures, IReadOnlyList<ReproducedCurve> Curves)
{
    private readonly string[] notes = [.. Figures.Select(figure => figure.Note).Where(note => note != "").Distinct()];

    /// <summary>The transistor-level deck's value of each figure; null unless a process was named.</summary>
    public IReadOnlyList<double?>? Transistors { get; init; }

    public string[] Headings =>
    [
        "Figure", "Published", "Closed form", "Simulated", "Difference", "Aim", "Basis", "Note",
        .. Transistors is null ? [] : (string[])["Transistors"],
    ];

    public double? InTransistors(ReproducedFigure figure) =>
        Transistors?[Figures.Index().First(row => ReferenceEquals(row.Item, figure)).Index];

    public IEnumerable<string> Footnotes => notes.Select((note, i) => $"{i + 1}. {note}");

    public IEnumerable<Plot> Plots => Curves.Select((curve, i) =>
        new Plot($"{Amplifier.Name}-{i + 1}", curve.Title, Axis(curve.X), Axis(curve.Y), [.. curve.Lines.Select(Series)]));

    public string[] Row(ReproducedFigure figure)
    {
        var kind = new Figure(figure.Name, "", figure.Label, figure.Unit);
        return
        [
            figure.Condition == "" ? figure.Label : $"{figure.Label} ({figure.Condition})",
            DatasheetView.Value(kind, figure.Published),
            DatasheetView.Value(kind, figure.ClosedForm),
            figure.Simulated is null ? "–" : DatasheetView.Value(kind, figure.Simulated),
            figure.Difference is null ? ""
                : figure.Unit == "dB" ? $"{figure.Difference:+0.0;-0.0;0.0} dB"
                : $"{100 * figure.Difference:+0;-0;0} %",
            figure.MeetsAim switch { true => "met", false => "missed", null => "" },
            (figure.FittedBy ?? figure.Assumes) is { } parameter ? $"{Word(figure.Basis)}: {parameter}" : Word(figure.Basis),
            figure.Note == "" ? "" : $"{Array.IndexOf(notes, figure.Note) + 1}",
            .. Transistors is null ? [] : (string[])[DatasheetView.Value(kind, InTransistors(figure))],
        ];
    }

    public static string Word(FigureBasis basis) => basis switch
    {
        FigureBasis.Predicted => "predicted",
        FigureBasis.ByConstruction => "by construction",
        FigureBasis.Assumed => "assumed",
        _ => "fitted",
    };

    /// <summary>For each basis, how many figures have an aim and how many of those meet it.</summary>
    public static IEnumerable<(FigureBasis Basis, int Met, int Aimed)> Tally(IEnumerable<ReproductionView> views) =>
        from basis in Enum.GetValues<FigureBasis>()
        let aimed = views.SelectMany(view => view.Figures).Where(figure => figure.Basis == basis && figure.Aim is not null)
        select (basis, aimed.Count(figure => figure.MeetsAim == true), aimed.Count());

    private static PlotSeries Series(CurveLine line) =>
        new(line.Label, line.X, line.Y, line.Label == "closed form" ? SeriesStyle.Dashed : SeriesStyle.Line);

    private static PlotAxis Axis(CurveAxis axis) => new(axis.Label, axis.Unit, axis.IsLogarithmic);
}
