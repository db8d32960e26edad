using System.Runtime.Intrinsics;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.Shooting;

/// <summary>
/// Adds a Newton step's linear effect to an orbit's stored waveforms, which then predict the next period or are the answer, and
/// measures how far they moved.
/// </summary>
internal sealed class OrbitUpdate
{
    /// <summary>The search ends when no voltage moves by more; above one volt, it is relative.</summary>
    public const double ToleranceVolts = 1e-5;

    private readonly Orbit orbit;
    private readonly bool[] isVoltage;
    private readonly double[] excess;
    private readonly List<PhaseUpdate> path = [];
    private readonly List<double[]> changesAtEnds = [];

    /// <param name="orbit">The period just run, which is changed.</param>
    /// <param name="start">The state that it started from.</param>
    /// <param name="newton">The update of its starting charges.</param>
    /// <param name="mostVolts">No voltage is changed by more.</param>
    /// <param name="phaseEnds">The steps at whose ends to record the <see cref="Path"/>.</param>
    /// <param name="scale">The errors allowed in that period.</param>
    public OrbitUpdate(Orbit orbit, CircuitState start, NewtonStep newton, double mostVolts, int[] phaseEnds, ErrorScale scale)
    {
        (this.orbit, isVoltage, excess) = (orbit, orbit.Context.Signals.IsVoltage, new double[orbit.Size]);
        new Propagator(orbit).Forward([.. newton.Charge.Select(charge => Lanes.All(charge))], null, (index, change) =>
        {
            if (path.Count < phaseEnds.Length && phaseEnds[path.Count] == index)
                Record(orbit.Steps[index], change);
            Add(index, change, mostVolts);
            if (index == 0 || index == orbit.Steps.Length - 1)
                Measure(index, change, start, scale);
        });
        StartFrom(orbit.Steps[^1], orbit.Steps[0]);
    }

    /// <summary>The largest change of a voltage at either end of the period.</summary>
    public double Volts { get; private set; }

    public bool IsWithinTolerance => Array.TrueForAll(excess, each => each <= 1);

    public IReadOnlyList<PhaseUpdate> Path => path;

    public string WorstNodes => orbit.Context.Signals.Worst(i => excess[i]);

    /// <summary>The largest change of one signal, at the ends of the period and of its phases.</summary>
    public double LargestChange(Signal signal) => changesAtEnds.Concat(path.Select(point => point.By))
        .Max(change => Math.Abs(change[signal.Plus] - change[signal.Minus]));

    private static double[] AtEnd(StageLanes[] change) => [.. change.Select(each => each.Third.Re[0])];

    private static void StartFrom(Step before, Step step)
    {
        for (int i = 1; i < step.Values.Length; i++)
            step.Values[i].Values = step.Values[i].Values.WithElement(Step.StartLane, before.Values[i][Step.EndLane]);
    }

    private void Record(Step step, StageLanes[] change)
    {
        var phase = new Phase(step.End, step.End - (path.Count > 0 ? path[^1].Phase.Time : orbit.Start), step.Discrete);
        path.Add(new PhaseUpdate(phase, step.Lane(Step.EndLane), AtEnd(change)));
    }

    private void Add(int index, StageLanes[] change, double mostVolts)
    {
        StageValues[] values = orbit.Steps[index].Values;
        for (int i = 1; i < values.Length; i++)
        {
            var correction = Vector256.Create(change[i].First.Re[0], change[i].Second.Re[0], change[i].Third.Re[0], 0);
            double limit = isVoltage[i] ? mostVolts * NewtonStep.Reach(values[i][Step.EndLane]) : double.PositiveInfinity;
            values[i].Values += Vector256.ClampNative(correction, Vector256.Create(-limit), Vector256.Create(limit));
        }
        if (index > 0)
            StartFrom(orbit.Steps[index - 1], orbit.Steps[index]);
    }

    private void Measure(int index, StageLanes[] change, CircuitState start, ErrorScale scale)
    {
        changesAtEnds.Add(AtEnd(change));
        foreach (int i in scale.Watched)
        {
            double end = orbit.Steps[index].Values[i][Step.EndLane];
            double size = Math.Max(Math.Abs(change[i].Third.Re[0]), index > 0 ? Math.Abs(end - start.X[i]) : 0);
            excess[i] = Math.Max(excess[i], size / Math.Min(ToleranceVolts * Math.Max(1, Math.Abs(end)), 3 * scale.Allowed[i]));
            Volts = Math.Max(Volts, isVoltage[i] ? size : 0);
        }
    }
}
