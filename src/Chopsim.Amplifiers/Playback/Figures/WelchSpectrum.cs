using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Chopsim.Amplifiers.Playback.Figures;

/// <summary>The mean periodogram of Hann windows that overlap by half. No window spans a missing sample.</summary>
internal sealed class WelchSpectrum
{
    private const double WindowSeconds = 8;

    private readonly double rate;
    private readonly double[] window, pending, power;
    private readonly Complex[] transform;
    private int filled, windows;

    public WelchSpectrum(long samples, double rate)
    {
        int length = (int)BitOperations.RoundUpToPowerOf2(
            (uint)Math.Clamp(Math.Min(WindowSeconds * rate, samples / 4.0), 16, 1 << 16));
        (this.rate, window) = (rate, Window.HannPeriodic(length));
        (pending, power, transform) = (new double[length], new double[length / 2], new Complex[length]);
    }

    public void Add(double value)
    {
        pending[filled] = value;
        filled = double.IsNaN(value) ? 0 : filled + 1;
        if (filled < pending.Length)
            return;
        double mean = pending.Average();
        for (int i = 0; i < transform.Length; i++)
            transform[i] = window[i] * (pending[i] - mean);
        Fourier.Forward(transform, FourierOptions.NoScaling);
        for (int k = 0; k < power.Length; k++)
            power[k] += transform[k].MagnitudeSquared();
        windows++;
        filled /= 2;
        Array.Copy(pending, filled, pending, 0, filled);
    }

    public double[] Frequencies() =>
        windows == 0 ? [] : [.. Enumerable.Range(1, power.Length - 1).Select(k => k * rate / window.Length)];

    /// <summary>One-sided, per √Hz.</summary>
    public double[] Density()
    {
        double scale = 2 / (windows * rate * window.Sum(weight => weight * weight));
        return windows == 0 ? [] : [.. power.Skip(1).Select(sum => Math.Sqrt(scale * sum))];
    }
}
