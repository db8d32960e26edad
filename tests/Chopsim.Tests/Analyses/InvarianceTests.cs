using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Tests.Analyses;

public class InvarianceTests
{
    private static readonly double[] Band = [1, 30, 1e3, 4.7e3, 2.1e4];

    [Theory]
    [InlineData("ccia-servo.cir")]
    [InlineData("gf180/ccia.cir")]
    public void With_clocks_held_the_periodic_analyses_equal_ac_and_noise(string name)
    {
        // The offset goes too, since with the clocks held nothing would keep it from saturating the amplifier.
        Deck deck = Bench.Reference(name).Without(["vp1", "vp2"]).WithLines("Vp1 p1 0 3.3\nVp2 p2 0 0");
        var simulator = new Simulator(name.StartsWith("gf180", StringComparison.Ordinal) ? deck.WithValue("vos", 0) : deck);
        double[] frequencies = Bench.Decades(0.1, 1e8, 2);
        SteadyState orbit = simulator.SteadyState(5e3);

        AssertSame(simulator.Ac(frequencies), orbit.Ac(frequencies), "v(op,om)", 3e-4);
        NoiseResult still = simulator.Noise("v(op,om)", "vin", frequencies);
        NoiseResult periodic = orbit.Noise("v(op,om)", "vin", frequencies);
        AssertSame(still, periodic, "onoise_spectrum", 3e-4);
        AssertSame(still, periodic, "inoise_spectrum", 3e-4);
    }

    [Theory]
    [InlineData("ccia-boosted.cir", 1, 1e-9, 99.979e-6)]
    [InlineData("gf180/ccia.cir", 3.3, 10e-9, 99.97e-6)]
    public void Shifting_all_clocks_changes_nothing(string name, double high, double edge, double width)
    {
        SteadyState Shifted(double delay) => new Simulator(Bench.Reference(name).Without(["vp1", "vp2"]).WithLines($"""
            Vp1 p1 0 pulse(0 {high} {delay} {edge} {edge} {width} 200u)
            Vp2 p2 0 pulse(0 {high} {delay + 100e-6} {edge} {edge} {width} 200u)
            """)).SteadyState();
        SteadyState original = Shifted(0);
        foreach (SteadyState shifted in new[] { Shifted(37.3e-6), Shifted(1.1999995e-3) })
        {
            Near.Equal(1 - original.LargestMultiplier, 1 - shifted.LargestMultiplier, 1e-3);
            Near.Equal(original.Harmonic("v(op,om)", 1).Magnitude, shifted.Harmonic("v(op,om)", 1).Magnitude, 2e-4);
            AssertSame(original.Ac(Band), shifted.Ac(Band), "v(op,om)", 2e-4);
            AssertSame(original.Noise("v(op,om)", "vin", Band), shifted.Noise("v(op,om)", "vin", Band), "onoise_spectrum", 3e-4);
        }
    }

    [Theory]
    [InlineData("two-channel.cir", "v(ap,am)")]
    [InlineData("gf180/ccia.cir", "v(op,om)")]
    public void Results_are_identical_for_any_number_of_threads(string name, string output)
    {
        double[] frequencies = Bench.Decades(1, 1e6, 11);
        double[] Everything(int threads)
        {
            var simulator = new Simulator(Bench.Reference(name), new SimulationOptions { Threads = threads });
            SteadyState orbit = simulator.SteadyState();
            AnalysisResult[] results =
                [orbit, orbit.Ac(frequencies), orbit.Noise(output, "vin", frequencies), simulator.Ac(frequencies)];
            var numbers = results.SelectMany(result => result.Vectors)
                .SelectMany(vector => vector.Real.Concat(vector.Imaginary ?? []));
            return [orbit.LargestMultiplier, .. numbers];
        }

        double[] alone = Everything(1);
        Assert.True(alone.SequenceEqual(Everything(2)));
        Assert.True(alone.SequenceEqual(Everything(5)));
    }

    [Fact]
    public void A_tighter_tolerance_confirms_the_defaults_on_transistors()
    {
        Deck deck = Bench.Reference("gf180/ccia.cir");
        SteadyState usual = new Simulator(deck).SteadyState();
        SteadyState tight = new Simulator(deck.WithLines(".options reltol=1e-7")).SteadyState();
        Assert.True(tight.Vectors[0].Count > usual.Vectors[0].Count);
        AssertSame(tight.Ac(Band), usual.Ac(Band), "v(op,om)", 2e-4);
        AssertSame(tight.Ac(Band), usual.Ac(Band), "i(ep)", 1e-3);
        AssertSame(tight.Noise("v(op,om)", "vin", Band), usual.Noise("v(op,om)", "vin", Band), "onoise_spectrum", 1e-3);
    }

    private static void AssertSame(AnalysisResult expected, AnalysisResult actual, string vector, double tolerance)
    {
        for (int i = 0; i < expected[vector].Count; i++)
            Near.Equal(expected[vector][i], actual[vector][i], tolerance,
                what: $"{vector} at {expected["frequency"].Real[i]:G4} Hz");
    }
}
