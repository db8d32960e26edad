using System.Globalization;
using System.Text.RegularExpressions;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Amplifiers.Playback;
using Chopsim.Amplifiers.Recordings;
using Chopsim.Analyses;
using Chopsim.Cli.Reports;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Tests.Manual.Generated;

public class PictureTests
{
    private static readonly PlotAxis Volts = new("Voltage", "V"), Density = new("Noise density", "V/√Hz", Logarithmic: true);

    public static TheoryData<string> Amplifiers => [.. BuiltInAmplifier.All.Select(amplifier => amplifier.Name)];

    [Theory, MemberData(nameof(Amplifiers))]
    public void Each_amplifier_s_diagram(string name)
    {
        var amplifier = BuiltInAmplifier.Get(name);
        string svg = amplifier.BlockDiagram(amplifier.Load()).Replace("currentColor", "#1b2330").Replace("var(--panel)", "white")
            .Replace("var(--accent)", "#1660c9").Replace("var(--muted)", "#5b6677");
        // On its own it has no page to give it a size, a font and a background.
        svg = Regex.Replace(svg, "viewBox=\"0 0 (\\d+) (\\d+)\"", "$0 width=\"$1\" height=\"$2\"");
        svg = Regex.Replace(svg, "style=\"[^\"]*\">",
            "font-family=\"Arial, Helvetica, sans-serif\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>");

        Generator.Expect($"docs/images/{name}.svg", svg + "\n");
        Assert.Contains($"images/{name}.svg", new Page("docs/amplifiers.md").Links);
    }

    [Fact]
    public void The_waveforms_of_chopping()
    {
        const double Start = 4e-3, Step = 1e-5;
        AnalysisResult run = new Simulator(Example("chopping")).Transient(new TransientOptions
        {
            Step = Step,
            Stop = 2 * Start,
            Signals = ["v(ip,im)", "v(ap,am)", "v(bp,bm)", "v(op,om)", "v(out)"],
        });
        // The samples lie a little way to each side of every multiple of 20 µs, and so of every clock edge.
        double[] times = [.. Enumerable.Range(0, 400).Select(i => 2 * Step * (i / 2) + (i % 2 == 0 ? 3e-6 : 19e-6))];

        Draw("chopping-1", "1. The first chopper moves the signal up to the clock", ("chopped", "v(ap,am)"),
            ("input", "v(ip,im)"));
        Draw("chopping-2", "2. The amplifier adds its offset", ("amplified", "v(bp,bm)"));
        Draw("chopping-3", "3. The second chopper turns the offset into ripple", ("demodulated", "v(op,om)"),
            ("filtered", "v(out)"));

        void Draw(string name, string title, params (string Label, string Signal)[] lines) => Expect(new Plot(
            name, title, PlotAxis.Time, Volts,
                [.. lines.Select(line => new PlotSeries(line.Label, times, Sampled(line.Signal)))]));

        double[] Sampled(string signal)
        {
            var curve = MathNet.Numerics.Interpolate.Linear(run["time"].Real, run[signal].Real);
            return [.. times.Select(time => curve.Interpolate(Start + time))];
        }
    }

    [Fact]
    public void The_noise_of_chopping()
    {
        const double Clock = 5e3, Gain = 100;
        double[] offsets = Decades(2, 2e3, 12);
        double[] frequencies =
            [.. Decades(1, 2.5e3, 30), .. offsets.Reverse().Select(by => Clock - by), .. offsets.Select(by => Clock + by),
                1e4 - 50];

        Expect(new Plot("chopping-noise", "Chopping moves flicker noise to the clock", PlotAxis.Frequency, Density,
            [Spectrum("not chopped", 0), Spectrum("chopped at 5 kHz", 1)]));

        PlotSeries Spectrum(string label, double chop)
        {
            var bench = new Testbench(Example("chopping").WithParameters(new Dictionary<string, double> { ["chop"] = chop }));
            var noise = bench.Solve(bench.Drive()).Noise(bench.Output(), bench.DifferentialSource(), frequencies);
            return new(label, frequencies, [.. noise["onoise_spectrum"].Real.Select(density => density / Gain)]);
        }
    }

    [Fact]
    public void Noise_folding()
    {
        double[] frequencies = [.. Enumerable.Range(0, 100).Select(i => 100 + 400.0 * i)];
        SteadyState orbit = new Simulator(Example("folding")).SteadyState();
        PlotSeries white = Spectrum("white", "as it is"), chopped = Spectrum("chopped", "chopped"),
            held = Spectrum("held", "sampled and held");

        // The page's equations, for a bandwidth of ten times the clock.
        Near.Equal(1 - 2 / (10 * Math.PI), Math.Pow(chopped.Y[0] / white.Y[0], 2), 0.01);
        Near.Equal(10 * Math.PI, Math.Pow(held.Y[0] / white.Y[0], 2), 0.01);
        Expect(new Plot("folding", "White noise, 100 kHz wide, with a clock of 10 kHz", new PlotAxis("Frequency", "Hz"),
            Density with { Logarithmic = false }, [white, chopped with { Style = SeriesStyle.Dashed }, held]));

        PlotSeries Spectrum(string node, string label) =>
            new(label, frequencies, orbit.Noise($"v({node})", "vin", frequencies)["onoise_spectrum"].Real);
    }

    [Fact]
    public void Playback_of_an_electrode_pop()
    {
        const double Gain = 100;
        Recording recording = Recording.SyntheticEcg(3);
        var options = new PlaybackOptions { Steps = [new OffsetStep(Time: 1, Volts: 2e-3, Decay: 0.2)] };
        List<double> times = [], outputs = [], inputs = [];
        new Player(BuiltInAmplifier.Get("voltage-servo-ccia").Load(), recording, options).Play((time, volts) =>
        {
            times.Add(time);
            outputs.Add(volts[0] / Gain);
        });
        foreach (SampleBlock block in recording.Read(recording.Channels))
            inputs.AddRange(block[0]);

        Expect(new Plot("playback", "A synthetic ECG, with an electrode pop at 1 s", PlotAxis.Time, Volts,
            [Halved("recording", inputs), Halved("output / gain", outputs)]));

        PlotSeries Halved(string label, List<double> volts) =>
            new(label, [.. times.Where((_, i) => i % 2 == 0)], [.. volts.Where((_, i) => i % 2 == 0)]);
    }

    private static Deck Example(string name) =>
        Deck.Load(Folders.Repository($"examples/{name}.cir"), new DeckOptions { Files = BlockLibrary.Files });

    private static double[] Decades(double from, double to, int points) =>
        [.. Enumerable.Range(0, points).Select(i => Math.Round(from * Math.Pow(to / from, i / (points - 1.0)), 3))];

    /// <summary>
    /// A picture carries its values in a comment. They must agree with the simulation to 1 %, and the picture must be exactly
    /// their drawing, so a change in the last digits of a result does not make it stale.
    /// </summary>
    private static void Expect(Plot plot)
    {
        string path = $"docs/images/{plot.Name}.svg";
        string[] values = Generator.IsWriting
            ? [.. plot.Series.Select(series =>
                string.Join(' ', series.Y.Select(y => y.ToString("G4", CultureInfo.InvariantCulture))))]
            : [.. Regex.Matches(Generator.Read(path), "<!-- values: (.*) -->").Select(match => match.Groups[1].Value)];
        double[][] stored =
            [.. values.Select(line => line.Split(' ').Select(y => double.Parse(y, CultureInfo.InvariantCulture)).ToArray())];

        Assert.True(stored.Length == plot.Series.Count && plot.Series.Zip(stored).All(pair => Agree(pair.First.Y, pair.Second)),
            $"{path} {Generator.Advice}");
        Plot drawn = plot with { Series = [.. plot.Series.Zip(stored, (series, y) => series with { Y = y })] };
        Generator.Expect(path, new PlotDrawing(drawn, standalone: true).File
            + string.Concat(values.Select(line => $"<!-- values: {line} -->\n")));

        bool Agree(IReadOnlyList<double> now, double[] then)
        {
            double range = now.Max() - now.Min();
            return now.Count == then.Length && now.Zip(then).All(pair =>
                Math.Abs(pair.First - pair.Second) <= 0.01 * Math.Max(Math.Abs(pair.First), plot.Y.Logarithmic ? 0 : range));
        }
    }
}
