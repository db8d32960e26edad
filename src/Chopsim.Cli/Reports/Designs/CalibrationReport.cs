using System.Text.Json;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Cli.Reports.Designs;

/// <summary>A calibration for the terminal, a page and JSON.</summary>
internal sealed class CalibrationReport(string title, Calibration result, CalibrationOptions options,
    IReadOnlyList<double> cables)
{
    private static readonly string[] Headings = ["Loop", "Plus bank", "Minus bank", "Edge of stability"];
    private static readonly string[] LoopNames = ["At the pins", "Inside the chopper"];

    private string Frequency => Brief(result.Setup.ImpedanceFrequency, "Hz");

    private string Summary => result.Impedance is { } impedance
        ? $"Input impedance is {Format(impedance, "Ω")} at {Frequency}, from {Format(result.ImpedanceAtZero, "Ω")} with every "
            + "code at 0. "
            + $"It is stable, and stays so with every bank {Codes(options.Margin)} larger."
        : "No setting is stable with the margin, not even every code at 0. The banks' fixed capacitors already cancel more than "
            + "this input has; switch off the loop at the pins, or use an electrode of lower impedance.";

    private IEnumerable<(string Label, string Value)> Conditions
    {
        get
        {
            if (cables.Count > 0)
                yield return ("Cables", string.Join(" and ", cables.Select(cable => Brief(cable, "F"))));
            yield return ("Electrodes", $"{result.Setup.Electrode}, {100 * result.Setup.ElectrodeImbalance:G3} % apart");
            yield return ("Method",
                options.SeriesResistance is { } series ? $"amplitudes through {Brief(series, "Ω")}" : "input currents");
        }
    }

    private IEnumerable<string[]> Rows => result.Loops.Select((loop, index) => new[]
    {
        LoopNames[index], $"{loop.Banks[0]}={loop.Codes[0]}", $"{loop.Banks[1]}={loop.Codes[1]}",
        loop.Edge is { } edge ? $"unstable {Codes(edge)} higher" : "stable up to the largest code",
    });

    private IEnumerable<string> Remarks
    {
        get
        {
            if (result.BenchImpedance is { } reading)
                yield return $"The amplitudes put it at {Format(reading, "Ω")}: their formula takes the input for a resistor.";
            if (result.Loops.Count > 0)
            {
                yield return "To use the codes: " + string.Join(' ', result.Loops.SelectMany(loop => loop.Banks.Zip(loop.Codes))
                    .Select(bank => $"--set {bank.First}={bank.Second}"));
            }
        }
    }

    public void WriteText(TextWriter output)
    {
        output.WriteLine(Text.Printable(title));
        output.WriteLine(string.Join("; ", Conditions.Select(fact => $"{fact.Label.ToLowerInvariant()} {fact.Value}")) + "\n");
        if (result.Loops.Count > 0)
        {
            var table = new TextTable(Headings) { Left = [0, 1, 2, 3] };
            foreach (string[] row in Rows)
                table.Add(row);
            table.Write(output);
            output.WriteLine();
        }
        foreach (string line in Remarks.Prepend(Summary))
            output.WriteLine(Text.Printable(line));
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteBoolean("stable", result.Impedance is not null);
        json.WriteValue(FigureTable.InputImpedance.Key, result.Impedance);
        json.WriteValue("impedance_at_zero_ohm", result.ImpedanceAtZero);
        json.WriteValue("bench_impedance_ohm", result.BenchImpedance);
        json.WriteValue("impedance_at_hz", result.Setup.ImpedanceFrequency);
        json.WriteValues("cables_f", cables);
        json.WriteValue("margin_codes", options.Margin);
        json.WriteNumber("simulations", result.Simulations);
        json.WriteStartObject("codes");
        foreach (var (bank, code) in result.Loops.SelectMany(loop => loop.Banks.Zip(loop.Codes)))
            json.WriteNumber(bank, code);
        json.WriteEndObject();
        json.WriteValues("edge_codes", result.Loops.Select(loop => loop.Edge ?? double.NaN));
    }

    public HtmlPage Page(IEnumerable<string> warnings)
    {
        var page = new HtmlPage("calibration", title, result.Loops.Count > 0 ? Summary : "");
        page.AddFacts(Conditions);
        page.AddNotices(result.Loops.Count > 0 ? [] : [Summary], severe: true);
        page.AddNotices(warnings);
        if (result.Loops.Count == 0)
            return page;
        var table = new HtmlTable(Headings) { Left = [0, 1, 2, 3] };
        foreach (string[] row in Rows)
            table.Add(row);
        page.AddHeading("Codes");
        page.AddTable(table);
        foreach (string remark in Remarks)
            page.AddParagraph(remark);
        page.AddHeading("Impedance against code");
        page.AddPlots(result.Loops.Select(Plot));
        return page;
    }

    private static string Codes(double count) => $"{count:G4} code{(count == 1 ? "" : "s")}";

    private Plot Plot(CalibratedLoop loop, int index)
    {
        PlotSeries[] series =
        [
            Curve("Stable", stable: true), Curve("Unstable", stable: false),
            new("Chosen", [loop.Codes[0]], [result.Impedance!.Value], SeriesStyle.Highlight),
        ];
        return new Plot($"loop-{index + 1}", LoopNames[index], new PlotAxis(loop.Banks[0]),
            new PlotAxis($"Input impedance at {Frequency}", "Ω", Logarithmic: true), [.. series.Where(each => each.X.Count > 0)])
        {
            Caption = "Both banks of this loop move together, and the other loop keeps its codes."
                + (loop.Edge is null ? "" : " The shaded codes are unstable."),
            Spans = loop.Edge is { } edge ? [new PlotSpan(loop.Codes[0] + edge, loop.Curve[^1].Code, "unstable")] : [],
        };

        PlotSeries Curve(string name, bool stable)
        {
            var points = loop.Curve.Where(point => point.IsStable == stable).ToList();
            return new PlotSeries(name, [.. points.Select(point => (double)point.Code)],
                [.. points.Select(point => point.Impedance)],
                stable ? SeriesStyle.Line : SeriesStyle.Dashed);
        }
    }
}
