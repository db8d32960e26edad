using System.Globalization;
using System.Numerics;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Tests.Analyses;

/// <summary>Small signals about a kink of a model, against the same circuit under a real tone.</summary>
public class KinkTests
{
    private static readonly string Case = Folders.Repository("tests/cases/circuits/capacitance-kink.cir");

    // ngspice's transient with a 5 mV tone gives 4.6e-5. The exact slope is 0.118, and two terms of 3e-4 nearly cancel.
    [Fact]
    public void A_bare_pac_holds_for_a_laboratory_tone_and_names_the_devices()
    {
        var outcome = CommandLine.Run("run", Case, "--pdk", Folders.Shared("pdk"));

        Near.Equal(4.6e-5, double.Parse(outcome.Output.Split('=')[1], CultureInfo.InvariantCulture), 0, 1e-4);
        Assert.Matches(@"warning: xr[12]\.m0, xr[12]\.m0: Vds rests near zero", outcome.Error);
    }

    [Theory]
    [InlineData(3e-4)]
    [InlineData(1e-3)]
    public void The_gain_for_a_tone_is_that_of_a_steady_state_under_it(double peak)
    {
        var options = new DeckOptions { PdkRoot = Folders.Shared("pdk") };
        string text = File.ReadAllText(Case);
        Deck withTone = Deck.Parse(text.Replace("dc 0.6 ac 1", $"sin(0.6 {peak} 500)"), options);
        SteadyState driven = new Simulator(withTone.WithLines(".options reltol=1e-5")).SteadyState();

        Complex gain = new Simulator(Deck.Parse(text, options)).SteadyState().ToneGain("v(op,om)", "vcm", 500, peak);

        Near.Equal(driven.Harmonic("v(op,om)", 1) / driven.Harmonic("v(cm)", 1), gain, 0.03);
    }

    // One transistor in weak inversion, between two nodes that the tone moves apart: no clock is needed for the fault.
    [Theory]
    [InlineData("nmos", 1, 1e-7)]
    [InlineData("nmos", 1, -1e-7)]
    [InlineData("pmos", -1, 1e-7)]
    [InlineData("pmos", -1, -1e-7)]
    public void An_idle_transistor_s_admittances_do_not_depend_on_which_side_of_zero_it_rests(string type, int sign, double vds)
    {
        Simulator With(string drain) => Bench.Of($"""
            .model m {type} level=54 version=4.8.2 vth0={0.5 * sign} toxe=2n igcmod=1 igbmod=1 pigcd=1
            Vg g 0 {0.45 * sign}
            Vd d 0 {drain}
            M1 d g 0 0 m w=1u l=20u
            .options reltol=1e-6
            """);
        SteadyState driven = With($"sin({vds} 1m 1k)").SteadyState();

        var response = With($"dc {vds} ac 1").SteadyState(1e5).Ac([1e3]);

        Complex real = driven.Harmonic("i(vg)", 1) / driven.Harmonic("v(d)", 1);
        Near.Equal(real.Imaginary, response["i(vg)"][0].Imaginary, 0.03, what: "susceptance");
        Near.Equal(real.Real, response["i(vg)"][0].Real, 0.03, what: "conductance");
    }

    // At a clock's edge a small tone can move a node by volts. That must not change a saturated channel's capacitances.
    [Fact]
    public void A_transistor_far_from_its_kink_keeps_its_slopes_under_any_swing()
    {
        SteadyState orbit = Bench.Of("""
            .model m nmos level=54 version=4.8.2 vth0=0.5 toxe=4n
            Vg g 0 0.6
            Vd d 0 0.3
            M1 d g 0 0 m w=1u l=20u
            """).SteadyState(1e5);

        Near.Equal(orbit.ToneGain("i(vg)", "vd", 1e3, 0), orbit.ToneGain("i(vg)", "vd", 1e3, 2), 1e-9);
    }

    [Theory]
    [InlineData("abs(v(in))", 0, true)]
    [InlineData("max(v(in),0.5)", 0.5, true)]
    [InlineData("v(in)>0 ? v(in) : 0.1*v(in)", 1e-6, true)]
    [InlineData("pwl(v(in), -1,0, 0.2,0, 1,1)", 0.2, true)]
    [InlineData("abs(v(in))", 0.01, false)]
    [InlineData("v(in)+abs(v(idle))", 0, false)]
    [InlineData("max(-1,min(1,1e6*v(in)))", 0, false)]
    public void An_expression_that_rests_on_a_corner_is_named(string expression, double level, bool isNamed)
    {
        Simulator simulator = Bench.Of($"Vin in 0 dc {level} ac 1\nVidle idle 0 0\nBrect out 0 v={expression}\nR1 out 0 1k");

        simulator.SteadyState(1e3).Ac([10]);

        Assert.Equal(isNamed, simulator.Warnings.Any(warning => warning.StartsWith("brect: ", StringComparison.Ordinal)));
    }
}
