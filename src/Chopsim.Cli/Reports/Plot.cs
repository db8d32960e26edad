namespace Chopsim.Cli.Reports;

/// <summary>A plot as data, from which a page, an SVG file and a CSV file are all made.</summary>
/// <param name="Name">Lower-case letters, digits and hyphens; unique in a report. It names the exported files.</param>
/// <param name="Title">The heading above it.</param>
/// <param name="X">The horizontal axis.</param>
/// <param name="Y">The vertical axis.</param>
/// <param name="Series">Points that are not finite, or not positive on a logarithmic axis, leave a gap.</param>
internal sealed record Plot(string Name, string Title, PlotAxis X, PlotAxis Y, IReadOnlyList<PlotSeries> Series)
{
    public string Caption { get; init; } = "";

    /// <summary>Shaded stretches of the horizontal axis. One with equal ends is a vertical line.</summary>
    public IReadOnlyList<PlotSpan> Spans { get; init; } = [];

    /// <summary>Whether it takes a page's whole width instead of half.</summary>
    public bool Wide { get; init; }
}

/// <param name="Label">The quantity.</param>
/// <param name="Unit">An SI unit takes prefixes; dB, ° and % do not.</param>
/// <param name="Logarithmic">The scale.</param>
internal sealed record PlotAxis(string Label, string Unit = "", bool Logarithmic = false)
{
    public static PlotAxis Frequency { get; } = new("Frequency", "Hz", Logarithmic: true);

    public static PlotAxis Time { get; } = new("Time", "s");

    /// <summary>Limits; those left out follow the data.</summary>
    public (double? Low, double? High) Range { get; init; }

    public bool TakesPrefixes => Unit is not ("" or "dB" or "°" or "%" or "°C");
}

internal sealed record PlotSeries(string Name, IReadOnlyList<double> X, IReadOnlyList<double> Y,
    SeriesStyle Style = SeriesStyle.Line)
{
    /// <summary>A name for each point, shown on hover and written to CSV. Bars are labelled with them.</summary>
    public IReadOnlyList<string>? Labels { get; init; }

    /// <summary>A very long line as the lowest and highest point of each stretch, so that no spike is lost.</summary>
    public PlotSeries Thinned()
    {
        const int MostPoints = 200_000, Stretches = 10_000;
        if (Y.Count <= MostPoints)
            return this;
        SortedSet<int> kept = [0, Y.Count - 1];
        for (long stretch = 0; stretch < Stretches; stretch++)
        {
            int first = (int)(stretch * Y.Count / Stretches), end = (int)((stretch + 1) * Y.Count / Stretches);
            IEnumerable<int> points = Enumerable.Range(first, end - first);
            kept.Add(points.MinBy(i => Y[i]));
            kept.Add(points.MaxBy(i => Y[i]));
        }
        return this with { X = [.. kept.Select(i => X[i])], Y = [.. kept.Select(i => Y[i])] };
    }
}

internal enum SeriesStyle
{
    Line,
    Dashed,
    Points,

    /// <summary>Large points, for the one design that the plot is about.</summary>
    Highlight,

    /// <summary>Horizontal bars of length X, stacked series on series, with Y counting rows from the top.</summary>
    Bars,
}

internal sealed record PlotSpan(double From, double To, string Label);
