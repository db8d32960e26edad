using System.Text.Json;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Cli.Reports;

/// <summary>A transistor's sizing curves as a table, as JSON and as a page.</summary>
internal sealed class DeviceChartReport(DeviceChartOptions options, DeviceChart chart)
{
    private static readonly string[] Headings =
        ["Vgs", "Id", "gm/Id", "Gain", "Vdsat", "Thermal noise", "Over limit", "Flicker corner"];

    private string Title => $"{options.Device} on {options.Process.Title}";

    private string Conditions => $"W {Brief(options.Width, "m")}, L {Brief(options.Length, "m")}, Vds {Brief(options.Vds, "V")}, "
        + $"Vsb {Brief(options.Vsb, "V")}, {options.Corner ?? "typical"} corner, {options.Temperature:G4} °C. "
        + "Noise is referred to the gate.";

    // Strong inversion changes slowly with the gate voltage, so a row is kept only where the current has moved on.
    private IEnumerable<string[]> Rows
    {
        get
        {
            double shown = 0;
            foreach (DevicePoint point in chart.Points.Where(point => point.Bias.Current > 1.8 * shown))
            {
                shown = point.Bias.Current;
                yield return
                [
                    Format(point.Bias.Vgs, "V", 4), Format(shown, "A"), $"{point.Efficiency:F1} /V", $"{point.IntrinsicGain:F0}",
                    Format(point.Bias.Vdsat, "V"), Format(point.WhiteNoise, "V/√Hz"),
                    $"{point.Bias.NoiseOverLimit:F2}", Format(point.FlickerCorner, "Hz"),
                ];
            }
        }
    }

    public void WriteText(TextWriter output)
    {
        output.WriteLine($"{Title}\n{Conditions}\n");
        var table = new TextTable(Headings) { Left = [] };
        foreach (string[] row in Rows)
            table.Add(row);
        table.Write(output);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("device", options.Device);
        json.WriteString("process", options.Process.Name);
        json.WriteStartObject("vectors");
        json.WriteValues("vgs_v", Of(point => point.Bias.Vgs));
        json.WriteValues("id_a", Of(point => point.Bias.Current));
        json.WriteValues("gm_over_id", Of(point => point.Efficiency));
        json.WriteValues("intrinsic_gain", Of(point => point.IntrinsicGain));
        json.WriteValues("vdsat_v", Of(point => point.Bias.Vdsat));
        json.WriteValues("thermal_noise_v_rthz", Of(point => point.WhiteNoise));
        json.WriteValues("noise_over_limit", Of(point => point.Bias.NoiseOverLimit));
        json.WriteValues(FigureTable.FlickerCorner.Key, Of(point => point.FlickerCorner));
        json.WriteEndObject();
    }

    public HtmlPage Page()
    {
        var page = new HtmlPage("transistor", Title, Conditions);
        page.AddNotices(chart.Warnings);
        page.AddPlots(
            Against("efficiency", new PlotAxis("gm/Id, per volt"), point => point.Efficiency),
            Against("intrinsic-gain", new PlotAxis("Intrinsic gain", Logarithmic: true), point => point.IntrinsicGain),
            Against("thermal-noise", new PlotAxis("Thermal noise at the gate", "V/√Hz", Logarithmic: true),
                point => point.WhiteNoise),
            Against("flicker-corner", new PlotAxis("Flicker corner", "Hz", Logarithmic: true), point => point.FlickerCorner));
        var table = new HtmlTable(Headings) { Left = [] };
        foreach (string[] row in Rows)
            table.Add(row);
        page.AddTable(table);
        return page;
    }

    private double[] Of(Func<DevicePoint, double> quantity) => [.. chart.Points.Select(quantity)];

    private Plot Against(string name, PlotAxis axis, Func<DevicePoint, double> quantity) => new(
        name, axis.Label, new PlotAxis("Drain current", "A", Logarithmic: true), axis,
        [new(axis.Label, Of(point => point.Bias.Current), Of(quantity))]);
}
