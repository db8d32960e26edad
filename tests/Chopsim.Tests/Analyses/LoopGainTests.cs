using System.Numerics;
using Chopsim.Analyses;
using Chopsim.Results;

namespace Chopsim.Tests.Analyses;

public class LoopGainTests
{
    [Theory]
    [InlineData(4, "fb in")]
    [InlineData(4, "in fb")]
    [InlineData(7.9, "fb in")]
    [InlineData(8.1, "fb in")]
    [InlineData(40, "in fb")]
    public void Three_equal_poles_have_their_textbook_margins(double gain, string probe)
    {
        // The probe sits between a 1 kΩ source and its 1 µF load, where neither a voltage nor a current injection alone is right.
        Simulator simulator = Bench.Of($"""
            E1 a 0 in 0 {-gain}
            R1 a b 1k
            C1 b 0 1u
            E2 c 0 b 0 1
            R2 c d 1k
            C2 d 0 1u
            E3 e 0 d 0 1
            R3 e fb 1k
            Vp {probe} 0
            C3 in 0 1u
            """);
        LoopGainResult loop = simulator.SteadyState(1e4).LoopGain(["vp"], commonMode: false, [1, 200, 3e3]);
        foreach (var (point, frequency) in loop["frequency"].Real.Index())
            Near.Equal(gain / Complex.Pow(new Complex(1, 2 * Math.PI * frequency * 1e-3), 3), loop["loop_gain"][point], 1e-4);
        double crossover = Math.Sqrt(Math.Pow(gain, 2.0 / 3) - 1);
        Near.Equal(crossover * 1e3 / (2 * Math.PI), loop.UnityGainFrequency.Value, 1e-3);
        Near.Equal(180 - 3 * Math.Atan(crossover) * 180 / Math.PI, loop.PhaseMargin.Value, 0, 0.02);
        Near.Equal(20 * Math.Log10(8 / gain), loop.GainMargin.Value, 0, 0.01);
        Assert.Equal(gain < 8, loop.IsStable);
        Assert.DoesNotContain(simulator.Warnings, warning => warning.Contains("do not tell"));
    }

    [Theory]
    [InlineData(false, 30)]
    [InlineData(true, 6)]
    public void A_pair_of_probes_separates_the_differential_loop_from_the_common_mode_one(bool commonMode, double gain)
    {
        LoopGainResult loop = Bench.Of("""
            B1 a 0 v = -15*v(p,m) - 3*(v(p)+v(m))
            B2 b 0 v = 15*v(p,m) - 3*(v(p)+v(m))
            R1 a x 1k
            R2 b y 1k
            Vx x p 0
            Vy y m 0
            C1 p 0 1u
            C2 m 0 1u
            """).SteadyState(1e5).LoopGain(["vx", "vy"], commonMode, [100]);
        Near.Equal(gain / new Complex(1, 0.2 * Math.PI), loop["loop_gain"][0], 1e-4);
        Assert.Null(loop.GainMargin);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1.9)]
    [InlineData(2.1)]
    public void A_sampled_loop_loses_its_margin_where_its_multiplier_passes_minus_one(double step)
    {
        // Each period the integrator moves by `step` times the error sampled before it, so the multiplier is 1 - step.
        Simulator simulator = Bench.Of($"""
            Vck ck 0 pulse(0 1 0 1n 1n 10n 100u)
            S1 in held ck 0 sw
            Ch held 0 1p
            G1 out 0 held 0 {step * 1e-9 / 1e-4}
            Co out 0 1n
            E1 fb 0 out 0 1
            Vp fb in 0
            .model sw sw vt=0.5 ron=100 roff=1e18
            """);
        SteadyState orbit = simulator.SteadyState();
        LoopGainResult loop = orbit.LoopGain(["vp"], commonMode: false, [1]);
        Near.Equal(Math.Abs(1 - step), orbit.LargestMultiplier, 1e-3);
        Near.Equal(step * 1e4 / (2 * Math.PI), loop["loop_gain"][0].Magnitude, 1e-3);
        Assert.Equal(step < 2, loop.IsStable);
        Assert.DoesNotContain(simulator.Warnings, warning => warning.Contains("do not tell"));
    }

    [Fact]
    public void An_instability_elsewhere_is_not_hidden_by_good_margins()
    {
        Simulator simulator = Bench.Of("E1 a 0 in 0 -10\nR1 a fb 1k\nVp fb in 0\nC1 in 0 1u\nG2 0 z z 0 1u\nC2 z 0 1n");
        Assert.False(simulator.SteadyState(1e4).LoopGain(["vp"], commonMode: false, [1]).IsStable);
        Assert.Contains(simulator.Warnings, warning => warning.Contains("does not pass there"));
    }
}
