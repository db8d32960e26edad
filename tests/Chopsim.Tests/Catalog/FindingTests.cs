using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using static Chopsim.Tests.Catalog.Amplifier;

namespace Chopsim.Tests.Catalog;

/// <summary>What the papers claim for each technique, from simulation.</summary>
public class FindingTests
{
    private const string Boosted = "negative-capacitance-ccia", Impedance = "input_impedance_ohm";

    public static TheoryData<string> Names => Amplifier.Names;

    [Theory, MemberData(nameof(Names))]
    public void EveryFigureMeetsItsAimOrIsExplained(string name)
    {
        var figures = new Reproduction(BuiltInAmplifier.Get(name)).Figures(FigureGroups.Basic);
        Assert.True(figures.Single(figure => figure.Name == "gain_db").MeetsAim);
        Assert.All(figures.Where(figure => figure.Aim is not null), figure => Assert.NotNull(figure.Simulated));
        Assert.All(figures.Where(figure => figure.MeetsAim == false), figure => Assert.NotEmpty(figure.Note));
    }

    [Fact]
    public void TheSecondChannelIsAsQuietAsTheFirst()
    {
        double[] noise = [.. "12".Select(n => CommandLine
            .Json("datasheet", "multichannel-ccia", "--input", $"ip{n},im{n}", "--output", $"op{n},om{n}", "--figures", "noise")
            .GetProperty("figures").GetProperty("noise_vrms").GetDouble())];
        Near.Equal(noise[0], noise[1], 0.05);
        Near.Equal(2.75e-6, noise[1], 0.1);
    }

    [Fact]
    public void TopologyTwoIsQuieterThanOneAndOneThanNoChopping()
    {
        double[] noise =
            [.. Enumerable.Range(0, 3).Select(topology => Figure("current-servo-cbia", $"topology={topology}", "noise_vrms"))];
        Assert.InRange(noise[1] / noise[0], 0.5, 0.8);
        Assert.InRange(noise[2] / noise[1], 0.4, 0.6);
    }

    [Fact]
    public void LoopsRaiseTheInputImpedance()
    {
        Near.Equal(2.5e6, Figure(Boosted, "loop1=0 loop2=0 loop3=0 cable=0", Impedance), 0.05);
        Assert.InRange(Figure(Boosted, "loop2=0 loop3=0 cable=0", Impedance), 100e6, 1e9);
        Datasheet all = Measure(Boosted, "cable=100p", FigureGroups.Impedance);
        Assert.True(all.IsStable);
        Assert.InRange(all[Impedance].Value, 1e9, 20e9);
    }

    [Fact]
    public void OverCompensatedBankBehindADryElectrodeIsReportedUnstable()
    {
        var outcome =
            CommandLine.Run("datasheet", Boosted, "--set", "code3=200", "--electrode", "dry", "--figures", "gain", "--json");
        Assert.Equal(1, outcome.ExitCode);
        Assert.False(outcome.Json.GetProperty("figures").GetProperty("stable").GetBoolean());
    }

    // At code 511 the pin has -730 pF. A metal plate's 12 nF outweighs that; a small dry contact's 100 pF does not.
    [Theory]
    [InlineData(1.3e6, 12e-9, true)]
    [InlineData(10e6, 100e-12, false)]
    public void OverCompensatedCableBankOscillatesOnlyBehindASmallElectrode(double resistance, double capacitance, bool stable)
    {
        var deck = Load(Boosted, "code2=511");
        var setup = AmplifierSetup.Read(deck) with { Electrode = new Electrode(0, resistance, capacitance) };
        Datasheet sheet = Datasheet.Measure(deck, new DatasheetOptions { Setup = setup, Groups = FigureGroups.None });
        Assert.True(sheet.SteadyState.IsStable);
        Assert.Equal(stable, sheet.IsStable);
    }

    [Fact]
    public void OffsetBlockingCutsRippleTenfold()
    {
        double without = Figure("compact-ccia", "offset_blocking=0", "ripple_v");
        // The offset current gm·vos makes a triangle on the Miller capacitors; the loop has little gain at the clock.
        Near.Equal(8 / (Math.PI * Math.PI) * 21.6e-6 * 0.5e-3 / (4 * 10e3 * 3e-12), without, 0.15);
        Assert.InRange(Figure("compact-ccia", "", "ripple_v"), 0, without / 10);
    }

    [Fact]
    public void CommonModeHighPassDrainsSlowArtefacts()
    {
        const double Total = 4e-12 + 1.9e-12 + 40e-15 + 200e-15, Corner = 1 / (2 * Math.PI * 500e6 * Total);
        Near.Equal(4e-12 / Total, AtSummingNode("cm_highpass=0"), 0.01);
        Near.Equal(4e-12 / Total / double.Hypot(1, Corner / 5), AtSummingNode(""), 0.01);

        static double AtSummingNode(string settings)
        {
            var bench = new Testbench(Load("compact-ccia", settings));
            return bench.Solve(bench.Drive()).Ac([5], bench.CommonModeSource)["v(sp)"][0].Magnitude;
        }
    }

    [Fact]
    public void MoreChannelsShareTheStageAndItsNoise()
    {
        BuiltInAmplifier amplifier = BuiltInAmplifier.Get("multichannel-ccia");
        const string Settings = "channels=4 servo=0";
        Datasheet sheet = Measure(amplifier.Name, Settings, FigureGroups.Noise);
        Assert.Equal(4, sheet.Testbench.Setup.Channels.Count);
        Near.Equal(amplifier.Estimate(Load(amplifier.Name, Settings))["noise_vrms"], sheet["noise_vrms"].Value, 0.1);
    }

    // Past its range the servo leaves the rest of the offset to the output, amplified by 100.
    [Theory]
    [InlineData("voltage-servo-ccia", 1.8 * 500e-15 / 9e-12)]
    [InlineData("current-servo-cbia", 2e-6 * 25e3)]
    [InlineData("compact-ccia", 1 * 200e-15 / 4e-12)]
    public void ServoSaturatesWhereItsClosedFormSays(string name, double range)
    {
        var bench = new Testbench(Load(name));
        Assert.InRange(Uncancelled(0.85 * range) / range, 0, 0.01);
        Assert.InRange(Uncancelled(1.1 * range) / range, 0.05, 0.2);

        double Uncancelled(double offset) =>
            bench.Solve(bench.Drive().WithValue(bench.DifferentialSource(), offset)).Harmonic(bench.Output(), 0).Real / 100;
    }

    [Theory]
    [InlineData("voltage-servo-ccia")]
    [InlineData("compact-ccia")]
    [InlineData("squeezed-inverter-ccia")]
    [InlineData(Boosted)]
    public void ChoppingRemovesFlickerNoise(string name)
    {
        Datasheet chopped = Measure(name, "", FigureGroups.Noise), plain = Measure(name, "chop=0", FigureGroups.Noise);
        Near.Equal(chopped["gain_db"].Value, plain["gain_db"].Value, 0, 0.7);
        Assert.InRange(chopped["flicker_noise_vrms"].Value, 0, plain["flicker_noise_vrms"].Value / 4);
    }

    [Fact]
    public void CrosstalkComesFromTheDutyError()
    {
        Assert.Null(Measure("multichannel-ccia", "clock_duty=0.5", FigureGroups.Crosstalk)["crosstalk_db"]);
        double small = Figure("multichannel-ccia", "clock_duty=0.502", "crosstalk_db");
        Assert.InRange(Figure("multichannel-ccia", "clock_duty=0.508", "crosstalk_db"), small + 6, -50);
    }

    [Fact]
    public void AuxiliaryPathHoldsTheNegativeBias()
    {
        Near.Equal(-0.15, Bias(""), 0.02);
        Assert.InRange(Bias("aux_path=0"), -0.12, -0.08);
        Assert.InRange(Bias("aux_path=0 shifter_on_vg=1"), -0.23, -0.16);

        static double Bias(string settings) =>
            Measure("squeezed-inverter-ccia", settings, FigureGroups.None).SteadyState.Harmonic("v(vneg)", 0).Real;
    }
}
