using MathNet.Numerics.Distributions;

namespace Chopsim.Amplifiers.Recordings;

/// <summary>Endless test signals in volts, with the size and band of the real thing. They model no patient.</summary>
internal static class SyntheticSignals
{
    // The P, Q, R, S and T waves as Gaussians: seconds from the R peak, standard deviation in seconds, and volts.
    private static readonly (double Delay, double Width, double Height)[] Waves =
        [(-0.17, 0.022, 0.12e-3), (-0.028, 0.008, -0.1e-3), (0, 0.01, 1e-3), (0.03, 0.009, -0.22e-3), (0.26, 0.045, 0.28e-3)];

    /// <summary>
    /// Every channel sees the same beats; those after the first weight the waves differently, as other leads do.
    /// </summary>
    public static IEnumerable<double> Ecg(double rate, int channel, int seed)
    {
        const double MeanInterval = 60.0 / 72, BreathingHertz = 0.25;
        Random rhythm = new(seed), lead = ForChannel(seed, channel);
        double[] weights = [.. Waves.Select(_ => channel == 0 ? 1 : 0.4 + lead.NextDouble())];
        double previous = -1, next = 0.4;
        for (long i = 0; ; i++)
        {
            double time = i / rate, breath = Math.Sin(Math.Tau * BreathingHertz * time), volts = 0;
            // A beat has died away before the next R peak, so two beats are enough.
            if (time > next)
                (previous, next) = (next, next + MeanInterval * (1 + 0.04 * breath + 0.06 * (rhythm.NextDouble() - 0.5)));
            for (int w = 0; w < Waves.Length; w++)
            {
                var (delay, width, height) = Waves[w];
                volts += weights[w] * height * (Bell((time - previous - delay) / width) + Bell((time - next - delay) / width));
            }
            yield return volts * (1 + 0.03 * breath);
        }
    }

    /// <summary>Channels are independent of each other.</summary>
    public static IEnumerable<double> Eeg(double rate, int channel, int seed)
    {
        const double AlphaHertz = 10, AlphaHalfWidthHertz = 0.5, AlphaRms = 14e-6, BackgroundRms = 14e-6;
        var random = ForChannel(seed, channel);

        // Low-passed noises of equal power, evenly spaced in log frequency, sum to 1/f between the outer corners.
        // The last two states are the alpha rhythm's in-phase and quadrature envelopes. Each state has unit variance.
        double[] corners = [0.3, 1, 3, 10, 30, AlphaHalfWidthHertz, AlphaHalfWidthHertz];
        double[] decays = [.. corners.Select(corner => Math.Exp(-Math.Tau * corner / rate))];
        double[] states = [.. corners.Select(_ => Normal.Sample(random, 0, 1))];
        int backgrounds = corners.Length - 2;
        for (long i = 0; ; i++)
        {
            double background = 0;
            for (int k = 0; k < states.Length; k++)
            {
                states[k] = decays[k] * states[k] + Normal.Sample(random, 0, Math.Sqrt(1 - decays[k] * decays[k]));
                background += k < backgrounds ? states[k] : 0;
            }
            var (sin, cos) = Math.SinCos(Math.Tau * AlphaHertz * i / rate);
            yield return BackgroundRms * background / Math.Sqrt(backgrounds) + AlphaRms * (states[^2] * cos + states[^1] * sin);
        }
    }

    private static double Bell(double x) => Math.Exp(-x * x / 2);

    // Random's streams from evenly spaced seeds are correlated, so the seed is scrambled first.
    private static Random ForChannel(int seed, int channel)
    {
        ulong mixed = (((ulong)(uint)seed << 32) + (uint)channel + 1) * 0x9e3779b97f4a7c15;
        return new Random((int)(((mixed ^ (mixed >> 31)) * 0x9e3779b97f4a7c15) >> 33));
    }
}
