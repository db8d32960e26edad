using Chopsim.Analyses;

namespace Chopsim.Tests.Analyses;

public class EquilibriumTests
{
    private const string Schmitt = "V1 in 0 0\nR1 in p 10k\nR2 p o 20k\nB1 o 0 v=tanh(100*v(p))";

    [Theory]
    [InlineData(".ic v(p)=-0.3", -1)]
    [InlineData(".ic v(o)=-1", -1)]
    [InlineData(".ic v(o)=1", 1)]
    [InlineData(".ic v(p)=0.3\n.nodeset v(p)=-0.3", -1)]
    public void A_hint_chooses_the_side(string hint, double side)
    {
        Simulator simulator = Bench.Of($"{Schmitt}\n{hint}");
        Near.Equal(side, simulator.OperatingPoint()["v(o)"][0], 1e-6);
        Near.Equal(side, simulator.Dc("v1", [0, 0.01])["v(o)"][1], 1e-6);
        Assert.Empty(simulator.Warnings);
    }

    [Fact]
    public void A_nodeset_at_the_balance_point_keeps_it_with_a_warning()
    {
        Simulator simulator = Bench.Of($"{Schmitt}\n.nodeset v(p)=0");
        Near.Equal(0, simulator.OperatingPoint()["v(o)"][0], 0, 1e-9);
        Assert.Contains("unstable", Assert.Single(simulator.Warnings));
    }

    [Fact]
    public void Every_cell_of_a_memory_falls_to_a_rail_whatever_its_speed()
    {
        int[] cells = [.. Enumerable.Range(0, 24)];
        Simulator simulator = Bench.Of(string.Concat(cells.Select(k =>
            $"B{k} 0 n{k} i=1u*tanh(20*v(n{k}))\nR{k} n{k} 0 1meg\nC{k} n{k} 0 1e-{14 - k % 8}\n")));
        var (point, run) = (simulator.OperatingPoint(), simulator.Transient(new() { Step = 1e-9, Stop = 1e-8 }));
        Assert.All(cells, k => Near.Equal(1, point[$"v(n{k})"][0].Magnitude, 1e-6));
        Assert.All(cells, k => Near.Equal(1, run[$"v(n{k})"][0].Magnitude, 1e-6));
    }

    // Three equal poles under a gain A have the modes (-1 + ∛A exp(±jπ/3)) / RC, which grow above A = 8.
    [Theory]
    [InlineData("-7.9*v(c)", null)]
    [InlineData("-8.1*v(c)", "277 kHz")]
    [InlineData("-tanh(27*v(c))", "413 kHz")]
    public void An_oscillator_keeps_its_operating_point_and_is_told(string law, string? frequency)
    {
        Simulator simulator = Bench.Of($"""
            B1 d 0 v={law}
            R1 d a 1k
            C1 a 0 1n
            G2 0 b a b 1m
            C2 b 0 1n
            G3 0 c b c 1m
            C3 c 0 1n
            """);
        Near.Equal(0, simulator.OperatingPoint()["v(c)"][0], 0, 1e-9);
        if (frequency is null)
            Assert.Empty(simulator.Warnings);
        else
            Assert.Matches($"unstable: an oscillation of {frequency}", Assert.Single(simulator.Warnings));
    }

    [Theory]
    [InlineData("-1meg", true)]
    [InlineData("1meg", false)]
    [InlineData("1e300", false)]
    public void A_sharp_resonance_is_judged_by_the_sign_of_its_loss(string resistance, bool unstable)
    {
        Simulator simulator = Bench.Of($"L1 a 0 1u\nC1 a 0 1p\nR1 a 0 {resistance}\nE1 o 0 a 0 1");
        simulator.OperatingPoint();
        Assert.Equal(unstable, simulator.Warnings.Any(warning => warning.Contains("159 MHz")));
    }

    [Fact]
    public void A_large_value_may_feed_another_expression_and_move_in_time()
    {
        Simulator simulator = Bench.Of("""
            V1 a 0 dc 0.2 sin(0.2 0.1 1k)
            R1 a 0 10g
            B1 ohms 0 v=-v(a)/i(v1)
            B2 decades 0 v=log10(v(ohms))
            B3 big 0 v=1e12*v(a)*v(a)
            """);
        Near.Equal(10, simulator.OperatingPoint()["v(decades)"][0], 1e-6);
        Near.Equal(9e10, simulator.Transient(new() { Step = 1e-5, Stop = 2.5e-4 })["v(big)"].Real[^1], 1e-4);
    }

    [Theory]
    [InlineData("")]
    [InlineData("D1 in 0 dd\n.model dd d")]
    public void Ideal_integrators_without_an_input_rest_at_zero(string lines)
    {
        Simulator simulator = Bench.Of(
            $"V1 in 0 dc 0 ac 1 pulse(0 0.1 0 1p)\nG1 0 a in 0 1m\nC1 a 0 1n\nG2 0 b in 0 2m\nC2 b 0 1n\nE1 o 0 b 0 1\n{lines}");
        Near.Equal(2, simulator.Ac([1e6 / (2 * Math.PI)])["v(o)"][0].Magnitude, 1e-6);
        Near.Equal(1, simulator.Transient(new() { Step = 1e-6, Stop = 1e-5 })["v(a)"].Real[^1], 1e-4);
        Assert.Contains(simulator.Warnings, warning => warning.Contains("at DC, so it is taken as 0 V"));
    }

    [Fact]
    public void A_sweep_goes_on_past_a_point_without_a_solution()
    {
        // v² + v = v(p) has no root below -1/4.
        Simulator simulator = Bench.Of("V1 p 0 0\nB1 a 0 i=v(a)^2-v(p)\nR1 a 0 1");
        IReadOnlyList<double> volts = simulator.Dc("v1", [2, -1, 6])["v(a)"].Real;
        Assert.Equal([1, double.NaN, 2], volts.Select(each => Math.Round(each, 6)));
        Assert.Matches("1 of the sweep's 3 points.*v1 = -1", simulator.Warnings[^1]);
        Assert.Throws<ConvergenceException>(() => simulator.Dc("v1", [-1, -2]));
    }

    [Theory]
    [InlineData("")]
    [InlineData(".options rshunt=1e15")]
    public void A_floating_part_keeps_its_own_voltages_and_disturbs_nothing(string option)
    {
        Simulator simulator = Bench.Of(
            $"V1 b c dc 3 ac 1\nR1 b d 1m\nR2 d c 2m\nE1 o 0 d c 1\nC1 x y 1p\nR3 y z 1m\nC2 z x 1p\n{option}");
        Near.Equal(2, simulator.OperatingPoint()["v(o)"][0], 1e-9);
        Near.Equal(2.0 / 3, simulator.Ac([1])["v(o)"][0], 1e-9);
        Near.Equal(2, simulator.Transient(new() { Step = 1e-6, Stop = 1e-5 })["v(o)"].Real[^1], 1e-9);
    }
}
