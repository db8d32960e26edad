using static Chopsim.Tests.Models.Libraries;

namespace Chopsim.Tests.Models;

/// <summary>BSIM4 against ngspice on the foundries' cards.</summary>
public class Bsim4PeerTests
{
    private static readonly string[] Quantities =
    [
        "id", "ibd", "gm", "gds", "gmbs", "vth", "vds", "vdsat", "cgg", "cgd", "cdd",
        "cdg", "cbg", "capbd", "capbs", "qg", "qb", "qd",
        "nf", "m",
    ];

    private static readonly string[] Gf180Sizes =
    [
        "w=0.22u l=0.28u",
        "w=10u l=0.28u ad=4.4p as=4.4p pd=20.88u ps=20.88u nrd=0.018 nrs=0.018",
        "w=2u l=4u ad=0.58p as=0.58p pd=4.58u ps=4.58u",
        "w=120u l=3u nf=12 ad=10.8p as=12.6p pd=122u ps=142u nrd=0.0015 nrs=0.0015 m=3",
        "w=1u l=20u ad=0.4p as=0.3p pd=2.8u ps=0.5u sa=0.5u sb=1u",
    ];

    [Theory]
    [InlineData("typical", -20, 27, 85)]
    [InlineData("ff", -20)]
    [InlineData("ss", 85)]
    [InlineData("fs", 85)]
    [InlineData("sf", -20)]
    public void Gf180_core_transistors(string corner, params int[] celsius) => Check(Gf180(corner), [.. celsius],
        Mosfets('x', "nfet_03v3", 3.3, 12, Gf180Sizes), Mosfets('x', "pfet_03v3", -3.3, 12, Gf180Sizes));

    [Fact]
    public void Gf180_mismatch_parameters() => Check(Gf180("typical"), [27],
        Mosfets('m', "nfet_03v3", 3.3, 12, "w=2u l=1u delvto=0.03 mulu0=0.9"),
        Mosfets('m', "pfet_03v3", -3.3, 12, "w=2u l=1u delvto=0.03 mulu0=1.1"));

    [Fact]
    public void Gf180_high_voltage_transistors()
    {
        string[] sizes = ["w=1u l=0.7u", "w=20u l=2u nf=4 ad=4.4p as=6.6p pd=22u ps=33u nrd=0.01 nrs=0.01"];
        Check(Gf180("typical"), [-20, 85],
            Mosfets('x', "nfet_05v0", 5, 6, sizes), Mosfets('x', "pfet_05v0", -5, 6, sizes),
            Mosfets('x', "nfet_06v0", 6, 12, sizes), Mosfets('x', "pfet_06v0", -6, 12, sizes),
            Mosfets('x', "nfet_06v0_nvt", 6, 12, "w=10u l=1.8u", "w=2u l=10u nf=2"));
    }

    [Fact]
    public void Sky130_combined_transistors() => Check(Sky130(), [-20, 85], [.. Sky130Transistors(8),
        Mosfets('x', "sky130_fd_pr__nfet_05v0_nvt", 5, 8, "w=10 l=2"),
        Mosfets('x', "sky130_fd_pr__nfet_03v3_nvt", 3.3, 8, "w=10 l=0.5"),
        Mosfets('x', "sky130_fd_pr__nfet_g5v0d16v0", 5, 8, "w=20 l=0.7"),
        Mosfets('x', "sky130_fd_pr__pfet_g5v0d16v0", -5, 8, "w=20 l=0.66")]);

    /// <summary>This library is slow to load in ngspice, so its other devices share the run.</summary>
    [Fact]
    public void Sky130_classic_devices() => Check(Sky130Classic, [60],
    [
        .. Sky130Transistors(4),
        [
            new Specimen('x', "sky130_fd_pr__res_high_po w=1 l=50", 1.2, 0.5, 0),
            new Specimen('x', "sky130_fd_pr__res_high_po_0p69 l=20", 1.2, 0.5, 0),
            new Specimen('x', "sky130_fd_pr__res_xhigh_po_0p35 l=20", 1.2, 0.5, 0),
            new Specimen('x', "sky130_fd_pr__cap_mim_m3_1 w=10 l=20", 1, 0),
            new Specimen('x', "sky130_fd_pr__pnp_05v5_W3p40L3p40", -1, -0.55, 0),
        ],
    ]);

    [Theory]
    [InlineData("65nm_bulk.pm", 1.1, "65n")]
    [InlineData("32nm_HP.pm", 0.9, "32n")]
    [InlineData("22nm_HP.pm", 0.8, "22n")]
    public void Ptm_transistors_with_gate_leakage(string file, double supply, string length)
    {
        string[] sizes = [$"w=1u l={length}", "w=40u l=1u nf=4 ad=4p as=6p pd=41u ps=62u nrd=0.01 nrs=0.01 m=2"];
        new Agreement { Observe = [.. Quantities, "igs", "igd", "igb", "igcs", "igcd"], InexactBodySlopes = true }
            .Compare(Ptm(file), [-20, 85],
                [.. Mosfets('m', "nmos", supply, 12, sizes), .. Mosfets('m', "pmos", -supply, 12, sizes)])
            .Verify();
    }

    [Theory]
    [MemberData(nameof(Variants.Versions), MemberType = typeof(Variants))]
    public void Selectors_and_defaults(string version) => new Agreement
    {
        Observe = Quantities,
        InexactBodySlopes = true,
        // Before version 4.8, ngspice's slopes for igcmod=2 are not those of its currents.
        ComparesAdmittance = (specimen, _, _) => version == "4.8" || !Variants.Card(specimen).Contains("igcmod=2"),
        // In version 4.5, tnoimod=1 without a series resistance shows the noise of ngspice's 1 mΩ stand-in at 1 GHz.
        // With rgatemod=2 its electrode's noise is not that of the electrode's share of the resistance.
        ComparesNoise = (specimen, peer, hertz) => NoiseIsSound(specimen, peer, hertz)
            && !(version == "4.5" && hertz > 1e6 && Variants.Card(specimen) == "tnoimod=1")
            && !(hertz > 1 && Variants.Card(specimen).Contains("rgatemod=2")),
    }.Compare(Variants.Cards(version), [70], Variants.Specimens(4)).Verify();

    /// <summary>SKY130's subcircuits have no mulu0, so only the threshold is a fair comparison.</summary>
    [Fact]
    public void Sky130_stress_moves_the_threshold()
    {
        Specimen[] specimens = [.. ((string[])["", "sa=0.3 sb=0.9 sd=0.4"]).Select(distances =>
            new Specimen('x', $"sky130_fd_pr__nfet_01v8 w=4 l=0.15 nf=2 {distances}", 0.5, 0.3, 0, -0.5))];
        double[] Thresholds(Reading[] readings) => [.. readings.Select(reading => reading.Observed["vth"])];
        double[] peer = Thresholds(CurveTracer.MeasureInNgspice(Sky130(), [27], specimens, ["vth"])[0]);
        double[] own = Thresholds(CurveTracer.Measure(Sky130(), 27, specimens));
        Assert.True(Math.Abs(peer[1] - peer[0]) > 1e-3);
        Near.Equal(peer[1] - peer[0], own[1] - own[0], 1e-3);
    }

    /// <summary>ngspice drops the effect on mobility, so it is handed the manual's factor as mulu0.</summary>
    [Fact]
    public void Stress()
    {
        const string Card =
            "level=54 version=4.5 ku0=-2e-8 kvth0=1e-8 kvsat=0.4 stk2=2e-9 steta0=3e-9 tku0=0.3 lku0=1e-7 llodku0=1";
        const string Line = "w=4u l=0.3u nf=2 sa=0.2u sb=0.5u sd=0.3u";
        double closeness = (1 / 0.35e-6 + 1 / 0.95e-6 + 1 / 0.65e-6 + 1 / 1.25e-6) / 2, reference = 2 / 1.15e-6;
        double ku0 = -2e-8 / ((1 + 1e-7 / 0.3e-6) * (1 + 0.3 * 43 / 300.15));
        string factor = $"mulu0={(1 + ku0 * closeness) / (1 + ku0 * reference):R}";
        Check($".model n nmos {Card}\n.model p pmos {Card}", [70],
            Mosfets('m', "n", 1.8, 8, Line).Concat(Mosfets('m', "p", -1.8, 8, Line)).Select(s => s with { ForPeer = factor }));
    }

    private static IEnumerable<Specimen>[] Sky130Transistors(int biases)
    {
        const string Long = "w=120 l=3 nf=12 ad=17.4 as=20.3 pd=123 ps=144 nrd=0.0024 nrs=0.0024 m=2";
        IEnumerable<Specimen> Both(string name, double supply, double length) =>
            Mosfets('x', $"sky130_fd_pr__{name}", supply, biases,
            $"w=1 l={length} nrd=0.29 nrs=0.29", Long, "w=4 l=1 nf=2 ad=0.58 as=1.16 pd=4.58 ps=9.16 nrd=0.07 nrs=0.07");
        return
        [
            Both("nfet_01v8", 1.8, 0.15), Both("pfet_01v8", -1.8, 0.15), Both("nfet_01v8_lvt", 1.8, 0.15),
            Both("pfet_01v8_lvt", -1.8, 0.35), Both("pfet_01v8_hvt", -1.8, 0.15),
            Both("nfet_g5v0d10v5", 5, 0.5), Both("pfet_g5v0d10v5", -5, 0.5),
        ];
    }

    // With tnoimod=1, ngspice divides by a conductance that it holds at 1 nS or more, and so loses an off channel's noise.
    // In version 4.5 it does not limit the source's share, which SKY130's native and 16 V cards overrun in strong inversion.
    private static bool NoiseIsSound(Specimen specimen, Reading peer, double hertz)
    {
        if (peer.Observed.Count == 0)
            return !specimen.Rest.Contains("__res_");
        bool holistic = specimen.Rest.StartsWith("sky130", StringComparison.Ordinal)
            || Variants.Card(specimen).Contains("tnoimod=1");
        double drop = Math.Min(Math.Abs(peer.Observed["vds"]), peer.Observed["vdsat"]);
        double fingers = peer.Observed["nf"] * peer.Observed["m"];
        bool unlimited = (specimen.Rest.Contains("_nvt") || specimen.Rest.Contains("d16v0")) && peer.Observed["vdsat"] > 0.3;
        return !holistic || (peer.Observed["id"] > 2e-9 * fingers * drop && !unlimited);
    }

    private static void Check(string header, double[] temperatures, params IEnumerable<Specimen>[] specimens) =>
        new Agreement
        {
            Observe = Quantities,
            InexactBodySlopes = true,
            // SKY130's body resistors reach the gate through Cgb, and at 1 GHz the drain through Cdb: ngspice's inexact slopes.
            ComparesNoise = (specimen, peer, hertz) =>
                NoiseIsSound(specimen, peer, hertz) && (hertz < 1e9 || !header.Contains("sky130.lib")),
            NoisyPins = header.Contains("sky130.lib") ? 1 : 2,
        }.Compare(header, temperatures, specimens.SelectMany(group => group)).Verify();
}
