using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using static Chopsim.Results.Engineering;

namespace Chopsim.Cli.Reports.Datasheets;

/// <summary>Every channel's figures side by side, as words and as JSON.</summary>
internal static class ChannelView
{
    private const int MostColumns = 6;

    /// <summary>Tables of a few channels each; none for a single channel.</summary>
    public static IEnumerable<(string[] Headings, List<string[]> Rows)> Tables(DatasheetView view)
    {
        IReadOnlyList<MeasuredChannel> channels = view.Sheet.Channels;
        Figure[] figures =
            [.. PerChannel(view).Where(figure => figure.Channels.Any(reading => reading.Representative is not null))];
        foreach (int[] shown in Enumerable.Range(0, channels.Count > 1 ? channels.Count : 0).Chunk(MostColumns))
        {
            List<string[]> rows =
            [
                Row("Input", index => string.Join(',', channels[index].Terminals.Input)),
                Row("Output", index => string.Join(',', channels[index].Terminals.Output)),
                Row("Clock", index => channels[index].ChoppingFrequency is { } clock ? Brief(clock, "Hz") : "none"),
                .. figures.Select(figure => Row(figure.Label, index => figure.Format(figure.Channels[index]))),
            ];
            if (channels.Any(channel => channel.Noise is not null))
                rows.Add(Row("Noisiest device", index => channels[index].Noise?.Sources is [var first, ..] ? first.Name : "–"));
            yield return (Row("Figure", index => $"Channel {index + 1}"), rows);

            string[] Row(string label, Func<int, string> cell) => [label, .. shown.Select(cell)];
        }
    }

    public static void WriteJson(Utf8JsonWriter json, DatasheetView view)
    {
        if (view.Sheet.Channels.Count == 1)
            return;
        Figure[] figures = [.. PerChannel(view)];
        json.WriteObjects("channels", view.Sheet.Channels.Index(), each =>
        {
            json.WriteList("input", each.Item.Terminals.Input, json.WriteStringValue);
            json.WriteList("output", each.Item.Terminals.Output, json.WriteStringValue);
            json.WriteValue("chop_hz", each.Item.ChoppingFrequency);
            json.WriteStartObject("figures");
            foreach (Figure figure in figures)
                json.WriteValue(figure.Name, figure.Channels[each.Index].Reported);
            json.WriteEndObject();
            json.WriteStartObject("readings");
            foreach (Figure figure in figures)
                json.WriteReading(figure.Name, figure.Channels[each.Index]);
            json.WriteEndObject();
            DatasheetData.WriteNoise(json, each.Item.Noise);
        });
    }

    public static void WriteCsv(string folder, DatasheetView view)
    {
        if (view.Sheet.Channels.Count == 1)
            return;
        Csv.Write(Path.Combine(folder, "channels.csv"), ["Channel", "Name", "Value", "Error", "Least", "Most"],
            from channel in Enumerable.Range(0, view.Sheet.Channels.Count)
            from figure in PerChannel(view)
            let reading = figure.Channels[channel]
            select (CsvCell[])[channel + 1, figure.Name, reading.Reported, .. DatasheetData.Cells(reading)]);
    }

    private static IEnumerable<Figure> PerChannel(DatasheetView view) => view.Figures.Where(figure => figure.Channels.Count > 1);
}
