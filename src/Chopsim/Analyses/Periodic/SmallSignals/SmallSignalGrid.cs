using Chopsim.Analyses.TimeDomain;
using Chopsim.Devices;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.SmallSignals;

/// <summary>
/// Keeps an orbit's grid fine enough for small signals. The large signal may be flat where they are not: above all, an
/// adjoint changes fastest just before a switch opens.
/// </summary>
/// <param name="converged">The orbit as the shooting method left it.</param>
/// <param name="factoriser">Pivot orders to start from.</param>
/// <param name="exactSlopes">Keeps the exact slopes, in place of those that hold for a laboratory's tone.</param>
internal sealed class SmallSignalGrid(Orbit converged, Factoriser factoriser, bool exactSlopes = false)
{
    private const double StepAngle = 0.6;
    private const int MostRounds = 16;

    private readonly double resolvableFrequency =
        Math.Max(84, converged.Steps.Length) * StepAngle / (2 * Math.PI * converged.Period);
    private readonly double shortest = Orbit.ShortestStepFraction * converged.Period;
    private readonly List<(Forcing Forcing, double Frequency, bool WithNoise)> verified = [];
    private Orbit orbit =
        exactSlopes || !converged.Context.HasModelKinks ? converged : Linearisation.Unfactored(converged, Swing.Laboratory);
    private (Orbit? Of, Orbit? ForNoise) quiet;

    /// <summary>The orbit on the grid as it now is; there must have been a call of <see cref="Resolve"/>.</summary>
    public Orbit Finest => orbit;

    /// <summary>The orbit, on a grid that resolves the response to a forcing across a sweep.</summary>
    public Orbit For(Forcing forcing, IReadOnlyList<double> frequencies, bool withNoise, int highestSideband = 0)
    {
        Resolve(forcing, frequencies, withNoise, highestSideband);
        if (!withNoise || orbit.Equations.Swing is null)
            return orbit;
        // Noise is measured with no tone, so it reaches only the kinks that are very near.
        if (quiet.Of != orbit)
            quiet = (orbit, Linearisation.For(orbit, Swing.Noise, factoriser));
        return quiet.ForNoise!;
    }

    /// <summary>Refines <see cref="Finest"/> until it resolves the response to a forcing across a sweep.</summary>
    public void Resolve(Forcing forcing, IReadOnlyList<double> frequencies, bool withNoise, int highestSideband = 0)
    {
        double highest = Math.Min(Math.Max(frequencies.Max(), 0.25 / orbit.Period), resolvableFrequency);
        double fastest = Math.Min(highest + (double)highestSideband / orbit.Period, resolvableFrequency);
        if (verified.Exists(known =>
            known.Forcing.SameAs(forcing) && known.Frequency >= fastest && (known.WithNoise || !withNoise)))
        {
            return;
        }
        if (forcing.SampleTime is { } time)
            MarkSample(orbit.Wrap(time));
        Grade(StepAngle / (2 * Math.PI * fastest));
        // Probes just off round fractions of the clock cannot land on a harmonic.
        double lowest = Math.Min(frequencies.Min(), highest / 100);
        Refine(forcing, [lowest, Math.Sqrt(lowest * highest), 0.31 * highest, 0.97 * highest], withNoise);
        verified.Add((forcing, fastest, withNoise));
    }

    private void Refine(Forcing forcing, double[] probes, bool withNoise)
    {
        Roughness? coarser = null;
        for (int round = 0; ; round++)
        {
            var measured = new Roughness(orbit, forcing, probes, withNoise);
            double[] roughness = measured.ByStep;
            double[][] cuts = [.. orbit.Steps.Select((step, i) => roughness[i] > 1 && step.Length > 4 * shortest
                ? StepSplitter.Even(step.Start, step.End, Math.Clamp(1.3 * Math.Cbrt(roughness[i]), 2, 6))
                : [])];
            if (cuts.All(each => each.Length == 0) || (coarser is not null && measured.Confirms(coarser)))
                return;
            coarser = measured;
            if (round == MostRounds)
            {
                double near = orbit.Steps[Array.IndexOf(roughness, roughness.Max())].Start % orbit.Period;
                orbit.Context.Warn($"The small-signal solution stays rough near {Results.Engineering.Format(near, "s", 6)} "
                    + "however short the steps, so periodic gains and noise may be inexact. "
                    + "An element there may change abruptly without any capacitance.");
                return;
            }
            orbit = StepSplitter.Split(orbit, cuts, factoriser);
        }
    }

    // A sampled output is an impulse into the adjoint, which is as sudden as a switch.
    private void MarkSample(double time)
    {
        int index = orbit.IndexAt(time);
        Step step = orbit.Steps[index];
        double margin = 1e-14 * orbit.Period;
        if (time - step.Start > margin && step.End - time > margin)
        {
            double[][] cutAtTime = [.. orbit.Steps.Select((_, i) => i == index ? [time] : Array.Empty<double>())];
            orbit = StepSplitter.Split(orbit, cutAtTime, factoriser);
        }
        Step[] steps = [.. orbit.Steps];
        int next = (orbit.IndexAt(time - margin) + 1) % steps.Length;
        steps[next] = steps[next] with { SharpLength = shortest };
        orbit = new Orbit(orbit.Equations, orbit.Period, steps, orbit.KnownMonodromy);
    }

    // Steps already grow gently after each edge; this makes them shrink as gently towards the next.
    private void Grade(double longest)
    {
        Step[] steps = orbit.Steps;
        double[][] cuts = new double[steps.Length][];
        double allowed = longest;
        // The first turn only carries the allowance from the period's start round to its end.
        for (int turn = 2 * steps.Length - 1; turn >= 0; turn--)
        {
            Step step = steps[turn % steps.Length];
            var times = new List<double>();
            double end = step.End;
            for (; end - step.Start > 1.5 * allowed && allowed < longest; allowed *= Orbit.StepGrowth)
                times.Add(end -= Math.Min(allowed, (end - step.Start) / 2));
            times.Reverse();
            int parts = (int)Math.Ceiling((end - step.Start) / longest - 1e-6);
            cuts[turn % steps.Length] = [.. StepSplitter.Even(step.Start, end, parts), .. times];
            allowed = step.SharpLength > 0
                ? step.SharpLength
                : Math.Max(shortest, Orbit.StepGrowth * (end - step.Start) / Math.Max(1, parts));
        }
        orbit = Linearisation.Factored(StepSplitter.Split(orbit, cuts, factoriser), factoriser);
    }
}
