using System.Runtime.Intrinsics;
using Chopsim.Analyses.Periodic;
using Chopsim.Analyses.Periodic.Noise;
using Chopsim.Analyses.Periodic.Shooting;
using Chopsim.Analyses.Periodic.SmallSignals;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Devices;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Streaming;

/// <summary>The circuit between two periods.</summary>
/// <param name="State">The scaled charges, which alone carry the past.</param>
/// <param name="Near">The discrete states, and unknowns to start Newton's method from.</param>
/// <param name="IsConsistent">Whether those unknowns are the ones that go with the charges.</param>
internal sealed record Boundary(double[] State, CircuitState Near, bool IsConsistent);

/// <summary>One integrated period. Its orbit's factors last only until the next period is integrated.</summary>
internal sealed record RealPeriod(Boundary Start, double[] Inputs, Boundary End, double[] Means, Orbit Orbit);

/// <summary>
/// Integrates single periods of the nonlinear circuit. Each spans the same times, so a long run loses no digits.
/// </summary>
internal sealed class RealCircuit
{
    private const int MostHalvings = 4, MostPasses = 60;

    private readonly StreamLayout layout;
    private readonly ClockPlan clocks;
    private readonly Equations equations;
    private readonly Factoriser factoriser;
    private readonly PeriodRunner runner;
    private readonly double[] knots;
    private int freshSteps, latestSteps = int.MaxValue;

    public RealCircuit(StreamLayout layout, Equations atRest, ClockPlan clocks)
    {
        (this.layout, this.clocks, knots) = (layout, clocks, new double[layout.InputCount]);
        equations = atRest with
        {
            Excitation = atRest.Excitation.With(atRest.Circuit,
                source => Array.IndexOf(layout.Sources, source) is >= 0 and var input
                    ? new Polyline(layout, knots, input) : null),
        };
        factoriser = new Factoriser(atRest.Circuit.Pattern);
        runner = new PeriodRunner(equations, clocks, layout.Start, factoriser);
    }

    public Boundary At(CircuitState state) =>
        new(layout.State(equations.Evaluate(state, layout.Start).Q), state, IsConsistent: true);

    public RealPeriod Run(Boundary start, ReadOnlySpan<double> inputs, bool freshGrid = false)
    {
        inputs.CopyTo(knots);
        double[] charge = new double[equations.Circuit.Size];
        foreach (var (i, row) in layout.Rows.Index())
            charge[row] = start.State[i] * layout.Capacitance[i];
        // A grid that is followed only ever gains steps.
        freshGrid |= latestSteps > 1.2 * freshSteps;
        Orbit orbit = runner.Run(start.Near, nearLatest: !freshGrid, start.IsConsistent, charge);
        latestSteps = orbit.Steps.Length;
        freshSteps = freshGrid ? latestSteps : freshSteps;

        double[] end = [.. layout.State(runner.Mismatch).Select((change, i) => start.State[i] + change)];
        double[] means = new double[layout.MeanCount];
        foreach (Step step in orbit.Steps)
        {
            int index = layout.SegmentAt(step.Time(1)) * layout.Outputs.Length;
            Vector256<double> weights = Radau.Weights * (step.Length / layout.Interval);
            foreach (var (_, plus, minus) in layout.Outputs)
                means[index++] += Vector256.Dot(weights, step.Values[plus].Values - step.Values[minus].Values);
        }
        return new RealPeriod(start, [.. inputs], new Boundary(end, orbit.Steps[^1].EndState, IsConsistent: true), means, orbit);
    }

    /// <summary>
    /// The period on a grid that is fine enough for small signals at the inputs, however flat its own waveforms are.
    /// </summary>
    public RealPeriod Refined(RealPeriod period)
    {
        var forcing = new Forcing([.. layout.Sources.SelectMany(SignalTable.UnitDrive)], IsAdjoint: false);
        double[] frequencies = [layout.Options.GainFrequency, 0.1 / layout.Options.LongestSegment];
        var grid = new SmallSignalGrid(period.Orbit, factoriser, exactSlopes: true);
        return period with { Orbit = grid.For(forcing, frequencies, withNoise: false) };
    }

    /// <summary>An output's periodic noise about a period, as if that period repeated.</summary>
    public NoiseResult Noise(RealPeriod period, int output, IReadOnlyList<double> frequencies)
    {
        var forcing = new Forcing(layout.Outputs[output].Terms, IsAdjoint: true);
        Orbit fine = new SmallSignalGrid(period.Orbit, factoriser).For(forcing, frequencies, withNoise: true);
        return PeriodicNoise.Sweep(fine, forcing, layout.Sources[output], frequencies);
    }

    /// <summary>The steady state at other input levels, reached in shorter moves where one move fails.</summary>
    public CircuitState Settle(CircuitState known, double[] from, double[] to, int halvings = 0)
    {
        try
        {
            layout.Held(to).CopyTo(knots, 0);
            return new ShootingNewton(equations, clocks, layout.Start, factoriser, new Attempt(known, MostPasses))
                .Solve()!.Orbit.Steps[^1].EndState;
        }
        catch (ConvergenceException) when (halvings < MostHalvings)
        {
            double[] middle = [.. from.Zip(to, (a, b) => (a + b) / 2)];
            return Settle(Settle(known, from, middle, halvings + 1), middle, to, halvings + 1);
        }
    }

    /// <summary>Straight lines through one input's knots. Their corners make the steps end where the segments do.</summary>
    private sealed class Polyline(StreamLayout layout, double[] knots, int input) : Waveform
    {
        public override double At(double time)
        {
            int segment = layout.SegmentAt(time), index = segment * layout.Sources.Length + input;
            return knots[index] + (knots[index + layout.Sources.Length] - knots[index]) * (layout.Position(time) - segment);
        }

        public override double NextCorner(double time)
        {
            int knot = layout.SegmentAt(time);
            while (knot < layout.Segments && (knot == 0 || layout.Start + knot * layout.Interval <= time))
                knot++;
            return knot < layout.Segments ? layout.Start + knot * layout.Interval : double.PositiveInfinity;
        }

        public override Waveform? Settled() => null;
    }
}
