using System.Text;
using Chopsim.Netlists;

namespace Chopsim.Tests.Netlists;

public class DialectTests
{
    internal const string Sample = """
        Sample: 5 µA at 27 °C
        .param gain=4 rload = 2.2k
        * a comment between continuation lines
        + cap = {gain * 2.5pF} ; and one after a value
        .func twice(x) {2*x}
        .global vdd
        .subckt stage in out params: r=1k k={twice(gain)}
        R1 in mid {r} tc=1m,2u
        .if (k > 6)
        E1 out 0 mid 0 {k}
        .else
        G1 out 0 mid 0 {k}
        .endif
        C1 mid vdd 'cap'
        .ends
        Vdd vdd gnd 3.3V $ the supply
        Vin V[9] 0 DC 1 AC 1 PULSE(0, 1, 1µ, 1n, 1n, {2*5u}, 20u)
        X1 V[9] out+ stage r=1MegOhm m=2
        Rl out+ 0 rload
        B1 y 0 v = v(out+) > 1 ? 5µ : -v(V[9])
        D1 y 0 diode
        .model diode d (is=1f n=1.1)
        .ic v(x1.mid)=0.5
        .op
        .ac dec 2 1 1k
        .end
        """;

    [Theory]
    [InlineData("10k", 1e4)]
    [InlineData("1MegOhm", 1e6)]
    [InlineData("1M", 1e-3)]
    [InlineData("10pF", 1e-11)]
    [InlineData("0.28\u00b5", 2.8e-7)]
    [InlineData("2\u03bcA", 2e-6)]
    [InlineData("-.5e-3k", -0.5)]
    [InlineData("4k7", 4700)]
    [InlineData("1A", 1)]
    [InlineData("3aF", 3e-18)]
    [InlineData("1kΩ", 1000)]
    public void Numbers_take_scale_factors_and_units(string text, double expected) =>
        Assert.Equal((true, expected), (SpiceNumber.TryParse(text, out double value), value));

    [Theory]
    [InlineData("")]
    [InlineData(".")]
    [InlineData("k")]
    [InlineData("1,5")]
    [InlineData("2Âµ")]
    [InlineData("1e999")]
    [InlineData("1.2.3")]
    public void Other_text_is_no_number(string text) => Assert.False(SpiceNumber.TryParse(text, out _));

    [Fact]
    public void Expressions_agree_with_ngspice()
    {
        string[] expressions =
        [
            "-2**2", "2^3^2", "2**-1", "7%4", "7\\2", "1+2*3-4/8", "1<2 && 2<=2 || 0", "!0+1", "a>1 ? a : 5",
            "int(-1.5)", "nint(2.5)",
            "floor(-1.5)+ceil(0.2)", "log(10)+ln(2)+log10(5)", "pow(-2,3)", "(-2)**3", "min(a,1)+max(a,3)",
            "sgn(-3)*sqrt(abs(-a))",
        ];
        string deck = "t\n.param a=2\n" + string.Concat(expressions.Select((text, i) => $"v{i} n{i} 0 {{{text}}}\n"));
        var peer = Ngspice.Plots(deck, "op")[0];
        foreach (var (i, element) in Deck.Parse(deck).Elements.Index())
            Near.Equal(peer[$"v(n{i})"][0], element.Value.Value, 1e-9, what: expressions[i]);
    }

    [Fact]
    public void Parameters_are_scoped_as_in_ngspice()
    {
        const string Text = """
            t
            .param w=7 twice=1
            .param twice=2
            .subckt leaf a w=1 l={w*twice} z=3
            .param z=4
            r1 a 0 {l}
            r2 a 0 {z}
            .ends
            .subckt seer a k=1
            r1 a 0 {nf*k}
            .ends
            .subckt own a m=1
            r1 a 0 10 m={m}
            .ends
            .subckt wrap a k=1
            x1 a own m=3
            .ends
            .subckt outer a w=5 nf=2
            x1 a leaf w={w*10} z={w}
            x2 a seer
            .ends
            x1 n1 leaf w=3 l={w+100}
            x2 n2 outer
            x3 n3 wrap m=4
            x4 n4 own m=4
            v1 n1 0 1
            v2 n2 0 1
            v3 n3 0 1
            v4 n4 0 1
            """;
        var peer = Ngspice.Plots(Text, "op")[0];
        var point = new Chopsim.Analyses.Simulator(Deck.Parse(Text)).OperatingPoint();
        foreach (string current in (string[])["i(v1)", "i(v2)", "i(v3)", "i(v4)"])
            Near.Equal(peer[current][0], point[current][0], 1e-9, what: current);
    }

    [Fact]
    public void The_sample_flattens()
    {
        Deck deck = Deck.Parse(Sample);
        Assert.Empty(deck.Warnings);
        Assert.Equal("""
            vdd vdd,0 3.3 x1
            vin v[9],0 1 x1 0,1,1E-06,1E-09,1E-09,1E-05,2E-05
            x1.r1 v[9],x1.mid 1000000 x2 [tc1, 0.001],[tc2, 2E-06]
            x1.e1 out+,0,x1.mid,0 8 x2
            x1.c1 x1.mid,vdd 1E-11 x2
            rl out+,0 2200 x1
            b1 y,0  x1
            d1 y,0  x1 diode
            """, Describe(deck));
    }

    [Fact]
    public void However_a_deck_is_saved_it_is_the_same()
    {
        using var folder = new ScratchFolder();
        Encoding[] encodings =
        [
            new UTF8Encoding(false), new UTF8Encoding(true), Encoding.Unicode, Encoding.BigEndianUnicode,
                new UnicodeEncoding(false, false),
            CodePagesEncodingProvider.Instance.GetEncoding(1252),
        ];
        string[] texts =
        [
            Sample, Sample.ReplaceLineEndings("\r\n"), Sample.ReplaceLineEndings("\r"), Sample.ReplaceLineEndings("  \n\n\t"),
            Sample.Replace(' ', '\t'), Sample.Replace(' ', '\u00a0'), Sample.ToUpperInvariant().Replace('\u039c', 'µ'),
                Sample + "\n\u001a",
        ];
        foreach (var (encoding, text) in encodings.SelectMany(encoding => texts.Select(text => (encoding, text))))
        {
            File.WriteAllBytes(folder.PathOf("deck.cir"), [.. encoding.GetPreamble(), .. encoding.GetBytes(text)]);
            Assert.Equal(Describe(Deck.Parse(Sample)), Describe(Deck.Load(folder.PathOf("deck.cir"))));
        }
    }

    [Fact]
    public void One_stray_byte_does_not_spoil_a_utf8_file()
    {
        byte[] bytes = [.. "2µ "u8, 0xB0, (byte)'C', (byte)' ', 0xE9, 0x80, (byte)'!'];
        Assert.Equal("2µ °C é€!", TextFile.Decode(bytes));
        using StreamReader reader = TextFile.Open(new MemoryStream(bytes));
        Assert.Equal("2µ °C é€!", reader.ReadToEnd());
    }

    [Fact]
    public void Includes_start_beside_the_including_file_in_any_letter_case()
    {
        using var folder = new ScratchFolder();
        folder.Write("my lib/Corners.lib",
            ".lib ff\n.param r=1\n.endl\n.LIB tt\n.lib 'Corners.lib' base\n.endl\n.lib base\n.inc r.inc\n.endl");
        folder.Write("my lib/r.inc", ".param r=5");
        string deck = folder.Write("deck.cir", "t\n.lib \"MY LIB\\corners.lib\" TT\n.include blocks.lib\nr1 a 0 {r*k}");
        var options = new DeckOptions { Files = new Dictionary<string, string> { ["blocks.lib"] = ".param k=3" } };
        Assert.Equal(15, Deck.Load(deck, options).Elements[0].Value);
    }

    [Fact]
    public void Edits_survive_later_changes_of_parameters()
    {
        Deck original =
            Deck.Parse("t\n.param r=1\nv1 a 0 1\nr1 a b {r}\nr2 b 0 {r+temper}\n.amplifier input=a+ , b- band=1,{max(r,2)}");
        Deck edited = original.Without(["V1"]).WithValue("r1", 9).WithLines("v1 c 0 {2*r}").WithNodes("r1", ["c", "b"])
            .WithParameters(new Dictionary<string, double> { ["R"] = 3 }).WithTemperature(50);
        Assert.Equal("r1 c,b 9 x1\nr2 b,0 53 x1\nv1 c,0 6 x1", Describe(edited));
        Assert.Equal("v1 a,0 1 x1\nr1 a,b 1 x1\nr2 b,0 28 x1", Describe(original));
        DeckCard card = Assert.Single(edited.Cards("amplifier"));
        Assert.Equal(["a+", "b-"], DeckCard.Split(card.Values["input"]));
        Assert.Equal([1.0, 3], DeckCard.Split(card.Values["band"]).Select(card.Evaluate));
    }

    [Fact]
    public void A_global_random_parameter_is_drawn_once_and_a_local_one_for_each_instance()
    {
        const int Count = 4000;
        Deck deck =
            Deck.Parse(".title t\n.param g=agauss(0,1,1)\n.subckt s\n.param own=gauss(10,0.3,3)\nv1 a 0 {g}\nv2 b 0 {own}\n"
            + $"v3 c 0 {{aunif(1,3)}}\n.ends\n{string.Concat(Enumerable.Range(0, Count).Select(i => $"x{i} s\n"))}");
        double[] Values(string name) =>
            [.. deck.Elements.Where(each => each.Name.EndsWith(name, StringComparison.Ordinal)).Select(each => each.Value.Value)];
        Assert.Single(Values("v1").Distinct());
        // Four standard errors.
        Near.Equal(10, Values("v2").Average(), 0, 4 / Math.Sqrt(Count));
        Near.Equal(1, Values("v2").Average(value => Math.Pow(value - 10, 2)), 4 * Math.Sqrt(2.0 / Count));
        Near.Equal(3, Values("v3").Average(value => Math.Pow(value - 1, 2)), 4 * Math.Sqrt(0.8 / Count));
    }

    [Theory]
    [InlineData("r1 a 0 10M", "10Meg")]
    [InlineData("r1 a 0 big\n.param big=2.2MOhm", "2.2Meg")]
    [InlineData("r1 out 0 1\n.ic v(otu)=1", "Did you mean 'out'?")]
    [InlineData(".param temp=85", "does not set the temperature")]
    [InlineData(".options defw=1u", "not implemented")]
    [InlineData(".options retlol=1e-4 method=gear itl4=100", "'reltol'")]
    [InlineData(".pz a 0 b 0 vol pz", ".pz analysis is not supported")]
    [InlineData("x1 s widht=2\n.subckt s width=1\n.ends", "'width'")]
    public void What_may_surprise_gets_a_warning(string lines, string expected) =>
        Assert.Contains(expected, Assert.Single(Deck.Parse($"t\n{lines}\nr9 a 0 1MEG\nr8 a 0 1m").Warnings));

    private static string Describe(Deck deck) => string.Join('\n', deck.Elements.Select(element =>
        ($"{element.Name} {string.Join(',', element.Nodes)} {element.Value} x{element.Multiplicity} {element.ModelName}"
            + string.Join(',', element.ShapeArguments) + string.Join(',', element.Parameters)).TrimEnd()));
}
