using System.Numerics;
using Chopsim.Netlists;
using Chopsim.Results;
using Chopsim.Scripting;

namespace Chopsim.Tests.Devices;

/// <summary>The simple devices against ngspice, run live.</summary>
public class SimpleDevicePeerTests
{
    private const string Network = """
        Every linear element, with a switch open and a switch closed
        vin in 0 dc 0.8 ac 1 30 sin(0.8 0.5 20k)
        ib 0 a dc 0.1m ac 0.2m -45 m=2
        r1 in a 1k m=2
        c1 a 0 10n
        l1 a b 2m
        vs b c 0
        r2 c 0 3k
        l2 d 0 8m
        k1 l1 l2 0.6
        r3 d 0 500
        e1 e 0 a d 2.5
        g1 f e in a 1m m=3
        r4 f 0 700
        f1 0 g vs 4
        r5 g 0 200
        h1 h g vs 1.5k
        vc ctl 0 1
        s1 h out ctl 0 relay
        s2 f out 0 ctl relay
        r6 out 0 2k
        c2 out 0 1n
        .model relay sw vt=0.5 vh=0.1 ron=100 roff=50k
        """;

    private const string Models = """
        .temp 77
        .model poly r rsh=100 narrow=0.1u short=0.2u tc1=1m tc2=10u kf=1e-20 af=1.5 ef=1.2 lf=1 wf=2
        .model metal r rsh=100 dw=0.1u dlr=0.2u l=3u defw=2u tnom=50 tc1=0.01
        .model via r res=500 tce=0.1
        .model carbon r kf=1e-12 af=2
        .model plain r kf=1e-24
        .model junction c cj=1m cjsw=1n narrow=0.1u short=0.2u
        .model mim c cox=1m capsw=1n del=0.1u w=3u tc1=1m tnom=25
        .model fixed c cap=2p tc1=0.01
        .model oxide c di=7 thick=10n
        .model coil l ind=1m tc1=0.01
        """;

    private static readonly string[] Passives =
    [
        "r poly l=10u w=2u", "r poly l=10u w=2u m=3", "r metal", "r metal l=10u", "r via", "r 1k poly tc1=2m", "r 1k carbon m=2",
        "r 1k plain l=2u", "r 1k carbon noisy=0", "r 1k tc1=0.01 dtemp=10 scale=2", "r 1k tc1=0.01 tc2=1m temp=37", "r 0",
        "c junction l=10u w=2u", "c junction l=10u", "c mim l=10u", "c mim l=10u w=5u m=4 dtemp=20",
        "c fixed", "c 1p fixed scale=2",
        "c oxide l=10u w=2u", "l coil", "l 2m tc1=1m m=2",
    ];

    [Theory]
    [InlineData("op")]
    [InlineData("dc vin -1 1 0.5")]
    [InlineData("ac dec 2 100 1meg")]
    [InlineData("noise v(out) vin dec 2 100 1meg")]
    public void A_network_of_every_element_agrees(string analysis) => CompareSweeps(Network, analysis);

    [Fact]
    public void Its_transient_agrees() => CompareTransients(Network, "tran 0.1u 100u 0 20n", 1e-4);

    [Fact]
    public void Shunt_options_agree() => CompareSweeps(Network + "\n.options rshunt=10k cshunt=1n", "ac dec 2 100 1meg");

    [Fact]
    public void Models_geometry_and_temperature_give_the_same_impedances()
    {
        var lines = Passives.Select((text, i) => $"{text[0]}{i} n{i} 0{text[1..]}\ni{i} 0 n{i} 0 ac 1\nrl{i} n{i} 0 1g");
        CompareSweeps($"Passives\n{Models}\n{string.Join('\n', lines)}", "ac lin 1 1meg 1meg");
    }

    [Fact]
    public void Resistors_have_the_same_noise()
    {
        foreach (string resistor in Passives.Where(text => text[0] == 'r' && !text.Contains(" temp=")))
            CompareSweeps($"{resistor}\n{Models}\nr1 a 0{resistor[1..]}\ni1 0 a 1m ac 1", "noise v(a) i1 dec 1 1 1g");
    }

    // ngspice takes this noise at the circuit's temperature.
    [Fact]
    public void A_resistor_with_its_own_temperature_has_the_noise_of_that_temperature() => Near.Equal(
        Math.Sqrt(4 * 1.380649e-23 * 400 * 1e3),
        Run("Hot\nr1 a 0 1k temp=126.85\ni1 0 a ac 1", "noise v(a) i1 lin 1 1 1")["onoise_spectrum"][0], 1e-12);

    [Fact]
    public void Waveforms_and_their_defaults_agree()
    {
        string[] shapes =
        [
            "pulse(0 1 1u)", "pulse(0 1 1u 0 0 1u 4u)", "pulse(0 1 -1u 1u 1u 1u 4u)",
            "pulse(0 1 0 1u 1u 1u 4u 2)", "pulse(0 1 1u 1u 1u)",
            "pulse(0 1 1u 1u 1u 1u 0)", "sin(1 1 0 2u 1e5 90)", "sin(0 1 300k 1u)", "exp(0 1)", "exp(0 1 0 1u 0 2u)",
            "exp(1 -1 1u 1u 5u 2u)", "pwl(1u 2 2u 1 4u 0)", "pwl(1u 0 2u 1 3u 0.5 4u 1) r=2u td=1u",
        ];
        var lines = shapes.Select((shape, i) => $"v{i} n{i} 0 {shape}\nr{i} n{i} 0 1k");
        CompareTransients($"Waveforms\n{string.Join('\n', lines)}", "tran 0.5u 12u 0 0.5n", 1e-3);
    }

    [Fact]
    public void Switches_with_hysteresis_and_initial_conditions_agree() => CompareTransients("""
        Switches under a slow control
        vc ctl 0 sin(0.5 0.5 10k 0 0 90)
        rs ctl 0 1k
        vin in 0 1
        s1 in a ctl 0 relay
        w1 in b vc sensor
        c1 a 0 10n ic=0.3
        r1 a 0 2k
        c2 b 0 10n
        l1 b c 10m ic=1m
        r2 c 0 2k
        .model relay sw vt=0.5 vh=0.2 ron=1k roff=1meg
        .model sensor csw it=-0.5m ih=0.1m ron=1k roff=1meg
        """, "tran 0.1u 200u 0 5n uic", 2e-3, "v(a)", "v(b)", "i(l1)");

    // ngspice gives 9 V: it multiplies both the sensed current and the source by m.
    [Fact]
    public void Parallel_copies_of_a_current_mirror_add_up() => Near.Equal(3, Run("""
        Three mirrors of 1 A each
        .subckt mirror a b
        vs a c 0
        r1 c 0 1
        f1 0 b vs 1
        .ends
        v1 a 0 1
        x1 a b mirror m=3
        rb b 0 1
        """, "op")["v(b)"][0], 1e-12);

    private static AnalysisResult Run(string circuit, string analysis) =>
        DeckRun.Execute(Deck.Parse($"{circuit}\n.{analysis}\n.end\n")).Analyses.Single();

    private static void CompareSweeps(string circuit, string analysis)
    {
        bool noise = analysis.StartsWith("noise", StringComparison.Ordinal);
        // ngspice 39 takes every switch as open in small-signal analyses, so it gets the closed one as a resistor.
        bool smallSignal = noise || analysis.StartsWith("ac", StringComparison.Ordinal);
        string peerCircuit = smallSignal ? circuit.Replace("s1 h out ctl 0 relay", "rs1 h out 100") : circuit;
        var peer = Ngspice.Plots(peerCircuit, noise ? analysis + "\nsetplot noise1" : analysis)[0];
        AnalysisResult result = Run(circuit, analysis);
        foreach (ResultVector vector in result.Vectors.Skip(analysis == "op" ? 0 : 1))
        {
            Complex[] expected = peer[vector.Name];
            Assert.Equal(expected.Length, vector.Count);
            for (int i = 0; i < vector.Count; i++)
                Near.Equal(expected[i], vector[i], 1e-5, noise ? 0 : 1e-14, $"{circuit.Split('\n')[0]}: {vector.Name}[{i}]");
        }
    }

    // The tolerance is a fraction of each signal's peak.
    private static void CompareTransients(string circuit, string analysis, double tolerance, params string[] signals)
    {
        var peer = Ngspice.Plots(circuit + "\n.options reltol=1e-6", analysis)[0];
        double[] peerTime = [.. peer["time"].Select(time => time.Real)];
        AnalysisResult result = Run(circuit, analysis);
        foreach (ResultVector vector in signals.Length > 0 ? signals.Select(name => result[name]) : result.Vectors.Skip(1))
        {
            Complex[] expected = peer[vector.Name];
            double allowed = tolerance * expected.Max(value => value.Magnitude);
            for (int i = 0; i < vector.Count; i += 7)
            {
                double time = result["time"].Real[i];
                int found = Array.BinarySearch(peerTime, time);
                int next = Math.Clamp(found < 0 ? ~found : found, 1, peerTime.Length - 1);
                double weight = (time - peerTime[next - 1]) / (peerTime[next] - peerTime[next - 1]);
                Complex between = expected[next - 1] * (1 - weight) + expected[next] * weight;
                Near.Equal(between, vector[i], 0, allowed, $"{vector.Name} at {time} s");
            }
        }
    }
}
