using System.Numerics;
using System.Runtime.Intrinsics;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Periodic.Noise;

/// <summary>
/// Sums |gₖ|² / |νₖ|^α, with νₖ = f + k f₀, over the sidebands k of a flicker source's reach g. The nearest sidebands are
/// taken one by one, and Parseval's theorem bounds what the others could add. Where that matters (a glitch spreads its power
/// over 10⁵ sidebands) they are summed in the time domain by a <see cref="LowPassBank"/>, using
/// <code>1 / ν^α = (2/π) sin(πα/2) ∫ p^-α / (1 + (ν/p)²) d ln p,    0 &lt; α &lt; 2.</code>
/// </summary>
internal sealed class FlickerFolding(Orbit orbit, Drive drive, LowPassBank filters, Vector256<double> whiteDensity)
{
    // A sum stops once what is left of it is known to this share of the source's own density.
    private const double Tolerance = 1e-3;

    // From this many fundamentals up, the filters' sum is within 0.4 % of the power law.
    private const double FilteredFrom = 4;

    // The filters fall no faster than 1/ν². A steeper spectrum takes this many sidebands first, and leaves them little.
    private const int MostSidebands = 1000;

    private readonly double fundamental = 1 / orbit.Period;
    private readonly Dictionary<double, List<(Vector256<double> Above, Vector256<double> Below)>> spectra = [];
    private readonly List<(long Sideband, Vector256<double> Power)> taken = [];
    private readonly StageLanes[] envelope = new StageLanes[orbit.Steps.Length];

    /// <param name="reach">g by step, less its forced oscillation.</param>
    /// <param name="forced">For a fast drive, the envelope of that oscillation.</param>
    /// <param name="meanSquare">The mean of |g|², which is the power of all the sidebands.</param>
    /// <param name="exponent">α.</param>
    public Vector256<double> Density(StageLanes[] reach, StageLanes[]? forced, Vector256<double> meanSquare, double exponent)
    {
        StageLanes[] demodulation = drive.Demodulation;
        for (int step = 0; step < envelope.Length; step++)
            envelope[step] = reach[step] * demodulation[step];
        taken.Clear();
        Vector256<double> density = default, remainder = meanSquare;
        void Take(long sideband, Lanes coefficient, Vector256<double> spectrum)
        {
            Vector256<double> power = coefficient.SquaredMagnitude;
            taken.Add((sideband, power));
            density += power * spectrum;
            remainder -= power;
            if (Vector256.EqualsAny(spectrum, default))
                WarnOfHarmonic(sideband, power, meanSquare, spectrum);
        }

        for (int distance = 0; ; distance++)
        {
            if (forced is null)
            {
                var (above, below) = Coefficients(envelope, distance);
                Take(distance, above, Spectra(exponent, distance).Above);
                if (distance > 0)
                    Take(-distance, below, Spectra(exponent, distance).Below);
            }
            else
            {
                foreach (long k in FastSidebands(distance))
                    Take(k, Coefficients(envelope, k).Above + Coefficients(forced, k - drive.Shift).Above, Spectrum(k, exponent));
            }

            Vector256<double> nearest = Vector256.Create((distance + 1) * fundamental) - Vector256.Abs(drive.BaseFrequency);
            if (Vector256.LessThanAny(nearest, Vector256.Create(fundamental / 2)))
                continue;
            var (nextAbove, nextBelow) = Spectra(exponent, distance + 1);
            Vector256<double> rest = Vector256.Max(remainder, default), bound = rest * Vector256.Max(nextAbove, nextBelow);
            // A switched waveform's sidebands fall as 1/k², which makes the tail this fraction of its bound.
            if (IsNegligible(bound, density))
                return density + bound / (1 + exponent);
            double filteredFrom = (exponent > 2 ? MostSidebands : FilteredFrom) * fundamental;
            if (Vector256.LessThanAny(nearest, Vector256.Create(filteredFrom)))
                continue;
            Vector256<double> tail = Tail(reach, forced, rest, density, Math.Clamp(exponent, 1e-6, 2 - 1e-6));
            return density + (exponent > 2 ? Math.Pow(filteredFrom, 2 - exponent) : 1) * tail;
        }
    }

    private static bool IsNegligible(Vector256<double> part, Vector256<double> density) =>
        !Vector256.GreaterThanAny(part, Tolerance * density);

    // The sidebands not yet taken, whose power is the remainder. Filters below the first would all pass (p/ν)² of each, so
    // the first stands for them too. Those above the last would pass more than it does and less than all.
    private Vector256<double> Tail(
        StageLanes[] reach, StageLanes[]? forced, Vector256<double> remainder, Vector256<double> density, double exponent)
    {
        double fall = Math.Pow(LowPassBank.Ratio, -exponent);
        double weight =
            2 / Math.PI * Math.Sin(Math.PI / 2 * exponent) * Math.Log(LowPassBank.Ratio) * Math.Pow(fundamental, -exponent);
        Vector256<double> tail = default;
        for (int pole = 0; ; pole++, weight *= fall)
        {
            Vector256<double> passed = filters.Power(pole, drive, reach, forced);
            foreach (var (sideband, power) in taken)
            {
                Vector256<double> ratio = (drive.BaseFrequency + Vector256.Create(sideband * fundamental)) / filters.Pole(pole);
                passed -= power / (Vector256<double>.One + ratio * ratio);
            }
            passed = Vector256.Clamp(passed, default, remainder);
            tail += weight / (pole == 0 ? 1 - Math.Pow(LowPassBank.Ratio, exponent - 2) : 1) * passed;
            double higher = weight * fall / (1 - fall);
            if (pole == LowPassBank.Count - 1 || IsNegligible(higher * (remainder - passed), density + tail))
                return tail + higher * (remainder + passed) / 2;
        }
    }

    // A fast drive has power round its own frequency and round zero; the two windows widen together.
    private IEnumerable<long> FastSidebands(int distance) =>
        new[] { distance, -distance, drive.Shift + distance, drive.Shift - distance }
            .Distinct().Where(k => Math.Min(Math.Abs(k), Math.Abs(k - drive.Shift)) == distance);

    private (Vector256<double> Above, Vector256<double> Below) Spectra(double exponent, int distance)
    {
        if (!spectra.TryGetValue(exponent, out var known))
            spectra[exponent] = known = [];
        while (known.Count <= distance)
            known.Add((Spectrum(known.Count, exponent), Spectrum(-known.Count, exponent)));
        return known[distance];
    }

    // Zero where the sideband falls on DC, at which 1/f has no value.
    private Vector256<double> Spectrum(long sideband, double exponent)
    {
        Vector256<double> frequency = Vector256.Abs(drive.BaseFrequency + Vector256.Create(sideband * fundamental));
        return Vector256.ConditionalSelect(
            Vector256.GreaterThan(frequency, 1e-10 * drive.Frequency),
            Vector256.Exp(-exponent * Vector256.Log(frequency)),
            default);
    }

    private void WarnOfHarmonic(long sideband, Vector256<double> power, Vector256<double> meanSquare, Vector256<double> spectrum)
    {
        for (int lane = 0; lane < drive.Points.Length; lane++)
        {
            if (spectrum[lane] == 0 && power[lane] > 1e-6 * meanSquare[lane]
                && power[lane] / fundamental > 1e-9 * whiteDensity[lane]
                && sideband - drive.Shift != 0)
            {
                orbit.Context.Warn("Flicker noise is unbounded exactly on a harmonic of the clock; "
                    + $"at such points of the sweep (multiples of {Engineering.Format(fundamental, "Hz")}) "
                    + "that sideband is left out.");
            }
        }
    }

    // Sidebands k and -k have conjugate weights, so one pass gives both.
    private (Lanes Above, Lanes Below) Coefficients(StageLanes[] values, long sideband)
    {
        Complex[] weights = drive.Weights[sideband];
        Lanes cosine = default, sine = default;
        for (int step = 0; step < values.Length; step++)
        {
            ReadOnlySpan<Complex> w = weights.AsSpan(Radau.Stages * step, Radau.Stages);
            cosine += values[step].Combine(w[0].Real, w[1].Real, w[2].Real);
            sine += values[step].Combine(w[0].Imaginary, w[1].Imaginary, w[2].Imaginary);
        }
        var turned = new Lanes(-sine.Im, sine.Re);
        return (cosine + turned, cosine - turned);
    }
}
