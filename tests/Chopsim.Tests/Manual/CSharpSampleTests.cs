using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Playback;
using Chopsim.Amplifiers.Recordings;
using Chopsim.Amplifiers.Variation;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Scripting;

namespace Chopsim.Tests.Manual;

/// <summary>The manual's C#, word for word. It uses the working directory, so no other test runs beside it.</summary>
[CollectionDefinition(nameof(CSharpSampleTests), DisableParallelization = true), Collection(nameof(CSharpSampleTests))]
public sealed class CSharpSampleTests : IDisposable
{
    private readonly string before = Environment.CurrentDirectory;
    private readonly ReadersFolder folder = new();

    public CSharpSampleTests() => Environment.CurrentDirectory = folder.Root;

    public void Dispose()
    {
        Environment.CurrentDirectory = before;
        folder.Dispose();
    }

    [Fact]
    public void Every_sample_of_the_manual_is_in_this_file()
    {
        string here = Lines(File.ReadAllText(Folders.Repository($"tests/Chopsim.Tests/Manual/{nameof(CSharpSampleTests)}.cs")));
        Assert.All(Page.All.SelectMany(page => page.Blocks("csharp")), sample => Assert.Contains(Lines(sample), here));

        static string Lines(string code) => string.Join('\n', code.Split('\n', StringSplitOptions.TrimEntries)
            .Where(line => line.Length > 0 && !line.StartsWith("using Chopsim", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_readme_sample()
    {
        Datasheet sheet = Datasheet.Measure(Deck.Load("examples/ccia.cir"));
        Console.WriteLine($"{sheet["gain_db"]} dB, NEF {sheet["nef"]}");

        Assert.InRange(sheet["gain_db"].Value, 39.3, 40.7);
    }

    [Fact]
    public void Sensitivities_sample()
    {
        SteadyState orbit = new Simulator(Deck.Load("examples/ccia.cir")).SteadyState();
        var slopes = orbit.Sensitivities(
            [PeriodicQuantity.Gain("v(op,om)", "vin", 10), PeriodicQuantity.Noise("v(op,om)", 10)], ["c*"]);
        foreach (var parameter in slopes.Parameters)
            Console.WriteLine($"{parameter.Name}: gain {slopes[parameter.Name][0].Real}, noise {slopes[parameter.Name][1].Real}");

        // The gain is a ratio of capacitors, so the strongest of them changes it by about its own share.
        double strongest = slopes.Parameters.Max(each => Math.Abs(each.Value * slopes[each.Name][0].Real));
        Assert.InRange(strongest / slopes.Values[0].Magnitude, 0.4, 1.1);
    }

    [Fact]
    public void Amplifiers_sample()
    {
        BuiltInAmplifier amplifier = BuiltInAmplifier.Get("compact-ccia");
        Deck deck = amplifier.Load().WithParameters(new Dictionary<string, double> { ["cin"] = 8e-12 });
        double? simulated = Datasheet.Measure(deck)["noise_vrms"];
        double closedForm = amplifier.Estimate(deck)["noise_vrms"];

        Near.Equal(closedForm, simulated.Value, 0.15);
    }

    [Fact]
    public void Layouts_sample()
    {
        var setup = new SubcircuitSetup("ota")
        {
            Input = ["ip", "in"],
            Output = ["op", "on"],
            Pins = new Dictionary<string, PinConnection>
            {
                ["vdd"] = new PinConnection.Voltage(1.8),
                ["vss"] = new PinConnection.Voltage(0),
                ["cm"] = new PinConnection.Voltage(0.9),
                ["i_bias"] = new PinConnection.Current(30e-6),
                ["p1"] = new PinConnection.Clock(5e6) { Duty = 0.48 },
                ["p1_b"] = new PinConnection.Clock(5e6) { Duty = 0.48, Inverted = true },
                ["p2"] = new PinConnection.Clock(5e6) { Duty = 0.48, Phase = 180 },
                ["p2_b"] = new PinConnection.Clock(5e6) { Duty = 0.48, Phase = 180, Inverted = true },
            },
        };
        Datasheet sheet = Datasheet.Measure(setup.Load("pex.spice"), new DatasheetOptions { Groups = FigureGroups.Gain });

        Near.Equal(20 * Math.Log10(200), sheet["gain_db"].Value, 1e-4);
    }

    [Fact]
    public void Analyses_sample()
    {
        var simulator = new Simulator(Deck.Load("examples/ccia.cir"));
        SteadyState orbit = simulator.SteadyState();
        var noise = orbit.Noise("v(op,om)", "vin", [10]);
        double gain = noise.Gain[0].Magnitude, density = noise["inoise_spectrum"].Real[0];

        Near.Equal(100, gain, 0.05);
        Assert.InRange(density, 45e-9, 90e-9);
    }

    [Fact]
    public void Control_sample()
    {
        RunResult result = DeckRun.Execute(Deck.Load("testbench.spice"));
        double mean = result.Measurements["vavg"];

        Near.Equal(2, mean, 1e-9);
    }

    [Fact]
    public void Datasheets_sample()
    {
        Deck deck = Deck.Load("examples/ccia.cir");
        Datasheet sheet = Datasheet.Measure(deck, new DatasheetOptions { Groups = FigureGroups.Noise });
        Reading noise = sheet[FigureTable.Noise];
        Console.WriteLine($"{noise.Value} ± {noise.Error} V, most of it from {sheet.Noise!.Sources[0].Name}");

        // The same bench, for a measurement of your own: impedance with 30 mV of electrode offset.
        var bench = new Testbench(deck);
        SteadyState orbit = bench.Solve(bench.Drive(new Stimulus { Differential = "dc 30m" }), guess: sheet.SteadyState);
        FrequencyResponse impedance = bench.InputImpedance(orbit, [1, 10, 100]);

        Near.Equal(1 / (2 * 4e3 * 10e-12), impedance.Values[1].Magnitude, 0.1);
    }

    [Fact]
    public void Sizing_sample()
    {
        SizedAmplifier best = Designer.Size(Specification.Load("examples/specifications/own-deck.toml"))[0];
        File.WriteAllText("sized.cir", best.DeckText());

        Assert.True(best.Compliance.Passed);
    }

    [Fact]
    public void Netlists_sample()
    {
        Deck deck = Deck.Load("ccia.cir", new DeckOptions { PdkRoot = "pdk" });
        Deck hot = deck.WithTemperature(85).WithParameters(new Dictionary<string, double> { ["cin"] = 12e-12 });

        Assert.Equal((85, 12e-12), (hot.Temperature, hot.Parameters["cin"]));
    }

    [Fact]
    public void Playing_sample()
    {
        folder.Provide("100.hea");
        var player = new Player(BuiltInAmplifier.Get("voltage-servo-ccia").Load(), Recording.Open("100.hea"),
            new PlaybackOptions { Offset = 0.02, Steps = [new OffsetStep(Time: 5, Volts: 0.04, Decay: 0.2)] });
        PlaybackResult result = player.Save("amplified.edf");   // or player.Play((time, outputs) => ...)
        Console.WriteLine(result.Channels[0].SnrDb);

        Assert.InRange(result.Channels[0].Gain, 95, 101);
    }

    [Fact]
    public void Recordings_sample()
    {
        folder.Provide("100.hea");
        Recording recording = Recording.Open("100.hea");
        RecordingChannel lead = recording.Channel("MLII");
        RecordingWriter.Save("amplified.edf", ["out"], lead.Rate, writer =>
        {
            foreach (SampleBlock block in recording.Read([lead]))
            {
                writer.Skip(block.GapBefore);          // seconds; a block never spans a gap
                foreach (double volts in block[0])     // NaN is a missing sample
                    writer.Write(100 * volts);
            }
        });

        Assert.Equal(360, Recording.Open("amplified.edf").Channel("out").Rate);
    }

    [Fact]
    public void Specifications_sample()
    {
        Deck deck = Deck.Load("examples/ccia.cir");
        var specification = Specification.Load("spec.toml");
        var sheet = Datasheet.Measure(deck, new() { Setup = specification.Setup(deck), Groups = specification.Groups });
        bool passed = specification.Check(sheet).Passed;

        Assert.True(passed);
    }

    [Fact]
    public void Sweeps_sample()
    {
        var plan = new SweepPlan { Samples = 20, Figures = FigureGroups.Rejection };
        SweepResults results = new Sweep(BuiltInAmplifier.Get("compact-ccia").Load(), plan).Run();
        FigureStatistics cmrr = results.StatisticsOf(FigureTable.Cmrr);   // Mean, Deviation, Percentile(5), Worst, Bounded

        Assert.InRange(cmrr.Mean, 60, 160);
    }
}
