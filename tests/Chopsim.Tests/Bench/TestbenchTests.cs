using Chopsim.Amplifiers.Bench;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Tests.Bench;

public class TestbenchTests
{
    private const string Amplifier = """
        Rina a 0 1meg
        Rinb b 0 1meg
        Eamp op om a b 10
        Vref om 0 0
        Vdd vdd 0 2
        Rload vdd 0 1meg
        """;

    private static Deck With(string lines, string card = "input=a,b output=op,om supply=vdd") =>
        Deck.Parse($"title\n.amplifier {card}\n{Amplifier}\n{lines}\n", name: "amp.cir");

    [Theory]
    [InlineData("Va a 0 0.61\nVb 0 b -0.59", "va vb", 0.6)]
    [InlineData("Vd a b sin(0 1m 7)\nVc b 0 0.4", "vc vd", 0.4)]
    [InlineData("Vin in 0 sin(2m 1m 7)\nRterm in 0 50\nVc c 0 0.5\nEp a c in 0 0.5\nEm b c in 0 -0.5", "em ep rterm vc vin", 0.5)]
    [InlineData("Vin in 0 sin(0 1m 7)\nBp a 0 v=v(vdd)/4+v(in)\nBm b 0 v=v(vdd)/4-v(in)", "bm bp vin", 0.5)]
    [InlineData("Vd a b 10m\nRa a vdd 1meg\nRb b vdd 1meg", "vd", 1.0)]
    [InlineData("Vos a p 1m\nVp p 0 0.3\nVm b 0 0.301", "vm vos vp", 0.301)]
    [InlineData("Vp p 0 0.7\nVm m 0 0.7\nRp p a 1k\nRm m b 1k", "rm rp vm vp", 0.7 / 1.001)]
    [InlineData("Vp p 0 0\nVm m 0 0\nCp p a 1u\nCm m b 1u\nRa a vdd 1meg\nRb b vdd 1meg", "cm cp vm vp", 1.0)]
    [InlineData("Vp p 0 0.7\nVm m 0 0.7\nRp p q 1k\nRq q a 1k\nCq q a 1n\nVsense m n 0\nRm n b 1k",
        "cq rm rp rq vm vp vsense", (0.7 / 1.002 + 0.7 / 1.001) / 2)]
    [InlineData(".subckt gen p m\nV1 p 0 0.2\nV2 m 0 0.2\n.ends\nXgen a b gen", "xgen.v1 xgen.v2", 0.2)]
    public void ReplacesTheDriversAndKeepsTheirCommonMode(string drivers, string replaced, double level)
    {
        var bench = new Testbench(With(drivers));

        Assert.Equal(replaced.Split(' '), bench.ReplacedElements.Order());
        var simulator = new Simulator(bench.Drive(new Stimulus { Differential = "dc 0.1" }));
        Assert.Empty(simulator.Clocks);
        var point = simulator.OperatingPoint();
        Near.Equal(level + 0.05, point["v(a)"][0], 1e-6);
        Near.Equal(level - 0.05, point["v(b)"][0], 1e-6);
    }

    [Fact]
    public void KeepsABiasNetworkAndASourceInsideTheAmplifier()
    {
        var bench = new Testbench(With("Vbias c 0 1\nRa a c 1g\nRb b c 1g\nVos a inner 1m\nEbuf x 0 inner 0 1"));

        Assert.Empty(bench.ReplacedElements);
        Near.Equal(1 / 1001.0, bench.CommonModeLevel(), 1e-6);
        Assert.Contains("--common-mode", Assert.Single(bench.Warnings));
    }

    [Theory]
    [InlineData("Ebuffer fast 0 a 0 2")]
    [InlineData("Bbuffer fast 0 v=0.01*v(op)")]
    public void KeepsABufferThatFeedsBackToAnInput(string buffer) =>
        Assert.Empty(new Testbench(With($"{buffer}\nRslow fast slow 1k\nCslow slow 0 1n\nCbank slow a 1p")).ReplacedElements);

    [Theory]
    [InlineData("Va a 0 0\n.pss fund=2.5k", 2500)]
    [InlineData("Va a 0 0\n.pss fund=3k", 5000)]
    [InlineData("Va a 0 sin(0 1m 100)\n.pss fund=100", 5000)]
    public void TakesTheDecksFundamentalWhereItIsTheClocks(string lines, double fundamental)
    {
        var bench = new Testbench(With($"Vck ck 0 pulse(0 1 0 1n 1n 100u 200u)\nVb b 0 0\n{lines}"));

        Near.Equal(fundamental, bench.Solve(bench.Drive()).Fundamental, 1e-9);
    }

    [Fact]
    public void SaysWhenItLeavesOutSeriesElements() =>
        Assert.Contains("name p,m as the input",
            Assert.Single(new Testbench(With("Vp p 0 0\nVm m 0 0\nRp p a 1k\nRm m b 1k")).Warnings));

    [Fact]
    public void ASingleEndedInputKeepsItsBias()
    {
        var bench = new Testbench(With("Vin a 0 dc 0.8 ac 1", "input=A,gnd output=op"));

        Near.Equal(0.9, new Simulator(bench.Drive(new Stimulus { Differential = "0.1" })).OperatingPoint()["v(a)"][0], 1e-9);
    }

    [Fact]
    public void ItsOwnNamesAvoidTheDecks()
    {
        var bench = new Testbench(With("Vbench_cm bench_cm 0 3\nVa a 0 1\nVb b 0 1"));

        var point = new Simulator(bench.Drive()).OperatingPoint();
        Near.Equal(3, point["v(bench_cm)"][0], 1e-9);
        Near.Equal(1, point["v(a)"][0], 1e-9);
    }

    [Theory]
    [InlineData("input=a,b", "amp.cir:2: The .amplifier card names no output")]
    [InlineData("input=a,b output=opp,om", "amp.cir:2: .amplifier output=opp,om: The deck has no node 'opp'. Did you mean 'op'?")]
    [InlineData("input=a,a output=op", "Both nodes are 'a'")]
    [InlineData("input=a b output=op", "'b' is neither")]
    [InlineData("input=va output=op", "'va' is an element, not a node")]
    [InlineData("input=a,b output=op suply=vdd", "Did you mean 'supply'?")]
    [InlineData("input=a,b output=op supply=a", "the source on it is 'va'")]
    [InlineData("input=a,b output=op band=0,100", "cannot start at 0")]
    [InlineData("input=a,b output=op band=100", "LOW,HIGH")]
    [InlineData("input=a,b output=op electrode=dri", "Did you mean 'dry'?")]
    [InlineData("input=a,b output=op imbalance=20", "fraction")]
    [InlineData("input=vdd,b output=op supply=vdd", "also named as a supply")]
    [InlineData("input=a,b output=op\nFsense x 0 va 1\nRx x 0 1", "'fsense' senses its current")]
    [InlineData("input=a,b output=op\n.amplifier input=b output=om", "input of two channels")]
    [InlineData("input=a output=op\n.amplifier input=b output=om band=1,2", "amp.cir:3: A further .amplifier card")]
    public void ExplainsABadCard(string card, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => new Testbench(With("Va a 0 0\nVb b 0 0", card))).Message);

    [Fact]
    public void CardValuesMayBeExpressionsAndOverridesWin()
    {
        Deck deck = With(".param top=1k", "input=a,b output=op band=0.5,{min(top, 200)} imbalance=5% electrode=100,1meg,10n");

        AmplifierSetup setup = AmplifierSetup.Read(deck, new Dictionary<string, string> { ["output"] = "OP, om" });

        Assert.Equal((0.5, 200), setup.Band);
        Assert.Equal(0.05, setup.ElectrodeImbalance);
        Near.Equal(100 + 1e6 / new System.Numerics.Complex(1, 1), setup.Electrode.Impedance(100 / (2 * Math.PI)), 1e-12);
        Assert.Equal(["op", "om"], setup.Channels[0].Output);
    }
}
