using static Chopsim.Tests.Models.Libraries;

namespace Chopsim.Tests.Models;

/// <summary>Diodes and bipolar transistors against ngspice.</summary>
public class JunctionPeerTests
{
    internal const string Cards = """
        .model plain d
        .model full d is=2e-15 rs=3 n=1.1 cjo=2p vj=0.7 m=0.4 tt=1n bv=5 ibv=1e-5 kf=1e-14 af=1.2 ikf=10m trs=1m tcv=1m tnom=20
        .model walls d level=3 is=1e-6 jsw=1e-11 ns=1.3 isr=1e-4 nr=2 cj=1m cjsw=1e-10 php=0.8 tm1=1m
        .model bare npn
        .model rich npn is=1e-16 bf=80 br=2 vaf=40 var=8 ikf=3m ikr=1m ise=1e-14 isc=1e-14 rb=50 re=2 rc=20 xtb=1.5 iss=1e-17
        + cje=50f cjc=30f xcjc=0.6 cjs=40f mjs=0.3 tf=20p xtf=2 vtf=2 itf=5m tr=1n kf=1e-13 af=1.3
        .model lateral pnp is=1e-16 bf=20 vaf=20 ikf=0.1m nkf=0.7 rb=100 cje=20f cjc=30f cjs=60f mjs=0.4 tf=1n tlev=1 xtb=2m
        .model crowded npn is=1e-13 rb=500 rbm=50 irb=1u ikf=1m tf=10p ptf=30
        .model modulated npn is=1e-13 rb=500 rbm=50 ikf=1m vaf=10

        """;

    [Fact]
    public void Invented_diodes() => Diodes(Cards,
        Sweep('d', "plain", -3), Sweep('d', "full", -5.05), Sweep('d', "walls area=1e-10 pj=4e-5 dtemp=10", -3));

    [Fact]
    public void Gf180_diodes() => Diodes(Gf180("typical", "diode_typical"),
        [.. ((string[])["nd2ps_03v3", "pd2nw_03v3", "nd2ps_06v0", "pd2nw_06v0", "nw2ps_03v3", "pw2dw", "dw2ps"])
            .Select(name => Sweep('d', $"diode_{name} area=1n pj=130u", -8)), Sweep('d', "sc_diode area=10p pj=20u", -17)]);

    /// <summary>
    /// ngspice scales a diode's area anew at every analysis, so scaling is switched off; and it cannot resolve a current
    /// through the cards' 1e-10 Ω, so that is raised.
    /// </summary>
    [Fact]
    public void Sky130_diodes() => Diodes($".option scale=1\n{Sky130()}.option scale=1",
        [.. ((string[])["pw2nd_05v5", "pd2nw_05v5", "pw2nd_11v0", "pd2nw_11v0"])
            .Select(name => Sweep('x', $"sky130_fd_pr__diode_{name} area=10 perim=13 rs_int=10", -11.7))]);

    [Fact]
    public void Invented_bipolars() => Bipolars(Cards,
        Biases('q', "bare dtemp=10", 1, 3), Biases('q', "rich m=2", 1, 4), Biases('q', "lateral", -1, 4));

    [Fact]
    public void Gf180_bipolars() => Bipolars(Gf180("typical", "bjt_typical"),
        Biases('x', "pnp_10p00x00p42", -1, 3), Biases('x', "pnp_05p00x05p00", -1, 3),
        Biases('x', "npn_10p00x10p00", 1, 4), Biases('x', "npn_00p54x02p00", 1, 4));

    [Fact]
    public void Sky130_bipolars() => Bipolars(Sky130(),
        Biases('x', "sky130_fd_pr__pnp_05v5_W0p68L0p68", -1, 3), Biases('x', "sky130_fd_pr__pnp_05v5_W3p40L3p40", -1, 3),
        Biases('x', "sky130_fd_pr__npn_05v5_W1p00L1p00", 1, 4), Biases('x', "sky130_fd_pr__npn_05v5_W1p00L2p00", 1, 4));

    internal static IEnumerable<Specimen> Sweep(char letter, string rest, double deepest) =>
        ((double[])[deepest, -2, -0.3, 0.2, 0.45, 0.6, 0.75]).Select(volts => new Specimen(letter, rest, volts, 0));

    /// <summary>Cut-off, forward active at three currents, saturation and reverse active.</summary>
    internal static IEnumerable<Specimen> Biases(char letter, string rest, int polarity, int pins) =>
        ((double[][])[[2, -0.5, 0, -1], [1.5, 0.5, 0, 0], [0.65, 0.65, 0, -1],
            [3, 0.75, 0, 0], [0.1, 0.7, 0, 0], [0, 0.6, 1, -0.5]])
            .Select(volts => new Specimen(letter, rest, [.. volts[..pins].Select(v => polarity * v)]));

    private static void Diodes(string header, params IEnumerable<Specimen>[] specimens) =>
        new Agreement
        {
            Observe = ["id", "gd", "cd"],
            // ngspice scales the series resistance's noise by the area twice, so it is a reference only where that is idle.
            ComparesNoise = (specimen, peer, hertz) =>
                !specimen.Rest.Contains("area") || (hertz == 1 && Math.Abs(peer.Current[0]) < 1e-7),
        }.Compare(header, [-20, 27, 85], specimens.SelectMany(group => group)).Verify();

    // ngspice's small-signal model leaves out the slopes of the base resistance, and those of the excess phase by Vbc.
    // The invented cards have neither, and the foundries' are compared where neither matters.
    // Excess phase, which SKY130's NPNs have, is first order here and so is compared below 1 GHz.
    private static bool SmallSignalIsSound(Specimen specimen, Reading peer, double hertz) => specimen.Letter == 'q'
        || ((hertz < 1e9 || !specimen.Rest.Contains("sky130_fd_pr__npn"))
            && Math.Abs(peer.Observed["ib"]) / peer.Observed["gx"] < 2e-4
                && Math.Abs(specimen.Volts[0]) >= Math.Abs(specimen.Volts[1]));

    private static void Bipolars(string header, params IEnumerable<Specimen>[] specimens) =>
        new Agreement
        {
            Observe = ["ic", "ib", "gm", "gpi", "gmu", "go", "gx", "cpi", "cmu"],
            ComparesAdmittance = SmallSignalIsSound,
            ComparesNoise = SmallSignalIsSound,
        }
            .Compare(header, [-20, 27, 85], specimens.SelectMany(group => group)).Verify();
}
