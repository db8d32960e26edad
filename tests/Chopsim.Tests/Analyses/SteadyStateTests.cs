using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Tests.Analyses;

public class SteadyStateTests
{
    private const string Clock = "Vck ck 0 pulse(0 1 0 1n 1n 50u 100u)\n";

    [Fact]
    public void The_hall_sensor_amplifier_matches_the_settled_transient_of_ngspice()
    {
        Deck deck = Deck.Load(
            Folders.Shared("decks/hall-sensor/ccia_top_level.spice"), new DeckOptions { PdkRoot = Folders.Shared("pdk") });
        SteadyState orbit = new Simulator(deck).SteadyState();
        Assert.True(orbit.IsStable);
        Near.Equal(0.199927, orbit.Harmonic("v(vout_p,vout_n)", 0), 1e-4);
        Near.Equal(-867.6e-6, orbit.Harmonic("i(v4)", 0), 1e-3);
    }

    [Fact]
    public void Waveforms_span_one_period_from_time_zero()
    {
        SteadyState orbit = Bench.Of("V1 in 0 sin(1 2 1k 0.3m)\nR1 in out 1k\nC1 out 0 1u").SteadyState();
        var (time, output) = (orbit["time"].Real, orbit["v(out)"].Real);
        Assert.Equal((0, 1e-3, 1e3), (time[0], time[^1], orbit.Fundamental));
        double omega = 2 * Math.PI * 1e3, lag = Math.Atan(omega * 1e-3);
        foreach (var (t, volts) in time.Zip(output))
            Near.Equal(1 + 2 * Math.Cos(lag) * Math.Sin(omega * (t - 0.3e-3) - lag), volts, 0, 1e-4);
        Near.Equal(Math.Exp(-1), orbit.LargestMultiplier, 1e-6);
    }

    [Fact]
    public void Trapezoids_over_the_reported_points_find_no_ripple_in_a_steady_level()
    {
        SteadyState orbit = Bench.Of(Bench.TrackAndHold(1e3, 1e-12).Replace("dc 0", "dc 3")).SteadyState();
        var (time, volts) = (orbit["time"].Real, orbit["v(out)"].Real);
        double Part(Func<double, double> wave) =>
            2 * 5e3 * Bench.Trapezoid(time, [.. time.Select((t, i) => volts[i] * wave(2 * Math.PI * 5e3 * t))]);
        Near.Equal(0, new System.Numerics.Complex(Part(Math.Cos), Part(Math.Sin)), 0, 1e-6);
    }

    [Fact]
    public void Growth_too_fast_to_follow_is_called_instability()
    {
        var failure = Assert.Throws<ConvergenceException>(
            () => Bench.Of(Clock + "R1 ck out 1meg\nG1 0 out out 0 600u\nC1 out 0 1n").SteadyState());
        Assert.Contains("unstable", failure.Message);
    }

    [Fact]
    public void A_mode_that_takes_days_to_settle_is_solved_not_waited_for()
    {
        SteadyState orbit = Bench.Of(Clock + "R1 ck out 1e16\nC1 out 0 10p").SteadyState();
        Near.Equal(0.50001, orbit.Harmonic("v(out)", 0), 1e-4);
        Near.Equal(1e-9, 1 - orbit.LargestMultiplier, 1e-3);
        Assert.True(orbit.IsStable);
    }

    [Theory]
    [InlineData("", 2e-5 * 1e-4 / 1e-9)]
    [InlineData("L1 out 0 10m", 1e-5 * 1e-4 / 1e-9)]
    [InlineData("L1 out 0 1u", 1e-5 * 1e-4 / 1e-9)]
    public void An_unstable_orbit_is_reported_with_its_growth_even_when_nothing_excites_it(string inductor, double exponent)
    {
        Simulator simulator = Bench.Of(Clock + $"G1 0 out out 0 20u\nC1 out 0 1n\n{inductor}");
        SteadyState orbit = simulator.SteadyState();
        Assert.False(orbit.IsStable);
        Near.Equal(Math.Exp(exponent), orbit.LargestMultiplier, 0.01);
        Assert.Contains(simulator.Warnings, warning => warning.Contains("unstable"));
    }

    [Theory]
    [InlineData(500e-12, 0.05e-6)]
    [InlineData(500e-12, -0.05e-6)]
    [InlineData(2e-9, 0.04e-6)]
    [InlineData(1e-12, 0.01e-6)]
    public void A_sharp_resonance_keeps_its_own_damping_and_its_peak(double capacitance, double negativeConductance)
    {
        SteadyState orbit = Bench.Of(Clock + $"""
            Iin 0 a dc 0 ac 1
            Ca a 0 {capacitance}
            Cb b 0 {capacitance}
            G1 a 0 b 0 100u
            G2 0 b a 0 100u
            G3 0 a a 0 {negativeConductance}
            """).SteadyState();
        Near.Equal(negativeConductance * 1e-4 / (2 * capacitance), Math.Log(orbit.LargestMultiplier), 0.02);
        Assert.Equal(negativeConductance < 0, orbit.IsStable);
        if (orbit.IsStable)
            Near.Equal(-1 / negativeConductance, orbit.Ac([1e-4 / (2 * Math.PI * capacitance)])["v(a)"][0], 1e-3);
    }

    [Fact]
    public void A_rectifier_settles_where_a_long_transient_of_ngspice_does()
    {
        const string Lines = "V1 in 0 sin(0 5 1k)\nD1 in out d\nR1 out 0 10k\nC1 out 0 1u\n.model d d is=1e-14";
        var peer = Ngspice.Plots($"rectifier\n{Lines}\n.options reltol=1e-6", "tran 0.5u 6m 5m 0.5u")[0];
        double[] time = [.. peer["time"].Select(value => value.Real)];
        double mean = Bench.Trapezoid(time, [.. peer["v(out)"].Select(value => value.Real)]) / (time[^1] - time[0]);
        Near.Equal(mean, Bench.Of(Lines).SteadyState().Harmonic("v(out)", 0), 1e-4);
    }

    [Theory]
    [InlineData("", 0.25 * 0.50001)]
    [InlineData(".ic v(mid)=2", 2 + 0.25 * 0.50001)]
    public void A_node_between_capacitors_keeps_its_charge_and_adds_no_multiplier(string initial, double mean)
    {
        Simulator simulator = Bench.Of(Clock + $"C1 ck mid 1p\nC2 mid 0 3p\n{initial}");
        SteadyState orbit = simulator.SteadyState();
        Near.Equal(mean, orbit.Harmonic("v(mid)", 0), 1e-6);
        Assert.True(orbit.LargestMultiplier < 1e-6);
        Assert.Equal(initial == "", simulator.Warnings.Any(warning => warning.Contains("v(mid)")));
    }

    [Fact]
    public void The_fundamental_is_the_clocks_common_frequency()
    {
        Simulator simulator = Bench.Of("V1 a 0 sin(0 1 6k)\nV2 b 0 pulse(0 1 0 1n 1n 10u 250u)\nR1 a b 1k");
        Assert.Equal([new("v1", 6e3), new Chopsim.Analyses.Clock("v2", 4e3)], simulator.Clocks);
        Assert.Equal(2e3, simulator.SteadyState().Fundamental);
    }

    [Theory]
    [InlineData("Vsig b 0 sin(0 1 10.0013k)", null, "'vsig'")]
    [InlineData("Vsig b 0 sin(0 1 3k)", 1e4, "'vsig' repeats at 3")]
    [InlineData("Vsig b 0 sin(0 1 10k 0 -5)", null, "'vsig' neither repeats")]
    [InlineData("Bsig b 0 v=time", null, "'bsig' depends on time")]
    public void A_source_that_does_not_fit_the_period_is_named(string line, double? fundamental, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Bench.Of(Clock + $"{line}\nR1 b ck 1k").SteadyState(fundamental)).Message);

    [Fact]
    public void A_one_off_source_is_held_at_its_final_value_and_named()
    {
        Simulator simulator = Bench.Of(Clock + "Vdd b 0 pwl(0 0 1m 3)\nR1 b ck 1k");
        Near.Equal(3, simulator.SteadyState().Harmonic("v(b)", 0), 1e-12);
        Assert.Contains(simulator.Warnings, warning => warning.Contains("'vdd' is not periodic"));
    }

    [Fact]
    public void A_circuit_that_drifts_for_ever_has_no_steady_state_and_names_the_node()
    {
        var failure = Assert.Throws<ConvergenceException>(
            () => Bench.Of("I1 0 ramp pulse(0 1u 0 1n 1n 50u 100u)\nC1 ramp 0 1n").SteadyState());
        Assert.Contains("v(ramp)", failure.Message);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_ripple_counter_of_transistors_lengthens_the_period(int stages)
    {
        string counter = string.Concat(Enumerable.Range(0, stages).Select(i => $"X{i} q{i} q{i + 1} vdd half\n"));
        Simulator simulator = Bench.Of($$"""
            .include {{Folders.Shared("pdk/gf180mcu/design.ngspice")}}
            .lib {{Folders.Shared("pdk/gf180mcu/sm141064.ngspice")}} typical
            .subckt inv a y vdd
            Xn y a 0 0 nfet_03v3 w=0.5u l=0.28u
            Xp y a vdd vdd pfet_03v3 w=1u l=0.28u
            Cy y 0 2f
            .ends
            .subckt gate a b on off vdd
            Xn a on b 0 nfet_03v3 w=0.5u l=0.28u
            Xp a off b vdd pfet_03v3 w=0.5u l=0.28u
            .ends
            .subckt latch d y on off vdd
            X1 d m on off vdd gate
            X2 m y vdd inv
            X3 y back vdd inv
            X4 back m off on vdd gate
            .ends
            .subckt half ck q vdd
            X1 ck ckb vdd inv
            X2 ckb ckd vdd inv
            X3 q d vdd inv
            X4 d mid ckb ckd vdd latch
            X5 mid q ckd ckb vdd latch
            .ends
            Vdd vdd 0 3.3
            Vck q0 0 pulse(0 3.3 0 1n 1n 49.999u 100u)
            {{counter}}
            """);
        SteadyState orbit = simulator.SteadyState();
        Assert.Equal(1e4 / (1 << stages), orbit.Fundamental);
        Near.Equal(3.3 * 2 / Math.PI, 2 * orbit.Harmonic($"v(q{stages})", 1).Magnitude, 1e-3);
        Assert.True(orbit.IsStable);
        Assert.Contains(simulator.Warnings, warning => warning.Contains("divides its clock"));
    }
}
