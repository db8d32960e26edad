using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Variation;
using Chopsim.Netlists;
using MathNet.Numerics.Statistics;

namespace Chopsim.Tests.Variation;

public class PdkVariationTests(ITestOutputHelper output)
{
    private const string Sources = "Vdd vdd 0 1.8\nVp ip 0 1\nVm im 0 1\n";

    private static string Library(string pdk, string section) => pdk == "gf180"
        ? $".include \"{Folders.Shared("pdk/gf180mcu/design.ngspice")}\"\n"
            + $".lib \"{Folders.Shared("pdk/gf180mcu/sm141064.ngspice")}\" {section}\n"
        : $".lib \"{Folders.Shared("pdk/sky130/sky130_fd_pr/combined_models/continuous/sky130.lib.spice")}\" {section}\n";

    private static string Device(string pdk) => pdk == "gf180" ? "nfet_03v3 w=10u l=1u" : "sky130_fd_pr__nfet_01v8 w=10 l=0.15";

    private static string Pair(string pdk, string tag) => $"""
        X1{tag} om{tag} ip t{tag} 0 {Device(pdk)}
        X2{tag} op{tag} im t{tag} 0 {Device(pdk)}
        It{tag} t{tag} 0 4u
        R1{tag} vdd om{tag} 200k
        R2{tag} vdd op{tag} 200k

        """;

    private static Deck Amplifier(string pdk, string more = "") => Deck.Parse(
        $"Pair\n{Library(pdk, pdk == "gf180" ? "typical" : "tt")}{more}{Sources}{Pair(pdk, "")}"
        + ".amplifier input=ip,im output=op,om supply=vdd\n");

    [Theory]
    [InlineData("gf180", "typical", ".param sw_stat_mismatch=1\n")]
    [InlineData("sky130", "tt_mm", "")]
    public void A_pair_s_offset_spreads_as_in_ngspice_s_monte_carlo(string pdk, string section, string switches)
    {
        const int Ours = 600, Theirs = 300;
        // Every instance has draws of its own, so one operating point of many pairs is as many samples.
        string pairs = string.Concat(Enumerable.Range(0, Theirs).Select(i => Pair(pdk, $"_{i}")));
        var plots = Ngspice.Plots($"Pairs\n.option seed=1\n{Library(pdk, section)}{switches}{Sources}{pairs}", "op",
            "alter vp dc=1.001\nop");
        double Output(int plot, int i) => (plots[plot][$"v(op_{i})"][0] - plots[plot][$"v(om_{i})"][0]).Real;
        double expected = Enumerable.Range(0, Theirs).Select(i => Output(0, i) * 1e-3 / (Output(1, i) - Output(0, i)))
            .StandardDeviation();

        SweepResults results = new Sweep(Amplifier(pdk),
            new() { Samples = Ours, Vary = VariationKinds.Mismatch, Figures = FigureGroups.Gain }).Run();
        FigureStatistics offset = results.Statistics("offset_v");
        double samplingError = Math.Sqrt(0.5 / Ours + 0.5 / Theirs);
        output.WriteLine($"{pdk}: {offset.Deviation:G4} V against ngspice's {expected:G4} V; sampling error {samplingError:P1}");

        Assert.Equal(Ours, offset.Values.Count);
        Near.Equal(expected, offset.Deviation, 3 * samplingError);
        Near.Equal(0, offset.Mean, 0, 3 * expected / Math.Sqrt(Ours));
        Assert.All(results.Influences("offset_v").Take(2),
            influence => Assert.Matches(@"^x[12]\.(mis|swx)_vth$", influence.Draw));
    }

    [Theory]
    [InlineData("gf180")]
    [InlineData("sky130")]
    public void Process_variation_moves_both_halves_of_a_pair_together(string pdk)
    {
        SweepResults results =
            new Sweep(Amplifier(pdk), new() { Samples = 8, Vary = VariationKinds.Process, Figures = FigureGroups.Gain }).Run();

        Assert.All(results.Statistics("offset_v").Values, offset => Assert.Equal(0, offset));
        Assert.InRange(results.Statistics("gain_db").Deviation, 1e-3, 1);
        Assert.DoesNotContain(results.Runs[1].DrawNames, name => name.StartsWith("x1.", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("gf180", "ss")]
    [InlineData("sky130", "ff")]
    public void A_corner_gives_ngspice_s_gain_there(string pdk, string corner)
    {
        var plot = Ngspice.Plots($"Pair\n{Library(pdk, corner)}{Sources}{Pair(pdk, "")}",
            "alter vp acmag=0.5\nalter vm acmag=-0.5\nac lin 1 10 10")[0];
        double expected = 20 * Math.Log10((plot["v(op)"][0] - plot["v(om)"][0]).Magnitude);
        SweepResults results = new Sweep(Amplifier(pdk), new() { Corners = [corner, "tt"], Figures = FigureGroups.Gain }).Run();

        Near.Equal(expected, results.Runs[0]["gain_db"].Value, 0, 0.003);
        Assert.True(Math.Abs(results.Runs[1]["gain_db"].Value - expected) > 0.02,
            "the corner should differ from the typical one");
    }

    [Theory]
    [InlineData("ff", "ff, res_ff, cap_mim, mimcap_ff")]
    [InlineData("sf", "sf, res_typical, cap_mim, mimcap_typical")]
    [InlineData("ss+res_ff", "ss, res_ff, cap_mim, mimcap_ss")]
    public void A_corner_moves_each_family_of_gf180_s_sections_that_has_it(string corner, string sections)
    {
        string passives = Library("gf180", "res_typical") + Library("gf180", "cap_mim") + Library("gf180", "mimcap_typical");

        Assert.EndsWith($"{sections}.",
            new Sweep(Amplifier("gf180", passives), new() { Corners = [corner] }).Description.Notes.Single());
    }

    [Fact]
    public void Process_statistics_that_a_corner_lacks_are_refused() =>
        Assert.Contains("no process statistics", Assert.Throws<InputException>(
        () => new Sweep(Amplifier("gf180"), new() { Corners = ["ss"], Samples = 2, Vary = VariationKinds.Process })).Message);
}
