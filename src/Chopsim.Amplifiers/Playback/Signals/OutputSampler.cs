namespace Chopsim.Amplifiers.Playback.Signals;

/// <summary>
/// An ideal converter: it turns an output's means over short segments into band-limited samples, free of ripple.
/// </summary>
/// <param name="kernel">From <see cref="Kernel"/>.</param>
/// <param name="rate">Samples a second.</param>
/// <param name="interval">The length of a segment, s.</param>
/// <param name="earliest">When the first segment starts, which is not after time zero.</param>
internal sealed class OutputSampler(SincKernel kernel, double rate, double interval, double earliest)
{
    // Flat up to 0.56 of the rate, where the interpolation of the input has ended, so a flat amplifier returns the very samples.
    private const double Cutoff = 0.62;

    private double[] sums = new double[4096];
    private long first = (long)Math.Floor(earliest * rate) - SincKernel.Taps;
    private double? level;

    public static SincKernel Kernel(double rate, double interval) => new(Cutoff, lift: interval * rate * interval * rate / 24);

    /// <summary>How many samples are complete once the segments up to a time have been added.</summary>
    public static long Complete(double time, double rate) => (long)Math.Floor(time * rate) - SincKernel.Half + 1;

    public double this[long sample] => sums[sample - first] + level.GetValueOrDefault();

    /// <summary>Adds every <paramref name="stride"/>th of the means, whose segments start at <paramref name="time"/>.</summary>
    public void Add(double time, ReadOnlySpan<double> means, int stride)
    {
        int total = (means.Length + stride - 1) / stride;
        double step = interval * rate, origin = time * rate - first + step / 2, zero = level ??= means[0];
        int needed = (int)(origin + total * step) + SincKernel.Taps;
        if (needed > sums.Length)
            Array.Resize(ref sums, 2 * needed);
        for (int k = 0; k < total; k++)
        {
            double position = origin + k * step;
            int whole = double.ConvertToIntegerNative<int>(position);
            kernel.Spread(sums.AsSpan(whole - SincKernel.Half + 1), position - whole, step * (means[k * stride] - zero));
        }
    }

    /// <summary>Forgets the samples before a complete one.</summary>
    public void Release(long sample)
    {
        int spent = (int)(sample - 2 - first);
        if (spent < sums.Length / 2)
            return;
        Array.Copy(sums, spent, sums, 0, sums.Length - spent);
        Array.Clear(sums, sums.Length - spent, spent);
        first += spent;
    }
}
