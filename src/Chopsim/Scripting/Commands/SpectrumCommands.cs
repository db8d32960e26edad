using Chopsim.Scripting.Language;
using Chopsim.Scripting.Vectors;
using Complex = System.Numerics.Complex;

namespace Chopsim.Scripting.Commands;

/// <summary><c>fourier</c>, <c>linearize</c>, <c>cutout</c>, <c>fft</c> and <c>spec</c>, on the current transient.</summary>
internal static class SpectrumCommands
{
    public static void Fourier(Workspace workspace, string text) => Fourier(workspace, text, "");

    public static void Fourier(Workspace workspace, string text, string suffix)
    {
        var (first, rest) = Words.First(text);
        double fundamental = MeasureCommand.Number(workspace, first, null);
        IReadOnlyList<double> time = Time(workspace).Real;
        if (!(fundamental * (time[^1] - time[0]) > 1 - 1e-9))
            throw new CommandException($"The transient is shorter than one period of {fundamental:G6} Hz.");
        int count = workspace.Variables.Whole("nfreqs", 10, 2, 1000), call = ++workspace.FourierCalls;
        foreach (var (index, signal) in Signals(workspace, rest).Index())
        {
            Trace period = new Trace(time, signal.Real).Between(time[^1] - 1 / fundamental, null);
            Complex[] terms = [.. Enumerable.Range(0, count).Select(k => Coefficient(period, k, workspace.Cancellation))];
            double[] sizes = [.. terms.Select((term, k) => k == 0 ? term.Real : 2 * term.Magnitude)];
            // Phases are those of sines, as in SPICE.
            double[] phases =
                [.. terms.Select((term, k) => k == 0 ? 0 : double.RadiansToDegrees((term * Complex.ImaginaryOne).Phase))];
            double thd = 100 * Math.Sqrt(sizes.Skip(2).Sum(size => size * size)) / sizes[1];
            workspace.PrintLine($"Fourier analysis for {signal.Name}:\n  No. Harmonics: {count}, THD: {Show(thd)} %\n");
            workspace.PrintLine("Harmonic Frequency   Magnitude   Phase       Norm. Mag   Norm. Phase");
            workspace.PrintLine("-------- ---------   ---------   -----       ---------   -----------");
            for (int k = 0; k < count; k++)
            {
                double[] cells =
                    [k * fundamental, sizes[k], phases[k], k == 0 ? 0 : sizes[k] / sizes[1], k == 0 ? 0 : phases[k] - phases[1]];
                workspace.PrintLine($" {k,-7} {string.Join(' ', cells.Select(cell => Show(cell).PadRight(11)))}");
            }
            workspace.PrintLine();
            double[] table = [.. Enumerable.Range(0, count).Select(k => k * fundamental), .. sizes, .. phases];
            workspace.Plots.Current.Set(
                new Vector(table) { Name = $"fourier{call}{index + 1}", RowShape = [count] }, saved: false);
            workspace.Plots.Current.Set(Vector.Of(thd) with { Name = $"thd{call}{index + 1}" }, saved: false);
            workspace.Measurements[$"thd_percent({signal.Name}){suffix}"] = thd;
        }

        static string Show(double value) => NumberText.General(value).ToLowerInvariant();
    }

    public static void Linearize(Workspace workspace, string text)
    {
        DataPlot source = workspace.Plots.Current;
        Vector time = Time(workspace);
        double Given(string name, double otherwise) => source.Find(name)?.Real[0] ?? otherwise;
        double start = Given("lin-tstart", time.Real[0]), stop = Given("lin-tstop", time.Real[^1]);
        double step = Given("lin-tstep", source.Grid?.Step ?? (stop - start) / Math.Max(time.Count - 1, 1));
        double points = Math.Floor((stop - start) / step + 1e-6) + 1;
        int count = points >= 1 && points <= time.Count + 1.0 ? (int)points : Vector.Checked(points);
        Vector grid = Vector.Reals(count, i => start + i * step) with { Name = "time", Type = "time" };
        var plot = new DataPlot("tran", "Transient Analysis (linearized)", source.Title)
        {
            ScaleName = "time",
            Grid = (step, start),
        };
        plot.Set(grid);
        foreach (Vector signal in Signals(workspace, text.Length == 0 ? "all" : text))
            plot.Set(Interpolator.Resample(signal, time.Real, grid.Real) with { Name = DataPlot.Key(signal.Name), Scale = grid });
        workspace.Plots.Add(plot);
    }

    /// <summary>Peak amplitudes at the multiples of 1/span. The last point is left out, since it repeats the first.</summary>
    public static void Fft(Workspace workspace, string text)
    {
        IReadOnlyList<double> time = Time(workspace).Real;
        int count = Vector.Checked(time.Count) - 1;
        if (count < 2)
            throw new CommandException("The transient has too few points.");
        double start = time[0], span = time[^1] - start;
        AddSpectra(workspace, text, line =>
            Spectra.Of(i => line.At(start + span * i / count), count, span, Spectra.Window(workspace, count)));
    }

    /// <summary><c>spec start stop step signals</c>: peak amplitudes, taken over whole periods of the step.</summary>
    public static void Spectrum(Workspace workspace, string text)
    {
        var list = new VectorExpression(workspace, text);
        double first = workspace.Scalar(list.NextWord()), last = workspace.Scalar(list.NextWord());
        double step = workspace.Scalar(list.NextWord());
        IReadOnlyList<double> time = Time(workspace).Real;
        double span = Math.Floor((time[^1] - time[0]) * step + 1e-9) / step;
        int count = (int)Math.Round((Vector.Checked(time.Count) - 1) * span / (time[^1] - time[0]));
        if (!(first >= 0 && last > first && step > 0 && span > 0) || last > 0.5 * count / span * (1 + 1e-9))
            throw new CommandException("Write spec start stop step signals, with a step of at least 1/span and a stop of at "
                + "most half the rate of the points.");
        int lowest = (int)Math.Floor(first / step + 1e-9), bins = (int)Math.Floor(last / step + 1e-9) - lowest + 1;
        int apart = (int)Math.Round(step * span);
        AddSpectra(workspace, list.Remainder, line =>
        {
            Vector all =
                Spectra.Of(i => line.At(time[^1] - span + span * i / count), count, span, Spectra.Window(workspace, count));
            return all.Alike(bins, k => all[(lowest + k) * apart]) with
            {
                Scale = all.Scale!.Alike(bins, k => (lowest + k) * step) with { Name = "frequency" },
            };
        });
    }

    /// <summary>Copies the points from <c>cut-tstart</c> to <c>cut-tstop</c> into a new plot.</summary>
    public static void CutOut(Workspace workspace)
    {
        DataPlot source = workspace.Plots.Current;
        Vector time = Time(workspace);
        double start = source.Find("cut-tstart")?.Real[0] ?? time.Real[0];
        double stop = source.Find("cut-tstop")?.Real[0] ?? time.Real[^1];
        int first = time.Real.Count(each => each < start), last = time.Real.Count(each => each <= stop) - 1;
        if (last <= first)
            throw new CommandException("Fewer than two points lie between cut-tstart and cut-tstop.");
        var plot = new DataPlot("tran", "Transient Analysis (cut out)", source.Title) { ScaleName = "time", Grid = source.Grid };
        plot.Set(VectorArithmetic.Slice(time, first, last) with { Name = "time" });
        foreach (Vector signal in Signals(workspace, "all"))
            plot.Set(VectorArithmetic.Slice(signal, first, last) with { Name = signal.Name, Scale = plot.Scale });
        workspace.Plots.Add(plot);
    }

    private static void AddSpectra(Workspace workspace, string signals, Func<Interpolator, Vector> transform)
    {
        var plot = new DataPlot("sp", "Spectrum", workspace.Plots.Current.Title) { ScaleName = "frequency" };
        foreach (Vector signal in Signals(workspace, signals))
        {
            Vector spectrum = transform(new Interpolator(signal, Time(workspace).Real));
            if (plot.Scale is null)
                plot.Set(spectrum.Scale!);
            plot.Set(spectrum with { Name = DataPlot.Key(signal.Name), Type = signal.Type, Scale = plot.Scale });
        }
        workspace.Plots.Add(plot);
    }

    private static Vector Time(Workspace workspace) => workspace.Plots.Current.Scale is { Name: "time" } time ? time
        : throw new CommandException($"This needs a transient, but the current plot is {workspace.Plots.Current.Name}.");

    private static List<Vector> Signals(Workspace workspace, string text)
    {
        int count = Time(workspace).Count;
        List<Vector> signals = new VectorExpression(workspace, text).Rest()
            .FindAll(signal => signal.Name != "time" && signal.Count == count);
        return signals.Count > 0 ? signals : throw new CommandException("Name a signal of the transient.");
    }

    // The second derivative between two points; zero where its two estimates disagree, as at a corner.
    private static double Curvature(Trace trace, int end)
    {
        double before = Around(Math.Max(end - 1, 1)), after = Around(Math.Min(end, trace.X.Count - 2));
        return before / after is > 0.2 and < 5 ? (before + after) / 2 : 0;

        double Slope(int i) => (trace.Y[i] - trace.Y[i - 1]) / (trace.X[i] - trace.X[i - 1]);

        double Around(int i) => trace.X.Count < 4 ? 0 : 2 * (Slope(i + 1) - Slope(i)) / (trace.X[i + 1] - trace.X[i - 1]);
    }

    // Integrates the curve through the points piece by piece, so that no grid can alias an edge.
    private static Complex Coefficient(Trace period, int harmonic, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        double start = period.X[0], span = period.X[^1] - start, omega = 2 * Math.PI * harmonic / span;
        Complex sum = 0;
        for (int i = 1; i < period.X.Count; i++)
        {
            double width = period.X[i] - period.X[i - 1], half = omega * width / 2;
            double even = half < 1e-3 ? 1 - half * half / 6 : Math.Sin(half) / half,
                odd = half < 1e-3 ? half / 3 : (even - Math.Cos(half)) / half;
            double bow = Curvature(period, i) * width * width / 4 * (half < 1e-3 ? 1.0 / 3 : odd / half);
            var local = new Complex((period.Y[i] + period.Y[i - 1]) / 2 * even - bow, -(period.Y[i] - period.Y[i - 1]) / 2 * odd);
            sum += width * local * Complex.FromPolarCoordinates(1, -omega * (period.X[i - 1] + width / 2 - start));
        }
        return sum / span;
    }
}
