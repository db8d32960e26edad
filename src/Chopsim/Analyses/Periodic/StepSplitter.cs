using System.Runtime.Intrinsics;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// Solves chosen steps of a converged orbit again in pieces. The waveform already met its tolerance, so the rest stands.
/// </summary>
internal static class StepSplitter
{
    private const int StepsPerJob = 4;

    /// <param name="orbit">The orbit to refine.</param>
    /// <param name="cuts">For each step, the rising times strictly inside it at which to cut.</param>
    /// <param name="factoriser">Pivot orders to start from.</param>
    /// <param name="restartEachPiece">
    /// Start each piece from the old waveform, so that a growing mode cannot carry it away.
    /// </param>
    public static Orbit Split(Orbit orbit, IReadOnlyList<double[]> cuts, Factoriser factoriser, bool restartEachPiece = false)
    {
        int[][] jobs = [.. Enumerable.Range(0, cuts.Count).Where(index => cuts[index].Length > 0).Chunk(StepsPerJob)];
        if (jobs.Length == 0)
            return orbit;
        Step[][] pieces = [.. orbit.Steps.Select(step => new[] { step })];
        var scale = new ErrorScale(orbit.Context);
        scale.Restart(orbit.Steps[0].Lane(Step.StartLane));
        orbit.Context.InParallel(jobs.Length, () => new Evaluation(orbit.Equations.Circuit), (job, start) =>
        {
            var solver = new StageSolver(orbit.Equations, factoriser.Fork());
            foreach (int index in jobs[job])
            {
                Step whole = orbit.Steps[index];
                double[] ChargeAt(double time)
                {
                    if (time == whole.Start)
                        orbit.Equations.Evaluate(
                            whole.Lane(Step.StartLane), orbit.Steps[Math.Max(0, index - 1)].Discrete, time, start);
                    else if (restartEachPiece)
                        orbit.Equations.Evaluate(whole.StateAt(time).X, whole.Discrete, time, start);
                    return start.Q;
                }

                pieces[index] = Pieces(whole, cuts[index], ChargeAt, solver, scale) ?? pieces[index];
            }
        });
        return new Orbit(orbit.Equations, orbit.Period, [.. pieces.SelectMany(steps => steps)], orbit.KnownMonodromy);
    }

    /// <summary>The cuts that make at least so many equal parts.</summary>
    public static double[] Even(double start, double end, double parts)
    {
        int count = Math.Max(1, (int)Math.Ceiling(parts - 1e-6));
        return [.. Enumerable.Range(1, count - 1).Select(part => start + (end - start) * part / count)];
    }

    private static Step[]? Pieces(
        Step whole, double[] cuts, Func<double, double[]> chargeAt, StageSolver solver, ErrorScale scale)
    {
        double[] times = [whole.Start, .. cuts, whole.End], slope = new double[whole.Values.Length];
        var pieces = new Step[cuts.Length + 1];
        for (int k = 0; k < pieces.Length; k++)
        {
            double[] charge = chargeAt(times[k]);
            var values = new StageValues[charge.Length];
            Step piece = k == 0 ? whole with { Values = values } : new Step { Values = values, Discrete = whole.Discrete };
            (piece.Start, piece.Length) = (times[k], times[k + 1] - times[k]);
            Vector256<double> WeightsAt(int stage) =>
                whole.Weights((piece.Time(stage) - whole.Start) / whole.Length, isVoltage: true);
            Vector256<double> first = WeightsAt(0), second = WeightsAt(1), third = WeightsAt(2);
            for (int i = 1; i < values.Length; i++)
            {
                Vector256<double> known = whole.Values[i].Values;
                double begin = k == 0 ? known[Step.StartLane] : pieces[k - 1].Values[i][Step.EndLane];
                values[i].Values = Vector256.Create(
                    Vector256.Dot(first, known), Vector256.Dot(second, known), Vector256.Dot(third, known), begin);
            }
            solver.Factors = new SparseLu<Block>();
            if (!solver.Solve(piece, charge, scale, tolerance: 10, mostIterations: 30))
                return null;
            solver.Advance(piece.Length, charge, slope);
            (piece.Factors, piece.EndCapacitance) = (solver.Factors, [.. solver.End.C]);
            pieces[k] = piece;
        }
        return pieces;
    }
}
