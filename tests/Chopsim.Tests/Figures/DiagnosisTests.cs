using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Amplifiers.Figures;
using Chopsim.Netlists;

namespace Chopsim.Tests.Figures;

/// <summary>The bench says why a circuit is plainly not working, and says nothing of one that works.</summary>
public class DiagnosisTests
{
    /// <summary>A PMOS pair behind coupling capacitors, whose gates are biased apart from the input.</summary>
    private static string Pair(double gate = 1.5, string load = "100k") => $"""
        .include {Folders.Shared("pdk/gf180mcu/design.ngspice")}
        .lib {Folders.Shared("pdk/gf180mcu/sm141064.ngspice")} typical
        Vdd vdd 0 3.3
        Vgate bias 0 {gate}
        Va a 0 0
        Vb b 0 0
        Ca a ga 1n
        Cb b gb 1n
        Ra ga bias 1g
        Rb gb bias 1g
        Rtail vdd tail 50k
        Xa om ga tail vdd pfet_03v3 w=100u l=1u
        Xb op gb tail vdd pfet_03v3 w=100u l=1u
        Rp op 0 {load}
        Rm om 0 {load}
        .amplifier input=a,b output=op,om supply=vdd
        """;

    private static string Faults(string circuit) =>
        string.Join('\n', Datasheet.Measure(Deck.Parse($"title\n{circuit}\n"), new() { Groups = FigureGroups.Gain }).Faults);

    [Fact]
    public void A_working_pair_has_no_fault() => Assert.Equal("", Faults(Pair()));

    [Fact]
    public void Input_devices_that_are_off_are_named_with_their_bias()
    {
        string faults = Faults(Pair(gate: 3.2));

        Assert.Contains("input devices are off (xa.m0, xb.m0)", faults);
        Assert.Contains("rests at 3.2 V", faults);
    }

    [Fact]
    public void An_output_on_a_rail_is_named_with_or_without_a_named_supply()
    {
        string stage = Pair().Split("Vgate")[0]
            + "Va a 0 2\nX1 op a 0 0 nfet_03v3 w=100u l=1u\nR1 vdd op 1meg\n.amplifier input=a output=op";

        Assert.All([stage, stage + " supply=vdd"], deck => Assert.Matches("op rests at .*, against the 0 V rail", Faults(deck)));
        Assert.DoesNotContain("devices are off", Faults(stage));
    }

    [Fact]
    public void A_gain_under_one_heads_the_datasheet()
    {
        using var folder = new ScratchFolder();
        var outcome =
            CommandLine.Run("datasheet", folder.Write("weak.cir", $"title\n{Pair(load: "4.5k")}\n"), "--figures", "gain");

        Assert.Matches(@"NOT WORKING\.\s+The gain is only 0\.\d+ V/V", outcome.Output);
    }

    [Theory]
    [InlineData("R1 a op 1meg\nR2 op 0 1k", "")]
    [InlineData("Vck ck 0 pulse(0 1 0 1n 1n 50u 100u)\nS1 a op ck 0 sw\n.model sw sw vt=0.5 ron=1k\nR2 op 0 1k", "")]
    [InlineData("Vdd vdd 0 1\nR1 vdd 0 1k\nE1 op 0 a 0 1", "supply=vdd")]
    public void A_passive_network_and_a_buffer_have_no_fault(string circuit, string supply) =>
        Assert.Equal("", Faults($"Va a 0 0\n{circuit}\n.amplifier input=a output=op {supply}"));

    [Fact]
    public void A_slow_servo_is_not_taken_for_a_state_that_the_tone_moves() => Assert.Equal(-100,
        Datasheet.Measure(BuiltInAmplifier.Get("compact-ccia").Load(), new() { Groups = FigureGroups.Distortion })
            [FigureTable.Thd].Most);

    [Fact]
    public void No_built_in_amplifier_has_a_fault() => Assert.All(BuiltInAmplifier.All, amplifier =>
        Assert.Empty(Datasheet.Measure(amplifier.Load(), new() { Groups = FigureGroups.Gain }).Faults));
}
