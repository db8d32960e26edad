using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Chopsim.Results;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Chopsim.Cli.Reports;

/// <summary>A plot drawn as SVG: in fixed colours for a file, or in the page's colours with the data for its read-out.</summary>
internal sealed partial class PlotDrawing
{
    private const int Height = 320, LongestLabel = 26, SeriesColours = 6;

    // The light theme of page.css, whose variables take their place inside a page.
    private static readonly Dictionary<string, OxyColor> Colours = new[]
    {
        ("s0", "#1660c9"), ("s1", "#d4600e"), ("s2", "#11866a"), ("s3", "#9a48c0"), ("s4", "#c22f55"), ("s5", "#857413"),
        ("text", "#1b2330"), ("muted", "#5b6677"), ("rule", "#d9dee6"), ("faint", "#eef1f5"), ("shade", "#e9f1fc"),
    }.ToDictionary(colour => colour.Item1, colour => OxyColor.Parse(colour.Item2));

    private readonly Plot plot;
    private readonly Axis x, y;
    private readonly string svg;
    private readonly int width;

    public PlotDrawing(Plot plot, bool standalone)
    {
        (this.plot, width) = (plot, plot.Wide ? 1060 : 520);
        x = MakeAxis(plot.X, AxisPosition.Bottom, plot.Series.SelectMany(series => series.X));
        y = HasBars ? Categories() : MakeAxis(plot.Y, AxisPosition.Left, plot.Series.SelectMany(series => series.Y));
        var model = new PlotModel
        {
            Title = standalone ? Clean(plot.Title) : null,
            TitleFontSize = 14,
            Background = standalone ? OxyColors.White : OxyColors.Undefined,
            DefaultFont = "Arial, Helvetica, sans-serif",
            TextColor = Colours["muted"],
            TitleColor = Colours["text"],
            PlotAreaBorderColor = Colours["rule"],
            PlotMargins = new OxyThickness(HasBars ? LabelWidth : 56, double.NaN, double.NaN, double.NaN),
            Padding = new OxyThickness(6, 6, 22, 4),
            Axes = { x, y },
        };
        if (plot.Series.Count > 1)
            model.Legends.Add(Legend());
        foreach (PlotSpan span in plot.Spans)
            model.Annotations.Add(MakeSpan(span));
        foreach (var (index, series) in plot.Series.Index())
            model.Series.Add(MakeSeries(series, Colours[$"s{index % SeriesColours}"]));
        svg = SvgExporter.ExportToString(model, width, Height, isDocument: false, new TextRuler());
        svg = svg[svg.IndexOf("<svg", StringComparison.Ordinal)..].Insert("<svg".Length, $" viewBox=\"0 0 {width} {Height}\"");
    }

    // Browsers set text wider than the exporter measures it, so the room is reckoned generously by the letter.
    private double LabelWidth => 12 + 6.6 * Math.Min(LongestLabel, plot.Series[0].Labels?.Max(label => label.Length) ?? 0);

    private bool HasBars => plot.Series.Any(series => series.Style == SeriesStyle.Bars);

    private bool HasLines => plot.Series.Any(series => series.Style is SeriesStyle.Line or SeriesStyle.Dashed);

    public string File => svg + "\n";

    /// <summary>With the page's colours, and with ids that no other plot in the page has. Only tags change, never text.</summary>
    public string Inline => Tags().Replace(svg, tag => Colours
        .Aggregate(tag.Value, (text, colour) => text.Replace(
            $"rgb({colour.Value.R},{colour.Value.G},{colour.Value.B})", $"var(--{colour.Key})", StringComparison.Ordinal))
        .Replace("#clipPath", $"#{plot.Name}-clip", StringComparison.Ordinal)
        .Replace("id=\"clipPath", $"id=\"{plot.Name}-clip", StringComparison.Ordinal));

    /// <summary>JSON for page.js: each point's place in the drawing, its values and its label.</summary>
    public string Readout()
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteString("mode", HasBars ? "rows" : HasLines ? "columns" : "points");
        foreach (var (name, axis) in new[] { ("x", plot.X), ("y", plot.Y) })
        {
            json.WriteStartObject(name);
            json.WriteString("label", axis.Label);
            json.WriteString("unit", axis.Unit);
            json.WriteBoolean("prefixes", axis.TakesPrefixes);
            json.WriteEndObject();
        }
        json.WriteStartArray("series");
        double[] stacked = new double[HasBars ? plot.Series[0].X.Count : 0];
        foreach (var (index, series) in plot.Series.Index())
        {
            json.WriteStartObject();
            json.WriteString("name", Clean(series.Name));
            json.WriteString("colour", $"var(--s{index % SeriesColours})");
            json.WriteStartArray("points");
            foreach (int i in Enumerable.Range(0, series.X.Count).Where(i => IsDrawable(series, i)))
            {
                json.WriteStartArray();
                json.WriteNumberValue(Math.Round(x.Transform(HasBars ? stacked[i] += series.X[i] : series.X[i]), 2));
                json.WriteNumberValue(Math.Round(y.Transform(series.Y[i]), 2));
                json.WriteNumberValue((float)series.X[i]);
                json.WriteNumberValue((float)series.Y[i]);
                if (series.Labels is not null)
                    json.WriteStringValue(Clean(series.Labels[i]));
                json.WriteEndArray();
            }
            json.WriteEndArray();
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private static bool Fits(PlotAxis axis, double value) => Math.Abs(value) < 1e30 && (!axis.Logarithmic || value > 0);

    private bool IsDrawable(PlotSeries series, int i) => Fits(plot.X, series.X[i]) && Fits(plot.Y, series.Y[i]);

    private Axis MakeAxis(PlotAxis from, AxisPosition position, IEnumerable<double> data)
    {
        Axis axis = from.Logarithmic ? new LogarithmicAxis() : new LinearAxis();
        bool upright = position == AxisPosition.Left;
        axis.Position = position;
        axis.Title = Clean(from.Unit.Length == 0 ? from.Label : $"{from.Label} ({from.Unit})");
        axis.LabelFormatter = value =>
            from.TakesPrefixes ? Engineering.Brief(value).Replace(" ", "", StringComparison.Ordinal) : $"{value:G6}";
        axis.AxisTitleDistance = upright ? 10 : 6;
        axis.IntervalLength = upright ? 42 : 64;
        axis.TickStyle = TickStyle.None;
        axis.AxisTickToLabelDistance = 6;
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Colours["rule"]);
        axis.MinorGridlineStyle = from.Logarithmic ? LineStyle.Solid : LineStyle.None;
        axis.MinorGridlineColor = Colours["faint"];
        axis.MinimumPadding = axis.MaximumPadding = upright || !HasLines ? 0.07 : 0;

        double[] values = [.. data.Where(value => Fits(from, value)).DefaultIfEmpty(1)];
        double low = values.Min(), high = values.Max();
        if (from.Logarithmic && (upright || !HasLines || low == high))
        {
            // Whole decades, so that at least two lines carry a number.
            axis.Minimum = Math.Pow(10, Math.Floor(Math.Log10(low) - 0.02));
            axis.Maximum = Math.Pow(10, Math.Ceiling(Math.Log10(high) + 0.02));
        }
        else if (upright && !from.TakesPrefixes && from.Unit.Length > 0)
            axis.MinimumRange = 1;
        axis.Minimum = from.Range.Low ?? (HasBars ? 0 : axis.Minimum);
        axis.Maximum = from.Range.High ?? axis.Maximum;
        return axis;
    }

    private CategoryAxis Categories()
    {
        var axis = new CategoryAxis
        {
            Position = AxisPosition.Left,
            StartPosition = 1,
            EndPosition = 0,
            TickStyle = TickStyle.None,
            AxisTickToLabelDistance = 8,
            GapWidth = Math.Max(0.6, 6.0 / Math.Max(1, plot.Series[0].X.Count) - 0.6),
        };
        axis.Labels.AddRange((plot.Series[0].Labels ?? []).Select(label =>
            Clean(label.Length > LongestLabel ? "…" + label[^(LongestLabel - 1)..] : label)));
        return axis;
    }

    private Series MakeSeries(PlotSeries from, OxyColor colour)
    {
        var indices = Enumerable.Range(0, from.X.Count);
        if (from.Style == SeriesStyle.Bars)
        {
            var bars = new BarSeries { Title = Clean(from.Name), FillColor = colour, IsStacked = true };
            bars.Items.AddRange(indices.Where(i => IsDrawable(from, i)).Select(i => new BarItem(from.X[i], (int)from.Y[i])));
            return bars;
        }
        bool points = from.Style is SeriesStyle.Points or SeriesStyle.Highlight || from.X.Count == 1;
        var line = new LineSeries
        {
            Title = Clean(from.Name),
            Color = colour,
            StrokeThickness = from.Style == SeriesStyle.Dashed ? 1.4 : 2,
            LineStyle = points ? LineStyle.None : from.Style == SeriesStyle.Dashed ? LineStyle.Dash : LineStyle.Solid,
            MarkerType = from.Style == SeriesStyle.Highlight ? MarkerType.Diamond : points ? MarkerType.Circle : MarkerType.None,
            MarkerSize = from.Style == SeriesStyle.Highlight ? 6 : 3.5,
            MarkerFill = colour,
            MinimumSegmentLength = 0.3,
        };
        line.Points.AddRange(
            indices.Select(i => IsDrawable(from, i) ? new DataPoint(from.X[i], from.Y[i]) : DataPoint.Undefined));
        return line;
    }

    private static Annotation MakeSpan(PlotSpan span) => span.From == span.To
        ? new LineAnnotation
        {
            Type = LineAnnotationType.Vertical,
            X = span.From,
            Text = Clean(span.Label),
            Color = Colours["muted"],
            FontSize = 11,
            TextLinePosition = 0.03,
            TextHorizontalAlignment = HorizontalAlignment.Left,
            TextVerticalAlignment = VerticalAlignment.Bottom,
        }
        : new RectangleAnnotation
        {
            MinimumX = span.From,
            MaximumX = span.To,
            Fill = Colours["shade"],
            Layer = AnnotationLayer.BelowAxes,
        };

    private static Legend Legend() => new()
    {
        LegendPlacement = LegendPlacement.Outside,
        LegendPosition = LegendPosition.TopRight,
        LegendOrientation = LegendOrientation.Horizontal,
        LegendMargin = 2,
        LegendPadding = 4,
        LegendItemSpacing = 16,
    };

    // XML has no way to write control characters, lone surrogates or U+FFFE and U+FFFF.
    private static string Clean(string text) =>
        string.Concat(Text.Printable(text).EnumerateRunes()
            .Select(rune => rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune));

    [GeneratedRegex("<[^>]*>")]
    private static partial Regex Tags();

    /// <summary>The library's own ruler reads short, which clips legends and labels; this one errs on the wide side.</summary>
    private sealed class TextRuler() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(0.58 * fontSize * text.Length, 1.1 * fontSize);
    }
}
