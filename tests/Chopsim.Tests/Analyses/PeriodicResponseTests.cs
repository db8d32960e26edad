using System.Numerics;
using Chopsim.Analyses;

namespace Chopsim.Tests.Analyses;

public class PeriodicResponseTests
{
    private static readonly double[] Wide = [0, 3, 900, 5e3, 2.3e4, 1.7e5, 3.1e6, 2.2e8];

    [Theory]
    [InlineData(1e3, 1e-12)]
    [InlineData(1e6, 3e-11)]
    public void A_track_and_hold_has_its_closed_form_at_every_frequency_and_sideband(double resistance, double capacitance)
    {
        var response = Bench.Of(Bench.TrackAndHold(resistance, capacitance)).SteadyState().Ac(Wide, sidebands: [-2, 0, 1]);
        foreach (var (point, frequency) in Wide.Index())
        {
            double scale = TrackAndHold(frequency, 0, resistance * capacitance).Magnitude;
            foreach (var (sideband, name) in new[] { (-2, "v(out)@-2"), (0, "v(out)"), (1, "v(out)@1") })
                Near.Equal(TrackAndHold(frequency, sideband, resistance * capacitance), response[name][point], 0, 5e-4 * scale,
                    $"{name} at {frequency} Hz");
        }
    }

    [Fact]
    public void Transfer_from_each_sideband_has_the_same_closed_form()
    {
        var transfer = Bench.Of(Bench.TrackAndHold(1e5, 1e-10)).SteadyState().Transfer("v(out)", Wide, [-1, 0, 3]);
        foreach (var (point, frequency) in Wide.Index())
        {
            double scale = TrackAndHold(frequency, 0, 1e-5).Magnitude;
            foreach (var (sideband, name) in new[] { (-1, "vin@-1"), (0, "vin"), (3, "vin@3") })
                Near.Equal(TrackAndHold(frequency + 5e3 * sideband, -sideband, 1e-5), transfer[name][point], 0, 5e-4 * scale,
                    $"{name} at {frequency} Hz");
        }
    }

    [Fact]
    public void Transfer_from_the_supply_equals_driving_the_supply()
    {
        SteadyState orbit = new Simulator(Bench.Reference("gf180/ccia.cir")).SteadyState();
        double[] frequencies = [10, 2e3];
        var transfer = orbit.Transfer("v(op)", frequencies);
        foreach (string source in new[] { "vdd", "ib", "vp1" })
            Near.Equal(orbit.Ac(frequencies, source)["v(op)"][1], transfer[source][1], 1e-3, what: source);
    }

    [Fact]
    public void A_switched_capacitor_filter_has_the_pole_of_its_charge_sharing()
    {
        // The flying capacitor has no capacitance to ground, and floats altogether between the phases.
        SteadyState orbit = Bench.Of("""
            Vin in 0 dc 1 ac 1
            V1 p1 0 pulse(0 1 0 1n 1n 4.9u 10u)
            V2 p2 0 pulse(0 1 5u 1n 1n 4.9u 10u)
            S1 in a p1 0 sw
            S2 b 0 p1 0 sw
            S3 a 0 p2 0 sw
            S4 b out p2 0 sw
            C1 a b 1p
            C2 out 0 9p
            .model sw sw vt=0.5 ron=100 roff=1e15
            """).SteadyState();
        Near.Equal(0.9, orbit.LargestMultiplier, 1e-6);
        Near.Equal(-1, orbit.Harmonic("v(out)", 0), 1e-5);
        double angle = 2 * Math.PI * 2e3 * 1e-5;
        double expected = (0.1 / (Complex.FromPolarCoordinates(1, angle) - 0.9)).Magnitude * Math.Sin(angle / 2) / (angle / 2);
        Near.Equal(expected, orbit.Ac([2e3])["v(out)"][0].Magnitude, 1e-4);
    }

    [Theory]
    [InlineData("Bc sq 0 v = v(in) > v(saw) ? 2 : 0\nR1 sq out 1k")]
    [InlineData("Vh high 0 2\nS1 high out in saw sw\nS2 out 0 saw in sw\n.model sw sw vt=0 ron=1k roff=1e15")]
    public void A_signal_that_moves_a_switching_instant_has_the_gain_of_a_pulse_width_modulator(string modulator)
    {
        // Natural sampling leaves the baseband undistorted: 2 V of swing over a 1 V triangle, then the RC filter.
        SteadyState orbit = Bench.Of($"Vin in 0 dc 0.3 ac 1\nVs saw 0 pwl(0 0 30u 1 100u 0) r=0\n{modulator}\nC1 out 0 100n")
            .SteadyState();
        Near.Equal(0.6, orbit.Harmonic("v(out)", 0), 1e-5);
        Complex expected = 2 / new Complex(1, 2 * Math.PI * 700 * 1e-4);
        Near.Equal(expected, orbit.Ac([700])["v(out)"][0], 1e-4);
        Near.Equal(expected, orbit.Transfer("v(out)", [700])["vin"][0], 1e-4);
    }

    [Fact]
    public void Flicker_noise_through_a_sine_mixer_appears_on_either_side_of_the_carrier()
    {
        Simulator simulator = Bench.Of("""
            Vlo lo 0 sin(0 1 1k)
            Iin 0 n dc 1u ac 1
            Rn n 0 100k flicker
            .model flicker r kf=1e-8 af=2
            Bo out 0 v=v(n)*v(lo)
            """);
        double[] frequencies = [1, 990, 1300, 7.3e3, 2.07e5, 1000];
        var noise = simulator.SteadyState().Noise("v(out)", "iin", frequencies).Contributors.Single();
        foreach (var (point, frequency) in frequencies[..^1].Index())
        {
            double folded = 1e-8 * 0.01 / 4 * (1 / Math.Abs(frequency - 1e3) + 1 / (frequency + 1e3));
            Near.Equal(folded, noise.Flicker[point], 1e-3, what: $"{frequency} Hz");
            Near.Equal(4 * Bench.KT * 1e5 / 2, noise.White[point], 1e-4);
        }
        Assert.Contains(simulator.Warnings, warning => warning.Contains("unbounded exactly on a harmonic"));
    }

    [Fact]
    public void A_smoothly_switched_conductance_samples_kT_over_C_though_its_waveforms_are_flat()
    {
        var noise = Bench.Of("""
            Vin in 0 dc 0 ac 1
            Vck ck 0 pulse(0 1 0 100n 100n 50u 200u)
            R1 in out r='100*exp(35*(1-v(ck)))'
            C1 out 0 1p
            """).SteadyState().SampledNoise("v(out)", "vin", 0.9, [100]);
        Near.Equal(Bench.KT / 1e-12, Math.Pow(noise["onoise_spectrum"].Real[0], 2) * 2500, 3e-3);
    }

    // Sideband k of the response to e^(jωt), from the exponentials of the tracking phase and the constant of the hold.
    private static Complex TrackAndHold(double frequency, int sideband, double tau)
    {
        const double Period = 200e-6, Closes = 0.5e-9, Track = 50e-6;
        Complex s = new(0, 2 * Math.PI * frequency), output = s + new Complex(0, 2 * Math.PI * sideband / Period);
        Complex follows = 1 / (1 + s * tau);
        static Complex Integral(Complex rate, double from, double to) =>
            rate.Magnitude < 1e-6 ? to - from : (Complex.Exp(rate * to) - Complex.Exp(rate * from)) / rate;
        double decay = Math.Exp(-Track / tau);
        Complex start = follows * (Complex.Exp(s * Track) - decay) / (Complex.Exp(s * Period) - decay);
        Complex held = start * Complex.Exp(s * Period);
        Complex sum = follows * Integral(s - output, 0, Track)
            + (start - follows) * Integral(-1 / tau - output, 0, Track)
            + held * Integral(-output, Track, Period);
        return sum / Period * Complex.Exp((s - output) * Closes);
    }
}
