using System.Text.RegularExpressions;
using Chopsim.Netlists;

namespace Chopsim.Tests.Netlists;

public partial class LibraryTests
{
    private const string Gf180 = """
        .include /foss/pdks/gf180mcuD/libs.tech/ngspice/design.ngspice
        .lib /foss/pdks/gf180mcuD/libs.tech/ngspice/sm141064.ngspice typical
        """;

    private static DeckOptions Pdk => new() { PdkRoot = Folders.Shared("pdk") };

    [Theory]
    [InlineData("ccia_top_level", 125)]
    [InlineData("ccia_basic_experiment", 24)]
    [InlineData("chopper_tb", 16)]
    [InlineData("tgate_tb", 2)]
    public void Xschem_exports_load_with_only_the_notes_on_their_pdk_paths(string name, int transistors)
    {
        Deck deck = Deck.Load(Folders.Shared($"decks/hall-sensor/{name}.spice"), Pdk);
        Assert.Equal(transistors, deck.Elements.Count(element => element.Kind == 'm'));
        Assert.Equal(2, deck.Warnings.Count);
        Assert.All(deck.Warnings, warning => Assert.Contains("does not exist here; using", warning));
    }

    [Theory]
    [InlineData("/foss/pdks/sky130A/libs.tech/ngspice/sky130.lib.spice", "sky130A/libs.tech/ngspice/sky130.lib.spice")]
    [InlineData("/foss/pdks/sky130A/libs.tech/combined/sky130.lib.spice", "combined_models/sky130.lib.spice")]
    [InlineData("$NO_SUCH_ROOT/sky130B/libs.tech/combined/continuous/sky130.lib.spice", "continuous/sky130.lib.spice")]
    public void Sky130_is_found_by_the_end_of_its_path_and_scaled(string written, string found)
    {
        Deck deck =
            Deck.Parse($"t\n.lib {written} tt\nX1 d g 0 0 sky130_fd_pr__nfet_01v8 W=10 L=0.5 nf=2 ad='W*0.29' mult=1 m=3", Pdk);
        Assert.EndsWith($"{found}'.", Assert.Single(deck.Warnings));
        DeckElement transistor = Assert.Single(deck.Elements);
        Assert.Equal(3, transistor.Multiplicity);
        Near.Equal(10e-6, transistor.Parameters["w"], 1e-14);
    }

    [Fact]
    public void A_file_of_the_same_name_in_another_process_is_refused()
    {
        var error = Assert.Throws<InputException>(() => Deck.Parse("t\n.include /pdks/sky130A/design.ngspice", Pdk));
        Assert.Contains("another process", error.Message);
    }

    [Fact]
    public void Bins_are_those_that_ngspice_chooses_on_their_edges_too()
    {
        string pdk = Folders.Shared("pdk");
        string[] lengths = ["0.28u", "0.5u", "1.2u", "10u"], widths = ["0.22u", "0.5u", "1.2u", "10u", "20u nf=2", "30u nf=2"];
        Compare($".include {pdk}/gf180mcu/design.ngspice\n.lib {pdk}/gf180mcu/sm141064.ngspice typical", "nfet_03v3");
        (lengths, widths) = (["0.15", "0.5", "1", "8"], ["0.42", "1", "5", "14 nf=2"]);
        Compare($".lib {pdk}/sky130/sky130_fd_pr/combined_models/continuous/sky130.lib.spice tt", "sky130_fd_pr__nfet_01v8");

        void Compare(string library, string device)
        {
            var lines = lengths.SelectMany(l => widths.Select(w => $"l={l} w={w}"))
                .Select((size, i) => $"x{i} d d 0 0 {device} {size}");
            string text = $"bins\n{library}\nv1 d 0 1\n{string.Join('\n', lines)}\n";
            using var folder = new ScratchFolder();
            string listing = Ngspice.Run(folder, $"{text}.control\nop\nshow m : model\n.endc\n.end\n");
            Deck deck = Deck.Parse(text);
            var devices = Row(listing, "device").Select(name => InstanceNumber().Match(name).Groups[1].Value);
            var chosen = devices.Zip(Row(listing, "model").Where(name => name[0] != '?')).ToDictionary();
            Assert.Equal(deck.Elements.Count - 1, chosen.Count);
            foreach (DeckElement element in deck.Elements.Skip(1))
                Assert.EndsWith(element.ModelName, chosen[element.Name.Split('.')[0]]);
        }

        static IEnumerable<string> Row(string listing, string label) => listing.Split('\n')
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(words => words.FirstOrDefault() == label)
            .SelectMany(words => words.Skip(1));
    }

    [Fact]
    public void Instances_share_a_model_and_mismatch_follows_the_seed_and_name_alone()
    {
        const string Pair = "x1 d g 0 0 nfet_03v3 w=2u l=1u\nx2 d g 0 0 nfet_03v3 w=2u l=1u";
        Deck deck = Deck.Parse($"t\n{Gf180}\n.param sw_stat_mismatch=1\n{Pair}", Pdk with { Seed = 3 });
        Deck longer = Deck.Parse($"t\n{Gf180}\n.param sw_stat_mismatch=1\nx0 d g 0 0 nfet_03v3\n{Pair}", Pdk with { Seed = 3 });
        Assert.Same(deck.Flat.Elements[0].Model, deck.Flat.Elements[1].Model);
        Assert.NotEqual(Shift(deck, 0), Shift(deck, 1));
        Assert.Equal(Shift(deck, 1), Shift(longer, 2));
        Assert.NotEqual(Shift(deck, 1), Shift(deck.WithSeed(4), 1));

        static double Shift(Deck deck, int index) => deck.Elements[index].Parameters["delvto"];
    }

    [Theory]
    [InlineData("gf180mcu/sm141064.ngspice", "typical res_typical mimcap_typical moscap_typical bjt_typical diode_typical", "1u")]
    [InlineData("sky130/sky130_fd_pr/combined_models/continuous/sky130.lib.spice", "tt", "1")]
    public void Every_subcircuit_of_a_library_flattens(string library, string sections, string size)
    {
        string path = Folders.Shared($"pdk/{library}");
        string text =
            $"t\n.include {Folders.Shared("pdk/gf180mcu/design.ngspice")}\n.param l={size} w={size} lr={size} wr={size}\n"
            + string.Concat(sections.Split(' ').Select(section => $".lib {path} {section}\n"));
        var subcircuits = Chopsim.Netlists.Syntax.DeckSyntax.Parse(text, new(), "t", "", titled: true).Top.Subcircuits;
        Deck deck = Deck.Parse(text);
        Assert.True(subcircuits.Count > 40);
        var faults = subcircuits.Select(pair => Record.Exception(() => Assert.NotEmpty(
            deck.WithLines($"x1 {string.Join(' ', pair.Value[0].Ports)} {pair.Key} l={size} w={size}").Elements))?.Message);
        string report = string.Join('\n', faults.Where(fault => fault?.Contains("has no bin") == false));
        Assert.True(report.Length == 0, report);
    }

    [GeneratedRegex(@"^m\.(x\d+)\.")]
    private static partial Regex InstanceNumber();
}
