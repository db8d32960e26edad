using System.Runtime.Intrinsics;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// The state that one period of a slow drive leaves behind, starting from rest. It has no poles, only the drive's own
/// phase across the period, so eight Chebyshev points give it to ten digits up to a quarter of the fundamental.
/// </summary>
internal sealed class RestResponse
{
    private const int Points = 2 * Lanes.Count;

    private readonly double[] frequencies;
    private readonly Lanes[][] states;
    private readonly double middlePhase;

    public RestResponse(Orbit orbit, Forcing forcing)
    {
        Forcing = forcing;
        // Zero is one of the points, so the error vanishes where slow modes would magnify it.
        frequencies = [.. Enumerable.Range(0, Points)
            .Select(k => Highest(orbit) * (1 - Math.Cos(Math.PI * k / (Points - 1))) / 2)];
        middlePhase = (forcing.IsAdjoint ? -2 : 2) * Math.PI * (orbit.Start + orbit.Period / 2);
        int[][] groups = [.. Enumerable.Range(0, Points).Chunk(Lanes.Count)];
        Passage[] passages = [.. groups.Select(points =>
            new Passage(new Propagator(orbit), new Lanes[orbit.Size], new Drive(orbit, forcing, frequencies, points), null))];
        Passage[][] bundles = Propagator.Bundles(orbit, passages);
        orbit.Context.InParallel(
            bundles.Length, () => bundles, (index, _) => Propagator.Together(orbit, bundles[index], forcing.IsAdjoint));
        states = [.. passages.Select(passage => passage.State)];
    }

    public Forcing Forcing { get; }

    public static double Highest(Orbit orbit) => 0.25 / orbit.Period;

    public Lanes[] At(Vector256<double> frequency)
    {
        var state = new Lanes[states[0].Length];
        for (int k = 0; k < Points; k++)
        {
            Vector256<double> lagrange = Vector256<double>.One;
            for (int other = 0; other < Points; other++)
                lagrange *= other == k
                    ? Vector256<double>.One
                    : (frequency - Vector256.Create(frequencies[other])) / (frequencies[k] - frequencies[other]);
            var detuning = frequency - Vector256.Create(frequencies[k]);
            Lanes weight = Lanes.Phasor(middlePhase * detuning) * new Lanes(lagrange, default);
            Lanes[] known = states[k / Lanes.Count];
            for (int i = 1; i < state.Length; i++)
                state[i] += weight * Lanes.All(known[i][k % Lanes.Count]);
        }
        return state;
    }
}
