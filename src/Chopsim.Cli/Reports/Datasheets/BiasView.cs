using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using static Chopsim.Results.Engineering;

namespace Chopsim.Cli.Reports.Datasheets;

/// <summary>A datasheet's operating points and area, as words and as JSON.</summary>
internal static class BiasView
{
    public static readonly string[] Headings = ["Transistor", "Id", "gm/Id", "gm/gds", "Vgs", "Vds", "Vdsat", "Region"];

    public static bool IsFlagged(TransistorBias bias) =>
        bias.Region is TransistorRegion.LeavesSaturation or TransistorRegion.Triode;

    public static string[] Row(TransistorBias bias) =>
    [
        bias.Name, Format(bias.Current, "A"),
        .. bias.Region is TransistorRegion.Switching or TransistorRegion.Idle
            ? (string[])["", "", "", "", ""]
            : [$"{bias.Gm / bias.Current:F1} /V", $"{bias.Gm / bias.Gds:G3}",
                Format(bias.Vgs, "V"), Format(bias.Vds, "V"), Format(bias.Vdsat, "V")],
        bias.Region == TransistorRegion.LeavesSaturation
            ? $"leaves saturation for {100 * (1 - bias.SaturatedFraction):F0} %"
            : Word(bias.Region),
    ];

    public static string Summary(Datasheet sheet) =>
        $"{sheet.Transistors.Count} transistors: "
        + string.Join(", ", sheet.Transistors.CountBy(bias => bias.Region).OrderBy(count => count.Key)
            .Select(count => $"{count.Value} {Word(count.Key)}"))
        + $". Area: about {1e12 * sheet.Area.Transistors:N0} µm² of gates and diffusions, "
        + $"and {1e12 * sheet.Area.Capacitors:N0} µm² for {Brief(sheet.Area.Capacitance, "F", 3)} of capacitors"
        + (sheet.Area.Loads > 0 ? $", of which a specification leaves out {1e12 * sheet.Area.Loads:N0} µm² as loads." : ".");

    public static void WriteJson(Utf8JsonWriter json, Datasheet sheet)
    {
        json.WriteStartObject("area");
        json.WriteValue("transistors_m2", sheet.Area.Transistors);
        json.WriteValue("capacitors_m2", sheet.Area.Capacitors);
        json.WriteValue("loads_m2", sheet.Area.Loads);
        json.WriteValue("capacitance_f", sheet.Area.Capacitance);
        json.WriteEndObject();
        json.WriteStartObject("transistors");
        foreach (TransistorBias bias in sheet.Transistors)
        {
            json.WriteStartObject(bias.Name);
            json.WriteString("region", Word(bias.Region).Replace(' ', '_'));
            json.WriteValue("saturated_fraction", bias.SaturatedFraction);
            json.WriteValue("id_a", bias.Current);
            json.WriteValue("gm_s", bias.Gm);
            json.WriteValue("gds_s", bias.Gds);
            json.WriteValue("vgs_v", bias.Vgs);
            json.WriteValue("vds_v", bias.Vds);
            json.WriteValue("vdsat_v", bias.Vdsat);
            json.WriteValue("noise_over_limit", bias.NoiseOverLimit);
            json.WriteEndObject();
        }
        json.WriteEndObject();
    }

    private static string Word(TransistorRegion region) =>
        region == TransistorRegion.LeavesSaturation ? "leaving saturation" : region.ToString().ToLowerInvariant();
}
