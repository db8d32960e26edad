using Chopsim.Amplifiers.Playback;
using Chopsim.Results;

namespace Chopsim.Cli.Reports.Playbacks;

/// <summary>The report of a playback.</summary>
internal static class PlaybackPage
{
    private const int MostRows = 100;

    // A spectrum is drawn with the mean power of bands this wide, where its own bins are narrower.
    private const double BandRatio = 1.008;

    public static HtmlPage Of(PlaybackView view, IEnumerable<string> warnings)
    {
        PlaybackResult result = view.Result;
        var page = new HtmlPage("playback", view.Title, view.Summary);
        page.AddFacts(view.Conditions);
        page.AddNotices(warnings);
        if (result.Channels is [var only])
        {
            page.AddTiles(
            [
                ("SNR", PlaybackView.Snr(only)), ("Gain", $"{only.Gain:G4}"),
                ("Input, rms", Engineering.Format(only.InputRms, "V")),
                ("Error, rms", Engineering.Format(only.ErrorRms, "V")),
                ("Noise, rms", view.Options.Noise ? Engineering.Format(only.NoiseRms, "V") : "off"),
                ("Saturated", PlaybackView.SaturatedTime(only)),
            ]);
        }
        else
            AddTable(page, PlaybackView.ChannelHeadings, view.ChannelRows);
        page.AddParagraph("All signals are referred to the input. SNR sets the small-signal response to the recording "
            + "against everything else in the output. The error is the output less the recording, so it also holds what the "
            + "amplifier's corners do.");

        foreach (var (index, channel) in result.Channels.Index())
        {
            page.AddHeading(channel.Label);
            page.AddDrawing(TimePlots.Markup(result, channel));
            if (channel.Traces is { Frequencies.Count: > 0 } traces)
                page.AddPlots(Spectra(index, traces));
        }
        page.AddScript(HtmlPage.Resource("time-plots.js"));

        page.AddHeading("How it ran");
        page.AddParagraph("In a linear span, every gain is within 1 % of that at rest. A stepped period is one matrix; "
            + $"in the others the real circuit was integrated. Matrices taken from the real circuit: {result.Models:N0}. "
            + $"Further periods integrated to find how far they hold: {result.Trials:N0}.");
        AddTable(page, PlaybackView.SpanHeadings, view.SpanRows);
        if (view.SaturationRows.Any())
        {
            page.AddHeading("Saturation");
            page.AddParagraph("The times in which the small-signal gain was over 3 dB below that at rest.");
            AddTable(page, PlaybackView.SaturationHeadings, view.SaturationRows);
        }
        return page;
    }

    private static void AddTable(HtmlPage page, IReadOnlyList<string> headings, IEnumerable<string[]> rows)
    {
        var table = new HtmlTable(headings);
        foreach (string[] row in rows.Take(MostRows))
            table.Add(row);
        page.AddTable(table);
        if (rows.Count() - MostRows is > 0 and var more)
            page.AddParagraph($"The plots show {more:N0} more, and --json lists them.");
    }

    private static Plot Spectra(int index, PlaybackTraces traces)
    {
        var bands = Enumerable.Range(0, traces.Frequencies.Count).GroupBy(bin => (int)Math.Log(bin + 1, BandRatio)).ToArray();
        double[] frequencies = [.. bands.Select(band => band.Average(bin => traces.Frequencies[bin]))];
        PlotSeries Series(string name, IReadOnlyList<double> density) =>
            new(name, frequencies, [.. bands.Select(band => Math.Sqrt(band.Average(bin => density[bin] * density[bin])))]);
        PlotSeries[] series =
        [
            Series("Input", traces.InputDensity), Series("Output", traces.OutputDensity),
            Series("All but the signal", traces.ResidualDensity),
        ];
        return new Plot($"spectra-{index}", "Spectra", PlotAxis.Frequency, new PlotAxis("Density", "V/√Hz", Logarithmic: true),
            [.. series.Where(each => each.Y.Any(density => density > 0))])
        {
            Wide = true,
        };
    }
}
