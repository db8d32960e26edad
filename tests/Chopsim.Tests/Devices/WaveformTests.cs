using Chopsim.Devices;

namespace Chopsim.Tests.Devices;

public class WaveformTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1e3)]
    [InlineData(1e7)]
    public void A_clock_s_corners_are_exact_after_many_periods(double cycles)
    {
        Waveform clock = Source("pulse(0 3.3 100u 1n 1n 99.979u 200u)");
        double time = 50e-6 + cycles * 200e-6 + 200e-6;
        time = clock.NextCorner(time);
        for (int cycle = 1; cycle < 200; cycle++)
        {
            foreach (var (offset, level) in new[] { (0, 0), (1e-9, 3.3), (99.98e-6, 3.3), (99.981e-6, 0) })
            {
                Near.Equal(100e-6 + (cycles + cycle) * 200e-6 + offset, time, 1e-15);
                Assert.Equal(level, clock.At(time));
                Assert.Equal(time, clock.NextCorner(Math.BitDecrement(time)));
                time = clock.NextCorner(time);
            }
        }
    }

    [Fact]
    public void A_pulse_that_fills_its_period_has_no_sliver_of_a_line()
    {
        Waveform clock = Source("pulse(0 1 0 0.1u 0.2u 0.7u 1u)");
        Assert.Equal(1e-6, clock.NextCorner(0.9e-6));
        Near.Equal(1.1e-6, clock.NextCorner(1e-6), 1e-15);
    }

    [Theory]
    [InlineData("pulse(0 1 7u 1u 1u 1u 4u)", 4e-6)]
    [InlineData("pulse(0 1 -1u 1u 1u 1u 4u)", 4e-6)]
    [InlineData("sin(1 2 250k 7u 0 30)", 4e-6)]
    [InlineData("pwl(0 5 1u 0 2u 1 4u 0) r=1u td=2u", 3e-6)]
    public void A_settled_periodic_waveform_is_the_late_one_from_time_zero(string shape, double period)
    {
        Waveform waveform = Source(shape), settled = waveform.Settled();
        Near.Equal(period, settled.Period.Value, 1e-14);
        for (double time = 0; time < 2 * period; time += period / 37)
            Near.Equal(waveform.At(time + 10 * period), settled.At(time), 0, 1e-12);
    }

    [Theory]
    [InlineData("pulse(0 2 1u 1u)", 2)]
    [InlineData("pulse(1 2 1u 1u 1u 1u)", 1)]
    [InlineData("pulse(1 2 0 1u 1u 1u 4u 3)", 1)]
    [InlineData("pwl(0 0 1u 3)", 3)]
    [InlineData("exp(4 1 1u 1u 5u 1u)", 4)]
    [InlineData("sin(5 1 1k 0 100)", 5)]
    [InlineData("sin(6 0 1k)", 6)]
    public void A_one_off_settles_to_a_constant(string shape, double level)
    {
        Waveform waveform = Source(shape), settled = waveform.Settled();
        Assert.Null(waveform.Period);
        Assert.Equal((level, level, double.PositiveInfinity), (waveform.At(1), settled.At(0), settled.NextCorner(0)));
    }

    [Fact]
    public void A_growing_sine_never_settles() => Assert.Null(Source("sin(0 1 1k 0 -100)").Settled());

    [Theory]
    [InlineData("pwl(0 0 1u 1 1u 0 2u 0)")]
    [InlineData("pwl(0 0 1u 1) r=0")]
    [InlineData("pulse(0 1 0 0.5u 1n 0.6u 1u)")]
    public void A_jump_becomes_a_short_edge_between_two_corners(string shape)
    {
        Waveform waveform = Source(shape);
        double top = waveform.NextCorner(0.99e-6), bottom = waveform.NextCorner(top);
        Near.Equal(1, waveform.At(top), 2e-6);
        Assert.Equal(0, waveform.At(bottom));
        Assert.InRange(bottom - top, 1e-13, 2e-12);
    }

    private static Waveform Source(string shape) => TestCircuit.Compile($"v1 a 0 {shape}").Sources[0].Waveform(1e-9, 1e-3);
}
