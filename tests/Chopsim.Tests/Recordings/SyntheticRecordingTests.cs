using System.Numerics;
using Chopsim.Amplifiers.Recordings;
using MathNet.Numerics.IntegralTransforms;

namespace Chopsim.Tests.Recordings;

public class SyntheticRecordingTests
{
    [Fact]
    public void The_ecg_has_72_beats_a_minute_of_about_a_millivolt()
    {
        double[] volts = Samples.Of(Recording.SyntheticEcg(60));
        Assert.InRange(volts.Zip(volts.Skip(1)).Count(pair => pair.First < 0.6e-3 && pair.Second >= 0.6e-3), 71, 73);
        Near.Equal(1e-3, volts.Max(), 0.05);
    }

    [Fact]
    public void The_eeg_has_20_microvolts_rms_and_half_its_power_in_the_alpha_band()
    {
        const double Seconds = 524.288;
        double[] volts = Samples.Of(Recording.SyntheticEeg(Seconds));
        Near.Equal(20e-6, Math.Sqrt(volts.Average(v => v * v)), 0.06);

        Complex[] spectrum = [.. volts.Select(v => new Complex(v, 0))];
        Fourier.Forward(spectrum);
        double Power(double low, double high) =>
            spectrum[(int)(low * Seconds)..(int)(high * Seconds)].Sum(c => c.Magnitude * c.Magnitude);
        Assert.InRange(Power(8, 12) / Power(0, 125), 0.4, 0.55);
    }

    [Fact]
    public void The_seed_and_the_channel_alone_decide_the_samples()
    {
        foreach (var make in new Func<double, int, int, Recording>[] { Recording.SyntheticEcg, Recording.SyntheticEeg })
        {
            Assert.Equal(Samples.Of(make(10, 2, 7), 1), Samples.Of(make(20, 4, 7), 1)[..(int)make(10, 1, 7).Channels[0].Samples]);
            Assert.NotEqual(Samples.Of(make(10, 1, 7)), Samples.Of(make(10, 1, 8)));
            Assert.NotEqual(Samples.Of(make(10, 2, 7), 0), Samples.Of(make(10, 2, 7), 1));
        }
    }

    [Fact]
    public void It_says_that_it_is_synthetic_even_once_written()
    {
        using var folder = new ScratchFolder();
        Assert.True(CommandLine.Json("signal", "synthetic-ecg", "--out", folder.PathOf("ecg.edf")).GetProperty("synthetic")
            .GetBoolean());
        Assert.Contains("synthetic ECG", CommandLine.Run("signal", folder.PathOf("ecg.edf")).Output);
    }
}
