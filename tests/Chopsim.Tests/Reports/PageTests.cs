using System.Text.Json;
using System.Xml.Linq;
using Chopsim.Cli.Reports;

namespace Chopsim.Tests.Reports;

public class PageTests
{
    private const string Awkward = "</script><img src=x onerror=\"document.title='run'\">&amp;\u0001";

    private static readonly Plot Line = new("line", "Noise", PlotAxis.Frequency, new("Density", "V/√Hz", Logarithmic: true),
        [new("Total", [1, 10, 100, 1000], [2e-6, 3e-7, 4.5e-8, 4e-8]),
            new(Awkward, [1, 10, 100, 1000], [1e-6, 0, 1e-8, double.NaN])]);

    private static readonly Plot Bars = new("bars", Awkward, new("Share", "%"), new("Block"),
        [new("Thermal", [70, 30], [0, 1], SeriesStyle.Bars) { Labels = ["=1+1", Awkward] }]);

    [Fact]
    public void HoveringReadsOutTheNearestPointAndNamesStayText()
    {
        var page = new HtmlPage("test", Awkward, Awkward);
        var table = new HtmlTable(Awkward);
        table.Add(Awkward);
        page.AddTable(table);
        page.AddNotices([Awkward]);
        page.AddPlots(Line, Bars);

        JsonElement seen = Chromium.Evaluate(page.ToString(), """
            // The pointer goes to the axis label, so the read-out is checked against the drawing and not against its own data.
            const hover = (id, text) => {
              const figure = document.getElementById(id);
              const box = [...figure.querySelectorAll("svg text")].find(t => t.textContent.endsWith(text))
                  .getBoundingClientRect();
              figure.querySelector("svg").dispatchEvent(
                new PointerEvent("pointermove", { clientX: box.x + box.width / 2, clientY: box.y + box.height / 2 }));
              return figure.querySelector(".readout").innerText;
            };
            const ids = [...document.querySelectorAll("[id]")].map(element => element.id);
            return { line: hover("line", "100"), bars: hover("bars", "\ufffd"), images: document.images.length,
              heading: document.querySelector("h1").textContent, repeatedIds: ids.length - new Set(ids).size };
            """);

        string shown = Awkward.Replace('\u0001', '\uFFFD');
        Assert.Equal($"100 Hz\nTotal: 45 nV/√Hz\n{shown}: 10 nV/√Hz", seen.GetProperty("line").GetString());
        Assert.Equal($"{shown}\nThermal: 30 %", seen.GetProperty("bars").GetString());
        Assert.Equal(shown, seen.GetProperty("heading").GetString());
        Assert.Equal(0, seen.GetProperty("images").GetInt32());
        Assert.Equal(0, seen.GetProperty("repeatedIds").GetInt32());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TextAndCurvesStandOutInLightAndDark(bool dark)
    {
        var page = new HtmlPage("test", "Title");
        page.AddPlots(Line);
        double[] luminance = [.. Chromium.Evaluate(page.ToString(), """
            const style = selector => getComputedStyle(document.querySelector(selector));
            return [style("body").backgroundColor, style("h1").color, style("svg text").fill,
                style("svg g polyline[style*='--s0']").stroke]
              .map(colour => colour.match(/\d+/g).slice(0, 3).map(part => ((part / 255 + 0.055) / 1.055) ** 2.4))
              .map(([red, green, blue]) => 0.2126 * red + 0.7152 * green + 0.0722 * blue);
            """, dark).EnumerateArray().Select(value => value.GetDouble() + 0.05)];

        Assert.Equal(dark, luminance[0] < 0.5);
        Assert.All(luminance[1..], ink => Assert.True(Math.Max(ink / luminance[0], luminance[0] / ink) > 4.5));
    }

    [Fact]
    public void NoLabelIsCutOff()
    {
        var page = new HtmlPage("test", "Title");
        PlotSeries thermal = new("Thermal", [70], [0], SeriesStyle.Bars) { Labels = ["xamplifier.xintegrator"] };
        page.AddPlots(Bars with { Series = [thermal, thermal with { Name = "Flicker" }] });

        // Whatever clips a text also hides it from a hit test at its ends.
        Assert.Empty(Chromium.Evaluate(page.ToString(), """
            return [...document.querySelectorAll("svg text")].filter(text => {
              const box = text.getBoundingClientRect();
              return [box.left + 1, box.right - 1]
                .some(x => !document.elementsFromPoint(x, box.top + box.height / 2).includes(text));
            }).map(text => text.textContent);
            """).EnumerateArray().Select(text => text.GetString()));
    }

    [Fact]
    public void ExportedSvgIsWellFormedAndNeedsNoStyleSheet()
    {
        using var folder = new ScratchFolder();
        Plot empty = Line with { Name = "empty", Series = [new("None", [1], [double.NaN])] };
        PlotFiles.WriteSvg(folder.PathOf("plots"), [Line, Bars, empty]);

        foreach (string name in new[] { "line", "bars", "empty" })
        {
            var svg = XDocument.Load(folder.PathOf($"plots/{name}.svg"));
            Assert.Equal("{http://www.w3.org/2000/svg}svg", svg.Root.Name.ToString());
            Assert.DoesNotContain("var(", svg.ToString());
            Assert.DoesNotContain("exception", svg.ToString(), StringComparison.OrdinalIgnoreCase);
        }
    }

    [Fact]
    public void CsvKeepsNamesAsTextAndNumbersAsNumbers()
    {
        using var folder = new ScratchFolder();
        PlotSeries series = new("a,\"b\"", [-1.5, 2], [1e-9, double.NaN], SeriesStyle.Points) { Labels = ["=1+1", " @x"] };
        PlotFiles.WriteCsv(folder.Root, [Line with { Series = [Line.Series[0]] }, Bars with { Series = [series] }]);

        Assert.Equal(["Frequency (Hz),Total (V/√Hz)", "1,2E-06"], File.ReadAllLines(folder.PathOf("line.csv"))[..2]);
        Assert.Equal(["Series,Label,Share (%),Block", "\"a,\"\"b\"\"\",'=1+1,-1.5,1E-09", "\"a,\"\"b\"\"\",' @x,2,"],
            File.ReadAllLines(folder.PathOf("bars.csv")));
    }
}
