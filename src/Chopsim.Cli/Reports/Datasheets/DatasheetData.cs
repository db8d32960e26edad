using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Cli.Reports.Datasheets;

/// <summary>A datasheet for other programs: JSON, and tables as CSV.</summary>
internal static class DatasheetData
{
    public static void WriteJson(Utf8JsonWriter json, DatasheetView view)
    {
        Datasheet sheet = view.Sheet;
        json.WriteString("title", view.Title);
        json.WriteValues("band_hz", [sheet.Testbench.Setup.Band.Low, sheet.Testbench.Setup.Band.High]);
        json.WriteValue("chop_hz", sheet.ChoppingFrequency);
        json.WriteValue("common_mode_v", sheet.Testbench.CommonModeLevel());
        json.WriteValue("temperature_c", sheet.Temperature);

        json.WriteStartObject("figures");
        foreach (Figure figure in view.Figures)
            json.WriteValue(figure.Name, figure.Value);
        json.WriteBoolean("stable", sheet.IsStable);
        json.WriteEndObject();
        json.WriteStartObject("readings");
        foreach (Figure figure in view.Figures)
            json.WriteReading(figure.Name, figure.Reading);
        json.WriteEndObject();
        view.Spread?.WriteJson(json);
        ChannelView.WriteJson(json, view);
        json.WriteList("faults", sheet.Faults, json.WriteStringValue);
        view.Compliance?.WriteJson(json);
        WriteNotes("conditions", view.Figures.Where(figure => figure is { Value: not null, Note.Length: > 0 }));
        WriteNotes("absent", view.Figures.Where(figure => figure.Value is null));
        foreach (var (heading, values) in view.Comparisons)
        {
            json.WriteStartObject(heading.ToLowerInvariant().Replace(' ', '_'));
            foreach (var (name, value) in values)
                json.WriteValue(name, value);
            json.WriteEndObject();
        }

        json.WriteStartObject("supplies");
        foreach (SupplyDraw supply in sheet.Supplies)
        {
            json.WriteStartObject(supply.Name);
            json.WriteValue("voltage_v", supply.Voltage);
            json.WriteValue("current_a", supply.Current);
            json.WriteValue(FigureTable.Power.Key, supply.Power);
            json.WriteEndObject();
        }
        json.WriteEndObject();
        WriteNoise(json, sheet.Noise);
        BiasView.WriteJson(json, sheet);

        void WriteNotes(string name, IEnumerable<Figure> figures)
        {
            json.WriteStartObject(name);
            foreach (Figure figure in figures)
                json.WriteString(figure.Name, figure.Note);
            json.WriteEndObject();
        }
    }

    public static void WriteNoise(Utf8JsonWriter json, NoiseBudget? noise)
    {
        Write("noise_by_block", noise?.Blocks ?? []);
        Write("noise_by_device", noise?.Sources ?? []);

        void Write(string name, IEnumerable<NoiseShare> shares)
        {
            json.WriteStartObject(name);
            foreach (NoiseShare share in shares)
            {
                json.WriteStartObject(share.Name);
                json.WriteValue(FigureTable.Noise.Key, Math.Sqrt(share.Power));
                json.WriteValue("thermal_vrms", Math.Sqrt(share.Thermal));
                json.WriteValue("flicker_vrms", Math.Sqrt(share.Flicker));
                json.WriteValue("share", share.Power / noise!.Total.Power);
                json.WriteEndObject();
            }
            json.WriteEndObject();
        }
    }

    /// <summary>A reading's error and ends; empty where they are not finite.</summary>
    public static IEnumerable<CsvCell> Cells(Reading reading) =>
        new[] { reading.Error ?? double.NaN, reading.Least, reading.Most }
        .Select(number => (CsvCell)(double.IsFinite(number) ? number : (double?)null));

    public static void WriteCsv(string folder, DatasheetView view, IEnumerable<Plot> plots)
    {
        PlotFiles.WriteCsv(folder, plots.Where(plot => plot.Series[0].Style != SeriesStyle.Bars));
        Csv.Write(Path.Combine(folder, "figures.csv"), ["Name", "Figure", "Value", "Unit", "Note", "Error", "Least", "Most"],
            view.Figures.Select(figure => (CsvCell[])
                [figure.Name, figure.Label, figure.Value, figure.Unit == "%" ? "" : figure.Unit, figure.Note,
                    .. Cells(figure.Reading)]));
        ChannelView.WriteCsv(folder, view);
        if (view.Sheet.Noise is not { } noise)
            return;
        foreach (var (kind, shares) in new[] { ("Block", noise.Blocks), ("Device", noise.Sources) })
        {
            Csv.Write(Path.Combine(folder, $"noise-by-{kind.ToLowerInvariant()}.csv"),
                [kind, "Noise (V)", "Thermal (V)", "Flicker (V)", "Share"], shares.Select(share => (CsvCell[])
                [share.Name, Math.Sqrt(share.Power), Math.Sqrt(share.Thermal), Math.Sqrt(share.Flicker),
                    share.Power / noise.Total.Power]));
        }
    }
}
