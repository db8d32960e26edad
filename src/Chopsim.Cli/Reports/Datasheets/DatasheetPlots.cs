using System.Numerics;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Cli.Reports.Datasheets;

/// <summary>The plots of a datasheet; only those whose data was measured.</summary>
internal static class DatasheetPlots
{
    private const int MostBars = 8;

    public static IEnumerable<Plot> Of(DatasheetView view, IReadOnlyList<PublishedDesign> published)
    {
        Datasheet sheet = view.Sheet;
        var (low, high) = sheet.Testbench.Setup.Band;
        PlotSpan band = new(low, high, "band");
        if (sheet.Gain is { } gain)
        {
            var corners = new[] { sheet[FigureTable.Highpass].Value, sheet[FigureTable.Lowpass].Value }.OfType<double>();
            PlotSpan[] spans = [band, .. corners.Select(corner => new PlotSpan(corner, corner, Format(corner, "Hz")))];
            yield return Magnitude("gain", "Gain", gain) with { Spans = spans, Caption = "The signal band is shaded." };
            yield return Phase("phase", "Phase", gain) with { Spans = [band] };
        }
        if (sheet.Noise is { } noise)
        {
            yield return Density(noise) with { Spans = [band] };
            yield return Shares(view, noise);
        }
        foreach (Plot causes in view.Spread?.Plots ?? [])
            yield return causes;
        if (sheet.InputImpedance is { } impedance)
        {
            yield return new Plot("impedance", "Input impedance", PlotAxis.Frequency, new("Impedance", "Ω", Logarithmic: true),
                [new("Magnitude", impedance.Frequencies, [.. impedance.Values.Select(value => value.Magnitude)])])
            { Spans = [band] };
        }
        if (sheet[FigureTable.RippleWithSpikes].Value > 0)
        {
            yield return new Plot("ripple", "Ripple", PlotAxis.Time, new("Output", "V"),
                [new("Output", sheet.SteadyState["time"].Real, sheet.SteadyState[sheet.Testbench.Output()].Real)])
            { Caption = "One period of the steady state, with no input." };
        }
        foreach (var (index, (name, loop)) in sheet.LoopGains.Index())
        {
            yield return Magnitude($"loop-{index + 1}-gain", $"Loop gain: {name}", loop);
            yield return Phase($"loop-{index + 1}-phase", $"Loop phase: {name}", loop);
        }
        if (sheet[FigureTable.Nef].Value is { } nef && sheet[FigureTable.Power].Value is { } power
            && published.Any(design => design.Power is not null))
            yield return Efficiency(view.Title, nef, power / sheet.Testbench.Setup.Channels.Count, published);
    }

    private static Plot Magnitude(string name, string title, FrequencyResponse response) => new(name, title, PlotAxis.Frequency,
        new("Gain", "dB"),
            [new("Gain", response.Frequencies, [.. response.Values.Select(value => 20 * Math.Log10(value.Magnitude))])]);

    private static Plot Phase(string name, string title, FrequencyResponse response)
    {
        double[] degrees = new double[response.Values.Count];
        foreach (var (i, value) in response.Values.Index())
        {
            double previous = i == 0 ? 0 : degrees[i - 1];
            degrees[i] = previous + Math.IEEERemainder(double.RadiansToDegrees(Complex.Log(value).Imaginary) - previous, 360);
        }
        return new Plot(name, title, PlotAxis.Frequency, new("Phase", "°"), [new("Phase", response.Frequencies, degrees)]);
    }

    private static Plot Density(NoiseBudget noise)
    {
        double[] frequencies = [.. noise.Spectrum.Select(point => point.Frequency)];
        PlotSeries total = Series("Total", point => point.Total, SeriesStyle.Line);
        PlotSeries[] parts = noise.Total.Flicker > 0
            ? [Series("Flicker", point => point.Flicker, SeriesStyle.Dashed),
                Series("Thermal", point => point.Thermal, SeriesStyle.Dashed)]
            : [];
        // A part far below the total would leave the total a flat line at the top.
        double floor = Math.Pow(10, Math.Floor(Math.Log10(total.Y.Min() / 10)));
        double? lowest = parts.Any(part => part.Y.Min() < floor) ? floor : null;
        return new Plot("noise", "Input-referred noise", PlotAxis.Frequency,
            new("Density", "V/√Hz", Logarithmic: true) { Range = (lowest, null) }, [total, .. parts]);

        PlotSeries Series(string name, Func<NoiseDensity, double> power, SeriesStyle style) =>
            new(name, frequencies, [.. noise.Spectrum.Select(point => Math.Sqrt(power(point)))], style);
    }

    private static Plot Shares(DatasheetView view, NoiseBudget noise)
    {
        IReadOnlyList<NoiseShare> blocks = view.Loudest(noise.Blocks, MostBars);
        return new Plot("noise-by-block", "Noise by source", new("Share of the noise power", "%"), new("Block"),
            [Bars("Thermal", share => share.Thermal), Bars("Flicker", share => share.Flicker)])
        { Caption = "Integrated over the band." };

        PlotSeries Bars(string name, Func<NoiseShare, double> part) => new(name,
            [.. blocks.Select(share => 100 * part(share) / noise.Total.Power)], [.. blocks.Select((_, row) => (double)row)],
                SeriesStyle.Bars)
        { Labels = [.. blocks.Select(share => share.Name)] };
    }

    private static Plot Efficiency(string title, double nef, double power, IReadOnlyList<PublishedDesign> published)
    {
        PublishedDesign[] designs = [.. published.Where(design => design.Power is not null)];
        PlotSeries others =
            new("Published", [.. designs.Select(d => d.Power!.Value)], [.. designs.Select(d => d.Nef)], SeriesStyle.Points)
            {
                Labels = [.. designs.Select(design => $"{design.Label} ({design.Source})")],
            };
        return new Plot(FigureTable.Nef.Key, "NEF against published designs", new("Power a channel", "W", Logarithmic: true),
            new("NEF", Logarithmic: true),
                [others, new("This amplifier", [power], [nef], SeriesStyle.Highlight) { Labels = [title] }])
        { Caption = "Each over its own band, as its authors state it. Lower is better.", Wide = true };
    }
}
