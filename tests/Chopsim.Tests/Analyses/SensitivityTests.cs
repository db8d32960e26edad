using System.Numerics;
using System.Text.Json;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Tests.Analyses;

/// <summary>Sensitivities against closed forms, and against ngspice.</summary>
public class SensitivityTests
{
    private const string Diode = """
        v1 a 0 1 ac 1
        r1 a b 1k
        r2 b 0 2k
        c1 b 0 1u
        i1 0 b 1u
        g1 b 0 a 0 1u
        d1 b 0 dd area=1
        .model dd d is=1e-14 n=1.1
        """;

    [Fact]
    public void The_DC_sensitivities_and_their_names_are_ngspice_s()
    {
        var peer = Ngspice.Plots($"title\n{Diode}\n.options reltol=1e-9", "sens v(b)")[0];

        SensitivityResult result = Bench.Of(Diode).Sensitivities("v(b)");

        Complex Peer(string name) => peer.GetValueOrDefault(name, peer.GetValueOrDefault($"v({name})"))[0];
        foreach (string name in (string[])["v1", "r1", "r2", "r1_m", "i1", "i1_m", "g1_gain", "d1:is", "d1:n"])
            Near.Equal(Peer(name), result[name][0], 0.002, what: name);
        // The area only multiplies the saturation current. ngspice's own d1_area is several times this.
        Near.Equal(1e-14 * Peer("d1:is"), result["d1_area"][0], 0.002);
    }

    [Fact]
    public void A_resonator_s_AC_sensitivities_are_its_closed_form_s()
    {
        const double R = 50, L = 1e-3, C = 1e-6;
        SensitivityResult result =
            Bench.Of($".param r={R}\nv1 a 0 0 ac 1\nr1 a b {{r/2}}\nr2 b c {{r/2}}\nl1 c d {L}\nc1 d 0 {C}")
            .Sensitivities("v(d)", [1e3, 5e3], ["r", "l1", "c1"]);

        foreach (var (point, frequency) in result["frequency"].Real.Index())
        {
            Complex s = new(0, Math.Tau * frequency), gain = 1 / (1 + s * R * C + s * s * L * C);
            Near.Equal(gain, result.Values[point], 1e-9);
            Near.Equal(-gain * gain * s * C, result["r"][point], 1e-6);
            Near.Equal(-gain * gain * s * s * C, result["l1"][point], 1e-6);
            Near.Equal(-gain * gain * (s * R + s * s * L), result["c1"][point], 1e-6);
        }
    }

    // A junction's resistance is kT/qI, so the bias current moves the AC response only through the operating point.
    [Fact]
    public void An_AC_sensitivity_counts_the_operating_point_s_movement()
    {
        SensitivityResult result = Bench.Of("i1 0 a 1m ac 1\nd1 a 0 d\n.model d d").Sensitivities("v(a)", [1], ["i1"]);
        Near.Equal(-Bench.KT / 1.602176634e-19 / 1e-6, result["i1"][0], 1e-4);
    }

    // With no resistive path, the divider's charge stays zero.
    [Fact]
    public void A_capacitive_divider_keeps_its_charge()
    {
        Simulator simulator = Bench.Of("v1 a 0 2\nc1 a b 1p\nc2 b 0 3p");

        Near.Equal(2 * 3e-12 / 16e-24, simulator.Sensitivities("v(b)")["c1"][0], 1e-6);
        Near.Equal(2 * 3e-12 / 16e-24, simulator.SteadyState(1e3).Sensitivities([PeriodicQuantity.Mean("v(b)")])["c1"][0], 1e-6);
    }

    // A switched capacitor draws C V f. The clock's frequency moves its edges, so that one takes the other route.
    [Fact]
    public void A_switched_capacitor_s_current_follows_its_closed_form()
    {
        SensitivityResult result = Bench.Of("""
            .param f=10k c=2p
            vin in 0 1.5
            v1 p1 0 pulse(0 1 0 1n 1n {0.4/f} {1/f})
            v2 p2 0 pulse(0 1 {0.5/f} 1n 1n {0.4/f} {1/f})
            s1 in a p1 0 sw
            s2 a 0 p2 0 sw
            c1 a 0 {c}
            .model sw sw vt=0.5 ron=10k roff=1e18
            """).SteadyState().Sensitivities([PeriodicQuantity.Mean("i(vin)")]);

        Near.Equal(-1.5 * 1e4, result["c"][0], 1e-4);
        Near.Equal(-2e-12 * 1e4, result["vin"][0], 1e-4);
        Near.Equal(-2e-12 * 1.5, result["f"][0], 1e-3);
    }

    [Fact]
    public void Each_draw_moves_only_its_own_instance()
    {
        Deck deck = Deck.Parse("""
            draws
            .param shared={agauss(1,0.06,3)}
            .subckt leg a r=1k
            .param own={agauss(1,0.03,3)}
            r1 a 0 {r*own*shared*gauss(1,0.3,3)}
            .ends
            v1 a 0 1
            x1 a leg
            x2 a leg r=4k
            """).WithCentredDraws();

        SensitivityResult result = new Simulator(deck).Sensitivities("i(v1)", parameters: ["draw:*"]);

        (string, double)[] expected =
            [("shared", 0.02 * 1.25e-3), ("x1.own", 1e-5), ("x1.r1", 1e-4), ("x2.own", 0.25e-5), ("x2.r1", 0.25e-4)];
        Assert.Equal(expected.Length, result.Parameters.Count);
        foreach (var (name, slope) in expected)
            Near.Equal(slope, result[$"draw:{name}"][0], 1e-5, what: name);
        Assert.Equal(["x2.r1"], result.Parameters.Single(each => each.Name == "draw:x2.own").Elements);
    }

    // Well above its corner a resistor's noise on a capacitor is √(4kT/R) / ωC.
    [Fact]
    public void The_cards_give_gain_and_noise_sensitivities_in_JSON_and_as_vectors()
    {
        using var folder = new ScratchFolder();
        string deck = folder.Write("rc.cir", """
            low-pass
            vin in 0 0 ac 1
            r1 in out 1meg
            c1 out 0 1u
            .control
            pss fund=10k
            psens v(out) pnoise lin 1 1k 1k by=r1,c*
            psens v(out) pac vin dec 1 100 1k
            sens v(out)
            print vin
            .endc
            """);

        JsonElement run = CommandLine.Json("run", deck);
        JsonElement noise = run.GetProperty("analyses")[1], gain = run.GetProperty("analyses")[2];

        double density = Math.Sqrt(4 * Bench.KT / 1e6) / (Math.Tau * 1e3 * 1e-6);
        Near.Equal(density, noise.GetProperty("values")[0].GetDouble(), 1e-4);
        Near.Equal(-0.5 * density / 1e6, noise.GetProperty("vectors").GetProperty("r1")[0].GetDouble(), 1e-3);
        Near.Equal(-density / 1e-6, noise.GetProperty("vectors").GetProperty("c1")[0].GetDouble(), 1e-3);
        Near.Equal(1 / (Math.Tau * 1e3) / 1e-6, gain.GetProperty("vectors").GetProperty("c1")[1][1].GetDouble(), 1e-3);
        Assert.Equal(1e6, gain.GetProperty("parameters").GetProperty("r1").GetDouble());
        Assert.Contains("vin = 1.0000", run.GetProperty("printed").GetString());
    }

    [Fact]
    public void The_text_ranks_the_parameters()
    {
        using var folder = new ScratchFolder();
        string output =
            CommandLine.Run("run", folder.Write("d.cir", "d\nv1 a 0 2\nr1 a b 1k\nr2 b 0 3k\n.sens v(b) by=r?,v1")).Output;
        Assert.Matches(@"Sensitivities of 1\.500\s+parameter.*\s+-[- ]+\s+v1 .* 15\.00 m", output);
    }

    [Fact]
    public void A_misspelt_parameter_is_named() => Assert.Contains(
        "Did you mean 'g1_gain'?", Assert.Throws<InputException>(() => Bench.Of(Diode).Sensitivities("v(b)", null, ["g1_gian"]))
            .Message);
}
