using System.Numerics;
using System.Runtime.Intrinsics;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Periodic.Noise;

/// <summary>
/// Sums |gₖ|² / |f + k f₀|^α over the sidebands k of a flicker source's reach g. Parseval's theorem says how much of |g|²
/// the sidebands not yet taken still hold, which bounds what they could add and so tells when to stop.
/// </summary>
internal sealed class FlickerFolding(Orbit orbit, Drive drive, Vector256<double> whiteDensity)
{
    // The sum stops once the bound is below this share of the source's own density, or of all the white noise.
    private const double OwnShare = 2e-3, WhiteShare = 1e-5;

    private readonly double fundamental = 1 / orbit.Period;
    private readonly int mostSidebands = Math.Max(400, 2 * orbit.Steps.Length);
    private readonly Dictionary<double, List<(Vector256<double> Above, Vector256<double> Below)>> spectra = [];

    public Vector256<double> Density(
        StageLanes[] envelope, StageLanes[]? fastEnvelope, Vector256<double> meanSquare, double exponent)
    {
        Vector256<double> density = default, remainder = meanSquare;
        void Take(long sideband, Lanes coefficient, Vector256<double> spectrum)
        {
            Vector256<double> power = coefficient.SquaredMagnitude;
            density += power * spectrum;
            remainder -= power;
            if (Vector256.EqualsAny(spectrum, default))
                WarnOfHarmonic(sideband, power, meanSquare, spectrum);
        }

        for (int distance = 0; ; distance++)
        {
            if (fastEnvelope is null)
            {
                var (above, below) = Coefficients(envelope, distance);
                Take(distance, above, Spectra(exponent, distance).Above);
                if (distance > 0)
                    Take(-distance, below, Spectra(exponent, distance).Below);
            }
            else
            {
                foreach (long k in FastSidebands(distance))
                {
                    var above = Coefficients(envelope, k).Above + Coefficients(fastEnvelope, k - drive.Shift).Above;
                    Take(k, above, Spectrum(k, exponent));
                }
            }

            Vector256<double> nearest = Vector256.Create((distance + 1) * fundamental) - Vector256.Abs(drive.BaseFrequency);
            if (Vector256.LessThanAny(nearest, Vector256.Create(fundamental / 2)))
                continue;
            var (nextAbove, nextBelow) = Spectra(exponent, distance + 1);
            Vector256<double> rest = Vector256.Max(remainder, default), bound = rest * Vector256.Max(nextAbove, nextBelow);
            // A switched waveform's sidebands fall as 1/k², which makes the tail this fraction of its value at the edge.
            if (!Vector256.GreaterThanAny(bound, OwnShare * density + WhiteShare * whiteDensity) || distance >= mostSidebands)
                return density + rest * (nextAbove + nextBelow) / (2 * (1 + exponent));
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
    private (Lanes Above, Lanes Below) Coefficients(StageLanes[] envelope, long sideband)
    {
        Complex[] weights = drive.Weights[sideband];
        Lanes cosine = default, sine = default;
        for (int step = 0; step < envelope.Length; step++)
        {
            ReadOnlySpan<Complex> w = weights.AsSpan(Radau.Stages * step, Radau.Stages);
            cosine += envelope[step].Combine(w[0].Real, w[1].Real, w[2].Real);
            sine += envelope[step].Combine(w[0].Imaginary, w[1].Imaginary, w[2].Imaginary);
        }
        var turned = new Lanes(-sine.Im, sine.Re);
        return (cosine + turned, cosine - turned);
    }
}
