using Chopsim.Results;

namespace Chopsim.Tests.Analyses;

/// <summary>Flicker noise of a pulsed current, against the sum over the pulse's Fourier series.</summary>
public class FlickerFoldingTests
{
    private const double Period = 200e-6, Amperes = 1e-3, Ohms = 1e3, Kf = 1e-3;

    [Theory]
    [InlineData(1e-9, 1e-9, 1)]
    [InlineData(1e-11, 3e-11, 1)]
    [InlineData(1e-7, 1e-6, 1)]
    [InlineData(1e-9, 100e-6, 1)]
    [InlineData(1e-9, 1e-9, 0.7)]
    [InlineData(1e-9, 20e-9, 1.4)]
    [InlineData(1e-9, 20e-9, 2)]
    [InlineData(1e-9, 20e-9, 2.3)]
    public void A_pulse_of_any_width_folds_as_its_Fourier_series_says(double edge, double top, double exponent)
    {
        // Below the clock, above it, and so far above that the steps cannot follow the drive.
        double[] frequencies = [1, 1e3, 12.3e3, 1.2345e6, 56.7891e6];
        NoiseResult noise = Bench.Of($"""
            I1 0 a pulse(0 {Amperes} 0 {edge} {edge} {top} {Period})
            Iin 0 a dc 0 ac 1
            R1 a 0 {Ohms} noisy
            .model noisy r kf={Kf} af=2 ef={exponent}
            * A far larger white noise must not excuse an error in the small part.
            Rloud loud 0 1e15
            E1 out loud a 0 1
            """).SteadyState().Noise("v(out)", "iin", frequencies);

        NoiseContributor resistor = noise.Contributors.Single(each => each.Element == "r1");
        foreach (var (point, frequency) in frequencies.Index())
            Near.Equal(Series(edge, top, exponent, frequency), resistor.Flicker[point], 0.003, what: $"at {frequency} Hz");
    }

    [Fact]
    public void The_glitch_case_gives_its_closed_form()
    {
        var run = CommandLine.Json("run", Folders.Repository("tests/cases/circuits/flicker-in-a-glitch.cir"));
        double density = run.GetProperty("analyses")[1].GetProperty("vectors").GetProperty("onoise_spectrum")[0].GetDouble();
        Near.Equal(Math.Sqrt(Series(1e-9, 1e-9, 1, 1e3) + 4 * Bench.KT * Ohms), density, 0.001);
    }

    // Beyond the first sidebands the terms are taken in runs, over which a short pulse's spectrum hardly changes.
    private static double Series(double edge, double top, double exponent, double frequency)
    {
        static double Sinc(double x) => x == 0 ? 1 : Math.Sin(Math.PI * x) / (Math.PI * x);
        double width = top + edge;
        double Term(double k) => Math.Pow(Amperes * Ohms * width / Period * Sinc(k * width / Period) * Sinc(k * edge / Period), 2)
            * Kf / Math.Pow(Math.Abs(frequency + k / Period), exponent);
        double sum = Term(0);
        for (double k = 1, run; k < 20 * Period / edge; k += run)
        {
            run = k < 50_000 ? 1 : Math.Ceiling(k / 5000);
            sum += run * (Term(k + (run - 1) / 2) + Term(-k - (run - 1) / 2));
        }
        return sum;
    }
}
