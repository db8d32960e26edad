using System.Numerics;
using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;
using Chopsim.Netlists;

namespace Chopsim.Tests.Figures;

public sealed class VerdictTests : IDisposable
{
    /// <summary>The second channel has ten times the noise and half the gain.</summary>
    private const string TwoChannels = """
        Two channels
        Va a 0 0
        Vb b 0 0
        Ra a x 10k
        Rb b y 1meg
        Ea oa 0 x 0 100
        Eb ob 0 y 0 50
        .amplifier input=a output=oa
        .amplifier input=b output=ob

        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    private static string Case(string name) => Folders.Repository($"tests/cases/figures/{name}");

    private static JsonElement Only(CommandLine.Outcome outcome) =>
        Assert.Single(outcome.Json.GetProperty("specification").GetProperty("figures").EnumerateObject()).Value;

    private static void Fails(double value, double within, params string[] arguments)
    {
        var outcome = CommandLine.Run(["datasheet", .. arguments, "--json"]);
        Assert.True(outcome.ExitCode == 1, outcome.Error);
        Assert.Equal("fail", Only(outcome).GetProperty("verdict").GetString());
        Near.Equal(value, Only(outcome).GetProperty("value").GetDouble(), within);
    }

    private static Compliance Check(Deck deck, string limits)
    {
        var specification = Specification.Parse(limits);
        return specification.Check(Datasheet.Measure(deck, new() { Groups = specification.Groups }));
    }

    [Fact]
    public void A_ripple_below_the_usual_resolution_is_resolved_for_its_limit() =>
        Fails(0.4e-6 * 4 / Math.PI, 1e-3, Case("spec-unresolved.cir"), "--spec", Case("ripple.toml"), "--figures", "gain");

    [Fact]
    public void A_cmrr_above_the_usual_resolution_is_resolved_for_its_limit() =>
        Fails(20 * Math.Log10(100 / 3e-7), 1e-5, Case("spec-unresolved.cir"), "--spec", Case("cmrr.toml"), "--figures", "gain");

    [Theory]
    [InlineData("ripple_v = \"1 µV\"", Outcome.Pass)]
    [InlineData("ripple_v = \"600 nV\"", Outcome.Pass)]
    [InlineData("ripple_v = \"450 nV\"", Outcome.Fail)]
    [InlineData("cmrr_db = 168", Outcome.Pass)]
    [InlineData("cmrr_db = 173", Outcome.Fail)]
    [InlineData("offset_v = \"1 nV\"", Outcome.Pass)]
    [InlineData("offset_v = \"1 pV\"", Outcome.Undetermined)]
    [InlineData("phase_margin_deg = 45", Outcome.Undetermined)]
    [InlineData("electrode_offset_v = 2", Outcome.Undetermined)]
    [InlineData("max_electrode_offset_v = 0.5", Outcome.Fail)]
    // The gain is 40 dB, with an error of 0.0003 dB before it is refined.
    [InlineData("min_gain_db = 39.9999", Outcome.Pass)]
    [InlineData("min_gain_db = 40.0001", Outcome.Fail)]
    [InlineData("min_gain_db = 40.000000001", Outcome.Undetermined)]
    public void A_verdict_covers_all_that_the_reading_allows(string limit, Outcome expected)
    {
        Compliance compliance = Check(Deck.Load(Case("spec-unresolved.cir")), limit);

        Assert.Equal((expected, expected == Outcome.Pass), (compliance.Outcome, compliance.Passed));
    }

    [Fact]
    public void Undetermined_is_named_and_exits_with_one()
    {
        var outcome = CommandLine.Run("datasheet", Case("spec-unresolved.cir"), "--figures", "gain", "--spec",
            folder.Write("s.toml", "offset_v = \"1 pV\""));

        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches("Offset +< 100 pV +at most 1 pV +UNDETERMINED", outcome.Output);
    }

    [Theory]
    [InlineData(11e6)]
    [InlineData(-5e6)]
    public void A_limit_on_signal_loss_applies_to_the_worst_magnitude_in_the_band(double resistance)
    {
        Complex electrodes = 2 * Electrode.Dry.Impedance(1), admittance = new(1 / resistance, 2 * Math.PI * 1e-12);

        Fails(Math.Abs(20 * Math.Log10((1 + electrodes * admittance).Magnitude)), 1e-4, Case("signal-loss.cir"), "--quick",
            "--spec", Case("signal-loss.toml"), "--set", $"rin={resistance:R}");
    }

    [Fact]
    public void The_least_impedance_is_found_between_the_sweep_s_points()
    {
        double omega = 2 * Math.PI * 37;
        Deck deck = Deck.Parse($"""
            A series resonance at the input
            Va a 0 0
            R1 a x 1k
            L1 x y 40
            C1 y 0 {1 / (40 * omega * omega):R}
            E1 op 0 a 0 10
            .amplifier input=a output=op
            """);
        Verdict verdict = Check(deck, "least_input_impedance_ohm = 2000").Verdicts[0];

        Assert.Equal(Outcome.Fail, verdict.Outcome);
        Near.Equal(1000, verdict.Value.Value, 1e-3, 0);
        Assert.InRange(1000, verdict.Reading.Least, verdict.Reading.Most);
    }

    [Fact]
    public void Design_holds_an_impedance_limit_across_the_band()
    {
        string sized = folder.PathOf("sized.cir");
        CommandLine.Json("design", Case("impedance.toml"), "--out", sized);

        Assert.All(["0.5", "1", "10", "150"], frequency => Assert.InRange(
            CommandLine.Json("datasheet", sized, "--figures", "impedance", "--impedance-at", frequency)
                .GetProperty("figures").GetProperty("input_impedance_ohm").GetDouble(), 20e6, 30e6));
    }

    [Theory]
    [InlineData("", 100)]
    [InlineData("impedance_at_hz = 20\n", 20)]
    public void Design_holds_it_at_one_frequency_only_where_that_is_asked_for(string condition, double frequency)
    {
        folder.Write("stage.cir", """
            Less input capacitance costs current
            .param cin=1n
            Vdd vdd 0 1
            Idd vdd 0 {1e-16/cin}
            Va a 0 0
            Cin a 0 {cin}
            E1 op 0 a 0 10
            .amplifier input=a output=op supply=vdd impedance_at=5
            """);
        JsonElement design = CommandLine.Json("design", folder.Write("s.toml",
            $"deck = \"stage.cir\"\ninput_impedance_ohm = 1e7\n{condition}[parameters]\ncin = [\"1p\", \"10n\"]"));

        Assert.InRange(design.GetProperty("parameters").GetProperty("cin").GetProperty("value").GetDouble()
            * 2 * Math.PI * frequency * 1e7, 0.95, 1);
    }

    [Fact]
    public void A_pdk_s_capacitor_counts_in_a_limit_on_area() => Fails(1e-8 + 200e-15 / 2e-3, 1e-9, Case("spec-area.cir"),
        "--spec", Case("area.toml"), "--figures", "gain", "--pdk", Folders.Shared("pdk"));

    [Theory]
    [InlineData("gf180mcu", "X1 a 0 cap_mim_2f0_m4m5_noshield c_width=20u c_length=30u m=2", 1200)]
    [InlineData("gf180mcu", "X1 a op cap_mim_1f0_m4m5_noshield c_width={2*side} c_length=side", 200)]
    [InlineData("gf180mcu", "X1 a 0 cap_nmos_03v3 c_width=10u c_length=50u", 500)]
    [InlineData("gf180mcu", "X1 0 a 0 0 nfet_03v3 w=10u l=40u ad=0 as=0", 400)]
    [InlineData("sky130", "X1 a 0 sky130_fd_pr__cap_mim_m3_1 w=20 l=25 m=3", 1500)]
    public void Capacitors_of_a_pdk_count_as_drawn_in_the_datasheet_and_the_specification(string pdk, string line, double microns)
    {
        string root = Folders.Shared($"pdk/{pdk}"), models = $"{root}/sm141064.ngspice";
        string libraries = pdk == "sky130"
            ? $".lib {root}/sky130_fd_pr/combined_models/continuous/sky130.lib.spice tt\n"
                + $".include {root}/sky130_fd_pr/combined_models/rescap/res_typical__cap_typical.spice"
            : $".include {root}/design.ngspice\n.lib {models} typical\n.lib {models} mimcap_typical\n"
                + $".lib {models} moscap_typical\n.lib {models} cap_mim";
        Datasheet sheet = Datasheet.Measure(Deck.Parse(
            $"area\n{libraries}\n.param side=10u\nVa a 0 0\n{line}\nE1 op 0 a 0 10\nCload op 0 2p\n"
                + ".amplifier input=a output=op\n"),
            new() { Groups = FigureGroups.None });

        Near.Equal(1e-12 * microns, sheet[FigureTable.CapacitorArea].Value.Value, 1e-9);
        Near.Equal(1e-12 * microns, sheet.Area.Capacitors - sheet.Area.Loads, 1e-9);
        Near.Equal(1e-9, sheet.Area.Loads, 1e-9);
        Assert.Equal(0, sheet.Area.Transistors);
    }

    [Fact]
    public void A_datasheet_shows_every_channel_and_a_bad_one_fails_the_specification()
    {
        double noise = Math.Sqrt(4 * 1.380649e-23 * 300.15 * 1e6 * 99);
        string deck = folder.Write("two.cir", TwoChannels), spec = folder.Write("s.toml", "noise_vrms = \"500 nV\"");
        var text = CommandLine.Run("datasheet", deck, "--spec", spec, "--html", folder.PathOf("page.html"), "--csv", folder.Root);
        var json = CommandLine.Run("datasheet", deck, "--spec", spec, "--json");

        Assert.Equal(1, text.ExitCode);
        Assert.Matches("Input-referred noise +128 nV +1.28 µV", text.Output);
        Assert.Matches("Noisiest device +ra +rb", text.Output);
        Assert.Contains("33.98 dB", File.ReadAllText(folder.PathOf("page.html")));
        Assert.Contains("2,gain_db,33.979", File.ReadAllText(folder.PathOf("channels.csv")));
        Near.Equal(noise / 10, json.Json.GetProperty("figures").GetProperty("noise_vrms").GetDouble(), 1e-4);
        Near.Equal(noise, json.Json.GetProperty("channels")[1].GetProperty("figures").GetProperty("noise_vrms").GetDouble(),
            1e-4);
        Assert.Equal(2, Only(json).GetProperty("channel").GetInt32());
    }

    [Fact]
    public void A_later_channel_has_its_own_large_signal_figures()
    {
        Datasheet sheet = Datasheet.Measure(Deck.Parse(TwoChannels.Replace("Eb ob 0 y 0 50", "Bb ob 0 v=tanh(v(y)/0.05)")));

        Assert.True(sheet[FigureTable.ElectrodeOffset].IsInterval && sheet[FigureTable.Thd].IsInterval);
        Near.Equal(0.05 * Math.Acosh(Math.Pow(10, 1 / 40.0)), sheet[FigureTable.ElectrodeOffset, channel: 1].Value.Value, 0.01);
        Near.Equal(20 * Math.Log10(0.02 * 0.02 / 12), sheet[FigureTable.Thd, channel: 1].Value.Value, 0, 0.1);
    }

    [Fact]
    public void A_bad_channel_cannot_hide_in_stored_results_from_a_later_specification()
    {
        string file = folder.PathOf("runs.jsonl");
        var sweep =
            CommandLine.Run("sweep", folder.Write("two.cir", TwoChannels), "--samples", "2", "--spread", "ra=1%", "--out", file);
        var judged = CommandLine.Run("sweep", "--merge", file, "--spec", folder.Write("s.toml", "gain_db = 40"));

        Assert.Matches("Gain +40.00 dB +33.98 dB", sweep.Output);
        Assert.Equal(1, judged.ExitCode);
        Assert.Contains("0 of 2 samples", judged.Output);
    }
}
