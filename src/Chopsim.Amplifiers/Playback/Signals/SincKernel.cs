using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace Chopsim.Amplifiers.Playback.Signals;

/// <summary>A Kaiser-windowed sinc, tabulated so that it can be centred anywhere between two samples.</summary>
internal sealed class SincKernel
{
    /// <summary>The kernel spans this many samples; its centre lies between taps Half - 1 and Half.</summary>
    public const int Taps = 48, Half = Taps / 2;

    private const int Phases = 128;

    // 90 dB of rejection, reached 0.06 of the sample rate beyond the cut-off.
    private const double Beta = 9;

    private readonly double[] table = new double[(Phases + 2) * Taps];

    /// <param name="cutoff">Where the response is one half, over the sample rate.</param>
    /// <param name="lift">Raises the response by 1 + lift × ω², with ω in radians a sample, to undo a droop elsewhere.</param>
    public SincKernel(double cutoff, double lift)
    {
        const double Step = 1.0 / Phases;
        double[] sinc = [.. Enumerable.Range(0, (Half + 1) * Phases + 2).Select(i => i * Step).Select(x => x >= Half ? 0
            : (x == 0 ? 2 * cutoff : double.SinPi(2 * cutoff * x) / (Math.PI * x)) * Window(x))];
        for (int phase = 0; phase < Phases + 2; phase++)
        {
            Span<double> row = table.AsSpan(phase * Taps, Taps);
            double sum = 0;
            for (int tap = 0; tap < Taps; tap++)
            {
                int at = Math.Abs((tap - Half + 1) * Phases - phase);
                sum += row[tap] = sinc[at] - lift * (sinc[at + 1] - 2 * sinc[at] + sinc[Math.Abs(at - 1)]) / (Step * Step);
            }
            // An exact sum keeps a large offset from turning into ripple.
            foreach (ref double weight in row)
                weight /= sum;
        }
    }

    public double Interpolate(ReadOnlySpan<double> samples, double fraction)
    {
        ref double row = ref Row(fraction, out double blend), sample = ref MemoryMarshal.GetReference(samples[..Taps]);
        Vector256<double> before = default, after = default;
        for (nuint tap = 0; tap < Taps; tap += 4)
        {
            var values = Vector256.LoadUnsafe(ref sample, tap);
            before = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref row, tap), values, before);
            after = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref row, tap + Taps), values, after);
        }
        return Vector256.Sum(before + blend * (after - before));
    }

    /// <summary>Adds an impulse, band-limited, to the samples round it.</summary>
    public void Spread(Span<double> samples, double fraction, double amount)
    {
        ref double row = ref Row(fraction, out double blend), sample = ref MemoryMarshal.GetReference(samples[..Taps]);
        Vector256<double> before = Vector256.Create(amount * (1 - blend)), after = Vector256.Create(amount * blend);
        for (nuint tap = 0; tap < Taps; tap += 4)
        {
            var share = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref row, tap), before,
                Vector256.LoadUnsafe(ref row, tap + Taps) * after);
            (Vector256.LoadUnsafe(ref sample, tap) + share).StoreUnsafe(ref sample, tap);
        }
    }

    // Lowered to end at zero, so that the kernel has no step whose second difference would be large.
    private static double Window(double x) => SpecialFunctions.BesselI0(Beta * Math.Sqrt(1 - x * x / (Half * Half))) - 1;

    private ref double Row(double fraction, out double blend)
    {
        int phase = double.ConvertToIntegerNative<int>(fraction * Phases);
        blend = fraction * Phases - phase;
        return ref MemoryMarshal.GetReference(table.AsSpan(phase * Taps, 2 * Taps));
    }
}
