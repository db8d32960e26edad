using System.Text.RegularExpressions;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Amplifiers.Design.Sizing;
using Chopsim.Netlists;

namespace Chopsim.Tests.Catalog;

public class ChopsimOnlyTests
{
    // One has a continued card, one has two cards, and one has an expression on its card.
    [Theory, InlineData("negative-capacitance-ccia"), InlineData("multichannel-ccia"), InlineData("squeezed-inverter-ccia")]
    public void Ngspice_runs_a_written_deck_without_its_periodic_cards_and_the_bench_still_reads_it(string name)
    {
        string pdk = Folders.Shared("pdk"), written = CommandLine.Run("new", name, "--process", "gf180mcu", "--pdk", pdk).Output;

        string circuit = Regex.Replace(written, @"(?m)^\.(pss|pac|pnoise|end)\b.*\n", "");

        Assert.Contains("v(cm)", Ngspice.Plots(circuit, "tran 1n 10n uic")[0].Keys);
        Deck builtIn = BuiltInAmplifier.Get(name).OnProcess("gf180mcu").Load(new DeckOptions { PdkRoot = pdk });
        Assert.Equivalent(AmplifierSetup.Read(builtIn), AmplifierSetup.Read(Deck.Parse(written)), strict: true);
    }

    [Fact]
    public void Sizing_edits_the_card_inside_the_block()
    {
        const string Text = "t\n.subckt chopsim_only\n.amplifier input=a band=1,9\n.ends\n.param x=1\n";
        Assert.Equal(Text.Replace("1,9", "2,30").Replace("x=1", "x=2"), DeckEditor.SetParameters(
            DeckEditor.SetCard(Text, new Dictionary<string, string> { ["band"] = "2,30" }, add: false),
            new Dictionary<string, string> { ["x"] = "2" }));
    }
}
