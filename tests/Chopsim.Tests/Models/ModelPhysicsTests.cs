using Chopsim.Circuits;
using Chopsim.Devices;
using static Chopsim.Tests.Models.Libraries;

namespace Chopsim.Tests.Models;

/// <summary>What the semiconductors must do whatever ngspice says.</summary>
public class ModelPhysicsTests
{
    private const double FourKT = 4 * Physics.Boltzmann * 300.15;

    public static TheoryData<string> Families => ["gf180", "sky130", "ptm", "variants", "junctions"];

    [Theory]
    [MemberData(nameof(Families))]
    public void Jacobians_match_finite_differences(string family)
    {
        Circuit circuit = Compile(family);
        Jacobians.Check(circuit, volts: family is "junctions" or "variants" ? 0.45 : 0.9, states: 2, relative: 1e-4);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void Any_iterate_gives_finite_terms_that_conserve_charge(string family)
    {
        Circuit circuit = Compile(family);
        var random = new Random(2);
        double[] amplitudes = new double[circuit.NoiseSources.Length];
        for (int i = 0; i < 400; i++)
        {
            double volts = i % 2 == 0 ? 50 : 5;
            double[] x = [0, .. circuit.Unknowns.Skip(1)
                .Select(u => u.IsVoltage && random.Next(5) > 0 ? volts * (2 * random.NextDouble() - 1) : 0)];
            var terms = Jacobians.Evaluate(circuit, x, []);
            circuit.Noise(new DeviceState(x, [], 0, 0), amplitudes);
            Assert.True(((double[])[.. terms.F, .. terms.Q, .. terms.G, .. terms.C, .. amplitudes]).All(double.IsFinite),
                $"state {i}");
            Near.Equal(0, terms.Q.Sum(), 0, 1e-14 * terms.Q.Sum(Math.Abs), "total charge");
        }
    }

    [Fact]
    public void A_transistor_does_not_depend_on_its_neighbours_in_the_vector()
    {
        Specimen[] specimens =
            [.. Mosfets('x', "nfet_03v3", 3.3, 6, "w=1u l=0.28u"), .. Mosfets('x', "pfet_03v3", -3.3, 5, "w=9u l=2u")];
        foreach (var (specimen, together) in specimens.Zip(CurveTracer.Measure(Gf180("typical"), 27, specimens)))
        {
            Reading alone = CurveTracer.Measure(Gf180("typical"), 27, specimen)[0];
            foreach (var (expected, actual) in alone.Current.Zip(together.Current))
                Near.Equal(expected, actual, 0, 1e-11 * alone.Current.Max(Math.Abs), $"{specimen}");
        }
    }

    [Fact]
    public void Body_capacitances_are_the_slopes_of_ngspices_charges()
    {
        const double Step = 1e-3;
        Specimen[] sweep =
            [.. ((double[])[-Step, 0, Step]).Select(v => new Specimen('x', "nfet_03v3 w=1u l=20u", 1.5, 3, 0, v - 0.1))];
        Reading[] peer = CurveTracer.MeasureInNgspice(Gf180("typical"), [27], sweep, ["qg", "qd", "qb"])[0];
        var own = CurveTracer.Measure(Gf180("typical"), 27, sweep[1])[0].Observed;
        foreach (char pin in "gdb")
            Near.Equal((peer[2].Observed[$"q{pin}"] - peer[0].Observed[$"q{pin}"]) / (2 * Step),
                own[$"c{pin}b"], 1e-3, what: $"c{pin}b");
    }

    /// <summary>The values are ngspice's at gmin=1e-18, for two such transistors in series.</summary>
    [Theory]
    [InlineData("ad=0.58p as=0.58p pd=4.58u ps=4.58u", 742e12)]
    [InlineData("", 5.14e12)]
    public void A_pseudo_resistor_keeps_its_femtosiemens(string junctions, double pair)
    {
        double Conductance(double volts) =>
            -CurveTracer.Measure(Gf180("typical"), 27,
                new Specimen('x', $"pfet_03v3 w=2u l=4u {junctions}", 1 + volts, 1 + volts, 1, 1))[0]
                .Current[0] / volts;
        Near.Equal(2 / pair, Conductance(1e-7), 2e-3);
        Near.Equal(2 / pair, Conductance(-1e-7), 2e-3);
    }

    [Theory]
    [InlineData("nfet_03v3", 2.0)]
    [InlineData("pfet_03v3", -0.7)]
    public void Flicker_amplitude_passes_through_zero_with_the_current(string model, double gate)
    {
        Circuit circuit = CurveTracer.Compile(Gf180("typical"), 27, new Specimen('x', $"{model} w=2u l=1u", 0, 0, 0, 0));
        double Amplitude(double drain)
        {
            double[] x = [.. circuit.Unknowns.Select(u => u.Name switch { "p0_0" => drain, "p0_1" => gate, _ => 0 })];
            double[] amplitudes = new double[circuit.NoiseSources.Length];
            circuit.Noise(new DeviceState(x, [], 0, 0), amplitudes);
            return amplitudes[Array.FindIndex(circuit.NoiseSources, source => source.IsFlicker)];
        }
        double slope = Amplitude(1e-6) / 1e-6;
        Assert.True(slope > 0);
        Assert.Equal(0, Amplitude(0));
        Near.Equal(slope, Amplitude(-1e-6) / -1e-6, 1e-3);
        Near.Equal(slope, Amplitude(1e-12) / 1e-12, 1e-3);
    }

    /// <summary>The holistic model's density at Vds = 0, however small gds is. The card has θ = 0.26 and δ = 0.01.</summary>
    [Fact]
    public void An_off_channel_keeps_its_thermal_noise()
    {
        Reading off = CurveTracer.Measure(Sky130(), 27, new Specimen('x', "sky130_fd_pr__nfet_01v8 w=2 l=4", 0, 0.1, 0, 0))[0];
        Assert.InRange(off.Observed["gds"], 1e-14, 1e-10);
        double vdsat = off.Observed["vdsat"];
        Near.Equal(FourKT * off.Observed["gds"] * (1 - 0.26 * 0.26) * vdsat / (vdsat + 0.01), off.Noise[0, 0], 1e-3);
    }

    /// <summary>Version 4.5 gives a switch with fingers less, as in ngspice; copies or a later version are right.</summary>
    [Theory]
    [InlineData("4.5", "w=1u m=10")]
    [InlineData("4.8", "w=10u nf=10")]
    public void A_closed_switch_has_the_thermal_noise_of_its_conductance(string version, string size)
    {
        string card = $".model n nmos level=54 version={version} rdsw=500";
        Reading closed = CurveTracer.Measure(card, 27, new Specimen('m', $"n l=0.5u {size}", 0, 2, 0, 0))[0];
        // The rounding of Vdseff lowers the conductance by δ / Vdsat, which the noise model's charge does not see.
        Near.Equal(FourKT * closed.Observed["gds"], closed.Noise[0, 0], 0.02);
    }

    [Fact]
    public void A_diode_at_rest_has_the_thermal_noise_of_its_admittance()
    {
        Reading diode = CurveTracer.Measure(JunctionPeerTests.Cards, 27, new Specimen('d', "full area=5 m=2", 0, 0))[0];
        for (int f = 0; f < 2; f++)
            Near.Equal(-FourKT * diode.Admittance[3 * f, 0, 0].Real, diode.Noise[3 * f, 0], 1e-3);
    }

    /// <summary>The current is ngspice's own for the junction, in its first analysis.</summary>
    [Fact]
    public void A_sky130_diode_is_scaled_once_and_resolves_its_current()
    {
        var diode = new Specimen('x', "sky130_fd_pr__diode_pw2nd_05v5 area=1e13 perim=1.3e7", 0.6, 0);
        Near.Equal(-3.20257e-5, CurveTracer.Measure(Sky130(), 85, diode)[0].Current[0], 1e-3);
    }

    [Theory]
    [InlineData('d', "full", 0.7, 0.0)]
    [InlineData('d', "full", -5.1, 0.0)]
    [InlineData('q', "rich", 0.0, 0.7, 1.0, -1.0)]
    [InlineData('q', "lateral", -1.0, -0.7, 0.0, 0.0)]
    public void Copies_add_up(char letter, string model, params double[] volts)
    {
        Reading[] readings = CurveTracer.Measure(JunctionPeerTests.Cards, 27,
            [.. ((string[])["", "m=3", "area=3"]).Select(extra => new Specimen(letter, $"{model} {extra}", volts))]);
        Near.Equal(3 * readings[0].Current[0], readings[1].Current[0], 1e-9);
        Near.Equal(3 * readings[0].Admittance[3, 0, 0], readings[1].Admittance[3, 0, 0], 1e-9);
        Near.Equal(3 * readings[0].Noise[0, 0], readings[1].Noise[0, 0], 1e-9);
        // A level 1 diode's breakdown current is not per area.
        if (volts[0] > -5)
            Near.Equal(3 * readings[0].Current[0], readings[2].Current[0], 1e-9);
    }

    private static Circuit Compile(string family) => family switch
    {
        "gf180" => CurveTracer.Compile(Gf180("typical"), 60,
            [.. ((string[])["nfet_03v3", "pfet_03v3", "nfet_06v0", "pfet_06v0"])
                .SelectMany(name => Mosfets('x', name, 1, 4, "w=1u l=0.7u", "w=9u l=2u nf=3 ad=2p pd=9u nrd=0.1 nrs=0.1"))]),
        "sky130" => CurveTracer.Compile(Sky130(), 60,
            [.. ((string[])["nfet_01v8", "pfet_01v8", "nfet_01v8_lvt", "pfet_01v8_hvt", "nfet_g5v0d10v5"])
                .SelectMany(name =>
                    Mosfets('x', $"sky130_fd_pr__{name}", 1, 3, "w=1 l=0.5", "w=9 l=2 nf=3 sa=0.3 sb=0.3 sd=0.3"))]),
        "ptm" => CurveTracer.Compile(Ptm("32nm_HP.pm"), 60,
            [.. Mosfets('m', "nmos", 1, 6, "w=1u l=32n"), .. Mosfets('m', "pmos", 1, 6, "w=1u l=0.1u")]),
        "variants" => CurveTracer.Compile(Variants.Cards("4.8"), 60, [.. Variants.Specimens(1)]),
        _ => CurveTracer.Compile(JunctionPeerTests.Cards, 60,
        [
            .. ((string[])["plain", "full", "walls area=1e-10 pj=4e-5"])
                .SelectMany(rest => JunctionPeerTests.Sweep('d', rest, 0)),
            .. ((string[])["bare", "rich", "lateral", "crowded", "modulated"])
                .SelectMany(rest => JunctionPeerTests.Biases('q', rest, 1, 4)),
        ]),
    };
}
