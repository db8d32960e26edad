using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Interpolation;

namespace Chopsim.Amplifiers.Playback.Signals;

/// <summary>
/// Endless Gaussian noise of a given spectrum. Frames of random Fourier coefficients overlap by half under a sine window, whose
/// squares add up to one. One complex transform gives two frames.
/// </summary>
internal sealed class NoiseSynthesiser
{
    // A frame lasts at least this long, if the rate allows, which sets the lowest frequency.
    private const double FrameSeconds = 60;
    private const int LongestFrame = 1 << 18, PointsPerDecade = 10, MostHarmonics = 4;

    private readonly double rate;
    private readonly int length, seed;
    private readonly double[] window, amplitudes;
    private Complex[] earlier, current;
    private int pair, position;

    public NoiseSynthesiser(double rate, double duration, int seed)
    {
        (this.rate, this.seed) = (rate, seed);
        length = (int)BitOperations.RoundUpToPowerOf2(
            (uint)Math.Clamp(rate * Math.Min(FrameSeconds, 8 * duration), 64, LongestFrame));
        window = [.. Enumerable.Range(0, length).Select(i => double.SinPi((i + 0.5) / length))];
        (amplitudes, earlier, current) = (new double[length / 2 + 1], new Complex[length], new Complex[length]);
    }

    /// <summary>
    /// Where the spectrum must be known: evenly in log frequency, and closely round the clock's harmonics but never on one.
    /// </summary>
    public double[] Frequencies(double fundamental)
    {
        double lowest = rate / length, highest = rate / 2;
        int count = (int)Math.Ceiling(PointsPerDecade * Math.Log10(highest / lowest));
        double[] distances = [0.003, 0.01, 0.03, 0.1, 0.2, 0.35];
        bool IsOffClock(double f) => f < fundamental / 2 || Math.Abs(Math.IEEERemainder(f, fundamental)) > 0.002 * fundamental;
        return [.. Enumerable.Range(0, count + 1).Select(i => lowest * Math.Pow(highest / lowest, (double)i / count))
            .Concat(Enumerable.Range(1, MostHarmonics).SelectMany(k => distances.SelectMany(d => new[] { k - d, k + d }))
                .Select(multiple => multiple * fundamental).Where(f => f > lowest && f < highest))
            .Where(IsOffClock).Distinct().Order()];
    }

    /// <summary>
    /// Sets the density, V/√Hz. The random numbers stay the same, so a small change of spectrum is a small change of signal.
    /// </summary>
    public void Shape(double[] frequencies, IReadOnlyList<double> density)
    {
        var curve = CubicSpline.InterpolatePchipSorted(
            [.. frequencies.Select(f => Math.Log(f))], [.. density.Select(each => Math.Log(Math.Max(each, 1e-60)))]);
        double spacing = rate / length, scale = density.Any(each => each > 0) ? Math.Sqrt(spacing / 2) : 0;
        for (int k = 1; k < amplitudes.Length; k++)
            amplitudes[k] = scale * Math.Exp(
                curve.Interpolate(Math.Log(Math.Clamp(k * spacing, frequencies[0], frequencies[^1]))));
        Draw(earlier, pair);
        Draw(current, pair + 1);
    }

    public double Next()
    {
        if (position == length)
        {
            (earlier, current, position) = (current, earlier, 0);
            Draw(current, ++pair + 1);
        }
        int i = position++, half = length / 2;
        return window[i] * current[i].Real
            + (i < half ? window[i + half] * earlier[i + half].Imaginary : window[i - half] * current[i - half].Imaginary);
    }

    private void Draw(Complex[] frames, int index)
    {
        // Neighbouring seeds would give related sequences.
        ulong mixed = ((ulong)(uint)seed << 32 | (uint)index) * 0x9E3779B97F4A7C15;
        var random = new Random((int)((mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9 >> 33));
        for (int k = 0; k < length; k++)
        {
            double x, y, square;
            do
            {
                (x, y) = (2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1);
                square = x * x + y * y;
            }
            while (square is >= 1 or 0);
            double scale = amplitudes[Math.Min(k, length - k)] * Math.Sqrt(-2 * Math.Log(square) / square);
            frames[k] = new Complex(scale * x, scale * y);
        }
        Fourier.Inverse(frames, FourierOptions.NoScaling);
    }
}
