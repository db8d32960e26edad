using Chopsim.Analyses;
using Chopsim.Netlists;
using static Chopsim.Tests.Models.Libraries;

namespace Chopsim.Tests.Models;

/// <summary>The models under the real analyses, from a cold start, against ngspice.</summary>
public class BiasedCircuitTests
{
    private const string BandGap = """
        vdd vdd 0 3.3 ac 1
        i1 vdd a 10u
        i2 vdd out 10u
        x1 0 0 a pnp_05p00x05p00
        r1 out b 5k
        x2 0 0 b pnp_05p00x05p00 m=8
        r2 vdd c 100
        d1 c out2 clamp
        r3 out2 out 1meg
        .model clamp d is=1e-15 rs=1
        """;

    private const string Zener = """
        vdd vdd 0 40 ac 1
        r1 vdd out 1k
        d1 a out zener
        d2 a 0 zener
        .model zener d bv=5.1 ibv=1m cjo=10p
        """;

    [Fact]
    public void Bipolar_pair() => Check(Gf180("typical", "bjt_typical") + BandGap);

    [Fact]
    public void Diodes_far_from_their_solution() => Check(Zener);

    [Fact]
    public void Sky130_stage() =>
        Check(Sky130() + Stage("x", "sky130_fd_pr__pfet_01v8 w=120 l=3 nf=12", "sky130_fd_pr__nfet_01v8 w=5 l=5"));

    [Fact]
    public void Stage_with_gate_leakage() => Check(Ptm("32nm_HP.pm") + Stage("m", "pmos w=20u l=0.5u", "nmos w=4u l=1u"));

    private static string Stage(string letter, string pmos, string nmos) => $"""
        vdd vdd 0 1 ac 1
        i1 bias 0 0.5u
        {letter}1 bias bias vdd vdd {pmos}
        {letter}2 out bias vdd vdd {pmos}
        {letter}3 out out 0 0 {nmos}
        """;

    private static void Check(string lines)
    {
        string circuit = $"title\n{lines}\n.options gmin=1e-18 reltol=1e-6\n";
        var peer = Ngspice.Plots(circuit, "op", "noise v(out) vdd dec 1 1 1meg\nsetplot previous");
        var simulator = new Simulator(Deck.Parse(circuit));
        Near.Equal(peer[0]["v(out)"][0], simulator.OperatingPoint()["v(out)"][0], 1e-4);
        var noise = simulator.Noise("v(out)", "vdd", [.. peer[1]["frequency"].Select(hertz => hertz.Real)]);
        for (int i = 0; i < noise["frequency"].Count; i++)
        {
            foreach (string name in (string[])["onoise_spectrum", "inoise_spectrum"])
                Near.Equal(peer[1][name][i], noise[name][i], 1e-2, what: $"{name} at point {i}");
        }
    }
}
