using System.Text.Json;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Variation;

namespace Chopsim.Cli.Reports.Datasheets;

/// <summary>What mismatch does to a datasheet's figures, as a table, sentences, a plot and JSON.</summary>
internal sealed class SpreadView(ChipSpread spread, DatasheetView view)
{
    public static readonly string[] Headings = ["Real chips", "Nominal", "Typical", "3σ chip", "Largest cause", "At 4× area"];
    public static readonly int[] TextColumns = [0, 4];

    private const int MostBars = 8;

    // Four times the area halves a transistor's mismatch, which takes three quarters off its share of the variance.
    private const double RemovedByFourTimes = 0.75;

    public IEnumerable<string[]> Rows => Modelled.Select(each => new[]
    {
        each.Figure.Label,
        view.Figures.First(figure => figure.Name == each.Figure.Key) is var nominal && nominal.Value is { } value
            ? nominal.Format(value) : nominal.Format(nominal.Reading),
        IsSetPoint(each) ? $"σ {Deviation(each, each.Sigma!.Value)}" : each.Figure.Format(each.Rms!.Value),
        each.Worst is { } worst ? each.Figure.Format(worst) : "–",
        each.Method == SpreadMethod.Samples ? $"not first order; from {each.SampleChips.Count} sample chips"
            : each.Pairs is [var pair, ..] ? $"{100 * pair.Share:F0} % {pair.Name}" : "",
        each.Pairs is [{ ShrinksWithArea: true, Share: var share }, ..]
            ? $"-{100 * (1 - Math.Sqrt(1 - RemovedByFourTimes * share)):F0} %" : "",
    });

    public IEnumerable<string> Remarks
    {
        get
        {
            int chips = spread.Figures[0].SampleChips.Count;
            if (Modelled.Any())
            {
                yield return "Typical is the rms over chips, or their deviation σ"
                    + (view.Sheet.Channels.Count > 1 ? ", in channel 1. " : ". ")
                    + $"A row with a cause is a first-order estimate, which {chips} sample chips confirm. "
                    + "A rarer chip may be worse. The last column is the change in σ if that cause had four times the area.";
            }
            if (Labels(SpreadMethod.Unmoved) is [_, ..] unmoved)
                yield return $"{unmoved}: mismatch makes no difference that the bench resolves.";
            if (spread.Failure is { } failure)
                yield return failure;
            else if (Labels(SpreadMethod.None) is [_, ..] others)
            {
                yield return $"{others}: the sample chips contradict first order, so rare chips may be worse than the table says "
                    + "in other figures too. For a spread from samples, add --samples 100.";
            }
            if (view.Compliance is not null)
            {
                yield return Yield is { } share
                    ? $"Estimated yield: {100 * share:F1} %. Figures that are not in this table count at their nominal values."
                    : "There is no estimate of the yield, since a limited figure has none here or is undetermined.";
            }
            foreach (string note in spread.Notes)
                yield return note;
        }
    }

    public IEnumerable<Plot> Plots => Modelled.Where(each => !IsSetPoint(each) && each.Pairs.Count > 0).Select(each =>
    {
        SpreadShare[] shown = [.. each.Pairs.Take(MostBars)];
        var bars = new PlotSeries(
            "Share", [.. shown.Select(pair => 100 * pair.Share)], [.. shown.Select((_, row) => (double)row)], SeriesStyle.Bars)
        { Labels = [.. shown.Select(pair => pair.Name)] };
        return new Plot($"{each.Figure.Label.ToLowerInvariant()}-by-device", $"{each.Figure.Label} by device",
            new("Share of the variance", "%"), new("Device"), [bars]);
    });

    private IEnumerable<FigureSpread> Modelled => spread.Figures.Where(each => each.Rms is not null);

    private double? Yield => view.Compliance is { } compliance ? spread.Yield(compliance) : null;

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject("spread");
        foreach (FigureSpread each in spread.Figures)
        {
            json.WriteStartObject(each.Figure.Key);
            json.WriteValue("rms", each.Rms);
            json.WriteValue("sigma", each.Sigma);
            json.WriteValue("worst", each.Worst);
            json.WriteString("method", each.Method switch
            {
                SpreadMethod.FirstOrder => "first order",
                SpreadMethod.Samples => "samples",
                SpreadMethod.Unmoved => "unmoved",
                _ => null,
            });
            json.WriteValues("sample_chips", each.SampleChips);
            json.WriteStartObject("contributors");
            foreach (SpreadShare device in each.Devices)
                json.WriteValue(device.Name, device.Share);
            json.WriteEndObject();
            json.WriteEndObject();
        }
        json.WriteEndObject();
        json.WriteList("spread_notes", Remarks, json.WriteStringValue);
        if (view.Compliance is not null)
            json.WriteValue("estimated_yield", Yield);
    }

    // These have a value of their own, about which chips scatter; the others are zero in an ideal amplifier.
    private static bool IsSetPoint(FigureSpread each) =>
        each.Figure == FigureTable.Gain || each.Figure == FigureTable.SupplyCurrent;

    private string Labels(SpreadMethod method) =>
        string.Join(", ", spread.Figures.Where(each => each.Method == method).Select(each => each.Figure.Label));

    private static string Deviation(FigureSpread each, double sigma) =>
        each.Figure.Unit == "dB" ? $"{sigma:0.0000} dB" : Results.Engineering.Format(sigma, each.Figure.Unit);
}
