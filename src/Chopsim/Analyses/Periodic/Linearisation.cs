using Chopsim.Analyses.TimeDomain;
using Chopsim.Devices;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// Linearises an orbit for a tone of finite size. Newton's method needs exact slopes, but an idle pseudo-resistor rests on
/// a kink of its model, where the exact slope holds for a microvolt and is a thousand times off for a millivolt.
/// </summary>
internal static class Linearisation
{
    private const int StepsPerJob = 8;

    /// <summary>The same waveforms with no factors yet, in equations whose slopes hold for a swing.</summary>
    public static Orbit Unfactored(Orbit orbit, Swing swing) => new(
        orbit.Equations with { Swing = swing }, orbit.Period,
        [.. orbit.Steps.Select(step => step with { Factors = null })], orbit.KnownMonodromy);

    public static Orbit For(Orbit orbit, Swing swing, Factoriser factoriser) => Factored(Unfactored(orbit, swing), factoriser);

    /// <summary>Factors the steps that have no factors, in place.</summary>
    /// <param name="orbit">From <see cref="Unfactored"/>, perhaps with some steps split since.</param>
    /// <param name="factoriser">Pivot orders to start from.</param>
    /// <param name="swing">By step and stage; null takes that of the orbit's equations.</param>
    public static Orbit Factored(Orbit orbit, Factoriser factoriser, Func<int, int, Swing>? swing = null)
    {
        int[][] jobs = [.. Enumerable.Range(0, orbit.Steps.Length).Where(i => orbit.Steps[i].Factors is null).Chunk(StepsPerJob)];
        if (jobs.Length == 0)
            return orbit;
        Evaluation[] Workspace() => [.. Enumerable.Range(0, Radau.Stages).Select(_ => new Evaluation(orbit.Equations.Circuit))];
        orbit.Context.InParallel(jobs.Length, Workspace, (job, stages) =>
        {
            Factoriser own = factoriser.Fork();
            foreach (int index in jobs[job])
            {
                Step step = orbit.Steps[index];
                for (int stage = 0; stage < Radau.Stages; stage++)
                {
                    Equations equations = swing is null ? orbit.Equations : orbit.Equations with { Swing = swing(index, stage) };
                    equations.Evaluate(step.Lane(stage), step.Discrete, step.Time(stage), stages[stage]);
                }
                (step.Factors, step.EndCapacitance) = (new SparseLu<Block>(), [.. stages[^1].C]);
                if (!own.TryFactor(step.Factors, new StageJacobian(stages, step.Length)))
                    throw orbit.Context.Signals.Singular(Math.Max(1, own.Undetermined), "for small signals");
            }
        });
        return new Orbit(orbit.Equations, orbit.Period, orbit.Steps, orbit.KnownMonodromy);
    }
}
