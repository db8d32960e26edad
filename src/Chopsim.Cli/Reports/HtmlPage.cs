using System.Net;
using System.Text;
using Chopsim.Results;

namespace Chopsim.Cli.Reports;

/// <summary>
/// One self-contained page, built from top to bottom. Every string is text and is escaped, except the markup and script of
/// <see cref="AddDrawing"/> and <see cref="AddScript"/>. The page may load nothing from anywhere.
/// </summary>
/// <param name="kind">What sort of report it is, shown above the title.</param>
/// <param name="title">The heading.</param>
/// <param name="summary">A line under the heading.</param>
internal sealed class HtmlPage(string kind, string title, string summary = "")
{
    private readonly StringBuilder body = new();
    private readonly List<string> scripts = [Resource("page.js")];

    public static string Escape(string text) => WebUtility.HtmlEncode(Text.Printable(text));

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public void AddHeading(string heading) => Add($"<h2>{Escape(heading)}</h2>");

    public void AddParagraph(string text) => Add($"<p>{Escape(text)}</p>");

    /// <summary>A row of small label and value pairs, such as the test conditions.</summary>
    public void AddFacts(IEnumerable<(string Label, string Value)> facts) => Add($"<dl class=\"facts\">{Pairs(facts)}</dl>");

    /// <summary>A row of large headline figures.</summary>
    public void AddTiles(IEnumerable<(string Label, string Value)> tiles) => Add($"<dl class=\"tiles\">{Pairs(tiles)}</dl>");

    /// <summary>Warnings, or with <paramref name="severe"/> a failure, in a box that stands out.</summary>
    public void AddNotices(IEnumerable<string> notices, bool severe = false)
    {
        if (string.Concat(notices.Select(notice => $"<li>{Escape(notice)}</li>")) is { Length: > 0 } items)
            Add($"<ul class=\"notices{(severe ? " severe" : "")}\">{items}</ul>");
    }

    public void AddTable(HtmlTable table) => Add($"<div class=\"table\">{table}</div>");

    /// <summary>Plots two to a row, each with its read-out.</summary>
    public void AddPlots(params IEnumerable<Plot> plots)
    {
        Add("<div class=\"plots\">");
        foreach (Plot plot in plots)
        {
            var drawing = new PlotDrawing(plot, standalone: false);
            Add($"<figure id=\"{Escape(plot.Name)}\" class=\"plot{(plot.Wide ? " wide" : "")}\" tabindex=\"0\">");
            Add($"<figcaption><b>{Escape(plot.Title)}</b> {Escape(plot.Caption)}</figcaption>{drawing.Inline}");
            // The JSON writer escapes '<', so no text in it can end the element.
            Add($"<script type=\"application/json\">{drawing.Readout()}</script></figure>");
        }
        Add("</div>");
    }

    /// <summary>Chopsim's own markup, such as a block diagram, in a frame. It must hold no unescaped text from a user.</summary>
    public void AddDrawing(string markup) => Add($"<figure class=\"drawing\">{markup}</figure>");

    /// <summary>Chopsim's own script, run once the page is complete.</summary>
    public void AddScript(string script) => scripts.Add(script);

    public void Write(string path) => OutputFile.WriteText(path, file => file.Write(ToString()));

    public override string ToString() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
        <link rel="icon" href="data:,">
        <title>{Escape(title)} · {Escape(kind)}</title>
        <style>
        {Resource("page.css")}</style>
        </head>
        <body>
        <header><p class="kind">Chopsim {Escape(kind)}</p><h1>{Escape(title)}</h1><p>{Escape(summary)}</p></header>
        <main>
        {body}</main>
        <footer>Simulated with Chopsim {typeof(HtmlPage).Assembly.GetName().Version?.ToString(3)}.</footer>
        {string.Concat(scripts.Select(script => $"<script>\n{script}</script>\n"))}</body>
        </html>

        """;

    private static string Pairs(IEnumerable<(string Label, string Value)> pairs) =>
        string.Concat(pairs.Select(pair => $"<div><dt>{Escape(pair.Label)}</dt><dd>{Escape(pair.Value)}</dd></div>"));

    private void Add(string markup) => body.Append(markup).Append('\n');
}
