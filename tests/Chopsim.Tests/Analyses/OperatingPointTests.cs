using Chopsim.Analyses;

namespace Chopsim.Tests.Analyses;

public class OperatingPointTests
{
    [Theory]
    [InlineData("", 742e12, false)]
    [InlineData(".options gmin=1e-12", 1.99e12, true)]
    public void A_pseudo_resistor_is_not_shunted_by_gmin_unless_the_deck_asks(string option, double resistance, bool warns)
    {
        Simulator simulator = Bench.Of($"""
            .include {Folders.Shared("pdk/gf180mcu/design.ngspice")}
            .lib {Folders.Shared("pdk/gf180mcu/sm141064.ngspice")} typical
            V1 a 0 dc 0 ac 1
            X1 mid mid a a pfet_03v3 w=2u l=4u ad=0.58p as=0.58p pd=4.58u ps=4.58u
            X2 0 0 mid mid pfet_03v3 w=2u l=4u ad=0.58p as=0.58p pd=4.58u ps=4.58u
            {option}
            """);
        Near.Equal(resistance, -1 / simulator.Ac([0])["i(v1)"].Real[0], 5e-3);
        Assert.Equal(warns, simulator.Warnings.Any(warning => warning.Contains("carries v(mid)")));
    }

    [Fact]
    public void Microohms_beside_gigaohms_lose_nothing_to_rounding()
    {
        Simulator simulator = Bench.Of("V1 in 0 dc 1 ac 1\nR1 in a 300g\nR2 a b 2.5u\nR3 b 0 100g\nR4 c 0 2.5u\nVs c 0 0");
        Near.Equal(0.25, simulator.OperatingPoint()["v(b)"][0], 1e-9);
        Near.Equal(0.25, simulator.Ac([1])["v(b)"][0], 1e-9);
        Near.Equal(Math.Sqrt(4 * Bench.KT * 75e9), simulator.Noise("v(b)", "v1", [1])["onoise_spectrum"][0], 1e-9);
        Near.Equal(Math.Sqrt(4 * Bench.KT / 2.5e-6), simulator.Noise("i(vs)", "v1", [1])["onoise_spectrum"][0], 1e-9);
    }

    [Fact]
    public void A_coupling_capacitor_of_a_farad_is_a_short_and_no_load()
    {
        Simulator simulator = Bench.Of("V1 a 0 ac 1 sin(0 1 1meg)\nR1 a b 1k\nC1 b c 1\nR2 c 0 1meg");
        Near.Equal(1 / 1.001, simulator.Ac([1e6])["v(c)"][0], 1e-5);
        Near.Equal(1 / 1.001, simulator.Transient(new() { Step = 1e-8, Stop = 2.25e-6 })["v(c)"].Real[^1], 1e-3);
    }

    [Fact]
    public void Capacitors_alone_divide_by_their_ratio()
    {
        Simulator simulator = Bench.Of("V1 a 0 dc 2 ac 1\nC1 a b 1p\nR1 b c 1k\nC2 c 0 3p");
        Near.Equal(0.5, simulator.OperatingPoint()["v(c)"][0], 1e-8);
        Near.Equal(0.25, simulator.Ac([0, 1])["v(c)"][1], 1e-7);
        Assert.Contains(simulator.Warnings, warning => warning.Contains("no net charge"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_nodeset_chooses_between_the_states_of_a_latch(double side)
    {
        double volts = Bench.Of($"B1 a 0 v=tanh(20*v(b))\nR1 a b 1k\nR2 b 0 1k\n.nodeset v(b)={0.3 * side}")
            .OperatingPoint()["v(a)"].Real[0];
        Near.Equal(side, volts, 1e-7);
    }

    [Fact]
    public void A_steep_limiter_in_a_loop_converges_from_rest() =>
        Near.Equal(
            7,
            Bench.Of("V1 in 0 0.7\nB1 out 0 v=15*tanh(1e6*v(in,fb))\nR1 out fb 9k\nR2 fb 0 1k").OperatingPoint()["v(out)"][0],
            1e-5);

    [Theory]
    [InlineData("V1 a 0 1\nG1 0 stuck a 0 1m\nC1 stuck 0 1p", "deck:3", "'stuck'")]
    [InlineData("I1 0 stuck 1u\nC1 stuck 0 1p", "deck:2", "'stuck'")]
    public void A_singular_circuit_names_the_node_and_a_line(string lines, string location, string name)
    {
        string message = Assert.Throws<InputException>(() => Bench.Of(lines).OperatingPoint()).Message;
        Assert.StartsWith(location, message);
        Assert.Contains(name, message);
    }

    [Fact]
    public void An_equation_without_a_root_names_the_worst_node_and_what_to_try()
    {
        string message = Assert.Throws<ConvergenceException>(
            () => Bench.Of("B1 lost 0 i=1+v(lost)^2\nR1 lost 0 1k").OperatingPoint()).Message;
        Assert.Contains("v(lost)", message);
        Assert.Contains(".nodeset", message);
    }

    [Fact]
    public void A_sweep_takes_a_resistor_or_the_temperature_too()
    {
        Simulator simulator = Bench.Of("I1 0 a 1m\nR1 a 0 1k tc1=0.01");
        Near.Equal(3, simulator.Dc("r1", [2e3, 3e3])["v(a)"][1], 1e-9);
        Near.Equal(1.5, simulator.Dc("temp", [27, 77])["v(a)"][1], 1e-9);
        Assert.Contains("Did you mean 'temp'", Assert.Throws<InputException>(() => simulator.Dc("tmep", [1])).Message);
    }
}
