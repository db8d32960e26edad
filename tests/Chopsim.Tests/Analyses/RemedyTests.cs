using Chopsim.Analyses;
using Chopsim.Results;

namespace Chopsim.Tests.Analyses;

/// <summary>Circuits on which plain error control gets nowhere: sliding along a threshold, and negative capacitors.</summary>
public class RemedyTests
{
    private const string Clocked = "Vin in 0 dc 0 ac 1 pulse(0 1 0 1u 1u 49u 100u)\nR1 in a 1k\n";

    // Each holds v(a) at 0.5 V against a load of 1 kΩ, so the supply gives 0.5 mA.
    [Theory]
    [InlineData("B1 vdd a i = v(a) < 0.5 ? 2m : 0")]
    [InlineData("B1 vdd a i = 2m * u(0.5 - v(a))")]
    [InlineData("B1 vdd a i = !(v(a) >= 0.5 || v(vdd) < 0.1) ? v(vdd, a) / 100 : 0")]
    [InlineData("S1 vdd a 0 a sw\n.model sw sw vt=-0.5 ron=100")]
    [InlineData("Vs a s 0\nRs s 0 1g\nW1 vdd a vs sw\n.model sw csw it=0.5n ron=1e12 roff=100")]
    public void A_comparison_that_undoes_itself_slides_along_its_threshold(string regulator)
    {
        string deck = $"Vdd vdd 0 dc 1 pulse(1 1.1 0 1u 1u 49u 100u)\nRl a 0 1k\nC1 a 0 1n\n{regulator}";
        var run = new TransientOptions { Step = 1e-2, Stop = 1e-3, UseInitialConditions = true };
        AnalysisResult[] results = [Bench.Of(deck).OperatingPoint(), Bench.Of(deck).Transient(run), Bench.Of(deck).SteadyState()];
        foreach (AnalysisResult result in results)
        {
            Near.Equal(0.5, result["v(a)"].Real.Max(), 5e-3);
            Near.Equal(-0.5e-3, result["i(vdd)"].Real[^1], 5e-3);
        }
    }

    [Fact]
    public void A_staircase_in_a_loop_slides_along_a_riser_and_gives_no_false_operating_point()
    {
        const string Deck = "B1 0 a i = 2m * (1 - floor(2 * v(a)))\nRl a 0 1k\nC1 a 0 1n";
        var run = new TransientOptions { Step = 1e-5, Stop = 1e-3, UseInitialConditions = true };
        Near.Equal(0.5, Bench.Of(Deck).Transient(run)["v(a)"].Real[^1], 1e-4);
        Assert.Throws<ConvergenceException>(() => Bench.Of(Deck).OperatingPoint());
    }

    [Fact]
    public void A_comparator_on_a_tiny_signal_is_left_alone()
    {
        Simulator simulator = Bench.Of("V1 a 0 sin(0 10u 1k)\nB1 o 0 v=v(a)>0");
        AnalysisResult run = simulator.Transient(new() { Step = 1e-3, Stop = 0.1 });
        Near.Equal(0.05, Bench.Trapezoid(run["time"].Real, run["v(o)"].Real), 1e-3);
        Assert.Empty(simulator.Warnings);
    }

    [Fact]
    public void A_voltage_that_copies_a_capacitor_s_current_may_jump_at_a_corner()
    {
        const string Deck = "V1 s 0 pulse(0 2 1u 1n 1n 1u 4u)\nC1 s 0 1p\nH1 n 0 v1 1k\nE1 m 0 n 0 2";
        Simulator simulator = Bench.Of(Deck);
        foreach (AnalysisResult run in new[] { simulator.Transient(new() { Step = 1e-8, Stop = 9e-6 }), simulator.SteadyState() })
        {
            Near.Equal(4, run["v(m)"].Real.Max(), 1e-3);
            Near.Equal(-4, run["v(m)"].Real.Min(), 1e-3);
        }
        Assert.Empty(simulator.Warnings);
    }

    // Between two nodes with 2 pF each to ground, a capacitor above -1 pF leaves the matrix passive.
    [Theory]
    [InlineData("Cn a b -0.9p", null)]
    [InlineData("Cn a b -1.1p", "cn")]
    [InlineData("Cn a b -5p\nCp b a 4.5p", null)]
    [InlineData("Cn in 0 -5p", null)]
    [InlineData("Cm a 0 -1.3p\nCn a in -1.2p", "cm")]
    [InlineData("Cm a 0 -1p\nCn a b -0.8p", "cn")]
    public void Only_negative_capacitors_that_leave_the_matrix_active_are_named(string lines, string? named)
    {
        Simulator simulator = Bench.Of($"{Clocked}R2 a b 1k\nCa a 0 2p\nCb b 0 2p\n{lines}");
        simulator.OperatingPoint();
        if (named is null)
            Assert.Empty(simulator.Warnings);
        else
            Assert.Contains($": '{named}' leaves a net negative", Assert.Single(simulator.Warnings));
    }

    [Fact]
    public void The_option_that_the_warning_offers_gives_a_stable_steady_state()
    {
        const string Deck = Clocked + "R2 a b 1k\nCa a 0 10f\nCn a 0 -30f\nCb b 0 1n\nCk b 0 -0.5n\n";
        Simulator active = Bench.Of(Deck), passive = Bench.Of(Deck + ".options passivecaps");
        Assert.False(active.SteadyState().IsStable);
        Assert.Contains(active.Warnings, warning => warning.Contains("'cn'") && warning.Contains(".options passivecaps"));
        SteadyState orbit = passive.SteadyState();
        Assert.True(orbit.IsStable);
        Near.Equal(1 / new System.Numerics.Complex(1, 1), orbit.Ac([1e6 / (2 * Math.PI)])["v(b)"][0], 1e-3);
        Assert.Contains("'cn' is raised to zero, by 20.0 fF", Assert.Single(passive.Warnings));
    }

    // Macromodels make a right-half-plane zero so. Its pole, at +2.5e13 /s, is not meant to be followed.
    [Theory]
    [InlineData(null)]
    [InlineData(2e-12)]
    public void A_growing_mode_far_above_the_signals_is_stepped_over(double? longest)
    {
        Simulator simulator = Bench.Of("""
            I1 0 d pwl(0 0 1n 0 1.01n 1m 10n 1m)
            D1 d 0 dd
            D2 0 d dd
            .model dd d
            G1 0 p d 0 1m
            Rp p 0 1k
            Cp p 0 1p
            E1 e 0 p 0 1e6
            R9 e z 1
            C4 e z -39.75n
            R10 z 0 1u
            """);
        // With p = V (1 - exp(-t/τ)), z = p - 39.75 ns dp/dt.
        double volts = Bench.KT / 1.602176634e-19 * Math.Log(1e11), decay = Math.Exp(-4);
        AnalysisResult run = simulator.Transient(new() { Step = 5e-11, Stop = 5e-9, MaxStep = longest });
        Near.Equal(volts * (1 - decay - 39.75 * decay), run["v(z)"].Real[^1], 0.01);
    }
}
