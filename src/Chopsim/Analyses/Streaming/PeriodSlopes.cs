using System.Runtime.Intrinsics;
using Chopsim.Analyses.Periodic;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Streaming;

/// <summary>What one number of a period's state or inputs does to its end state, its means and its watched samples.</summary>
internal sealed record PeriodSlopes(double[] End, double[] Means, double[] Samples)
{
    /// <summary>The slopes for each number of the state, and then of the inputs. One sweep carries eight of them.</summary>
    public static PeriodSlopes[] Of(StreamLayout layout, Orbit orbit)
    {
        var slopes = new PeriodSlopes[layout.Rows.Length + layout.InputCount];
        int groups = (slopes.Length + Lanes.RealCount - 1) / Lanes.RealCount;
        orbit.Context.InParallel(groups, () => new Propagator(orbit), (group, propagator) =>
        {
            int first = group * Lanes.RealCount;
            var (charge, means, samples) = Carry(layout, orbit, propagator, first);
            for (int lane = 0; lane < Lanes.RealCount && first + lane < slopes.Length; lane++)
                slopes[first + lane] = new PeriodSlopes(layout.State(Lane(charge, lane)), Lane(means, lane), Lane(samples, lane));
        });
        return slopes;
    }

    private static double[] Lane(Lanes[] values, int lane) => Array.ConvertAll(values, value => value.Real(lane));

    private static (Lanes[] Charge, Lanes[] Means, Lanes[] Samples) Carry(StreamLayout layout, Orbit orbit, Propagator propagator,
        int first)
    {
        Watches watches = layout.Watches;
        Lanes[] charge = new Lanes[orbit.Size], means = new Lanes[layout.MeanCount], samples = new Lanes[watches.SampleCount];
        var driven = new List<(int Knot, Term[] Terms, Lanes Unit)>();
        for (int lane = 0; lane < Lanes.RealCount; lane++)
        {
            Lanes unit = Lanes.OfReals([.. Enumerable.Range(0, Lanes.RealCount).Select(other => other == lane ? 1.0 : 0)]);
            int input = first + lane - layout.Rows.Length, sources = layout.Sources.Length;
            if (input < 0)
                charge[layout.Rows[first + lane]] = layout.Capacitance[first + lane] * unit;
            else if (input < layout.InputCount)
                driven.Add((input / sources, SignalTable.UnitDrive(layout.Sources[input % sources]), unit));
        }
        int[] sampledSteps = [.. watches.Times.Select(orbit.IndexAt)];
        propagator.Forward(charge, null, Read, Force);
        return (charge, means, samples);

        void Force(int index, StageLanes[] right)
        {
            Step step = orbit.Steps[index];
            foreach (var (knot, terms, unit) in driven)
            {
                double Hat(int stage) => Math.Max(0, 1 - Math.Abs(layout.Position(step.Time(stage)) - knot));
                var shape = new StageLanes(Hat(0) * unit, Hat(1) * unit, Hat(2) * unit);
                foreach (var (row, weight) in terms)
                    right[row].Add(Lanes.All(-weight), shape);
            }
        }

        void Read(int index, StageLanes[] solution)
        {
            Step step = orbit.Steps[index];
            int mean = layout.SegmentAt(step.Time(1)) * layout.Outputs.Length;
            Vector256<double> weights = Radau.Weights * (step.Length / layout.Interval);
            foreach (var (_, plus, minus) in layout.Outputs)
                means[mean++] += (solution[plus] - solution[minus]).Combine(weights[0], weights[1], weights[2]);
            for (int instant = 0; instant < sampledSteps.Length; instant++)
            {
                if (sampledSteps[instant] != index)
                    continue;
                weights = Radau.Parabola((watches.Times[instant] - step.Start) / step.Length);
                int sample = instant * watches.Probes.Length;
                foreach (var probe in watches.Probes)
                {
                    foreach (var (unknown, weight) in probe)
                        samples[sample] += weight * solution[unknown].Combine(weights[0], weights[1], weights[2]);
                    sample++;
                }
            }
        }
    }
}
