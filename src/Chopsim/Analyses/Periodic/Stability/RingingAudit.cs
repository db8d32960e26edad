using System.Numerics;
using System.Runtime.Intrinsics;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic.Stability;

/// <summary>
/// An orbit whose steps resolve every lasting mode, except one that grows <paramref name="Explosion"/> times a period.
/// </summary>
internal sealed record AuditedOrbit(Orbit Orbit, double? Explosion);

/// <summary>
/// An L-stable step damps every mode that it does not resolve, growing ones too, so a circuit balanced on a fast
/// instability would pass for stable. This freezes the circuit in each quiet stretch, follows a random disturbance under
/// error control, and cuts the stretch's steps wherever that disturbance still rings or grows at its end.
/// </summary>
internal static class RingingAudit
{
    private const double AllowedGap = 0.05, SmallestPeak = 0.01;
    private const int MostProbeSteps = 1500, MostCutsPerStretch = 20_000;

    // Past so many steps the probe is following an oscillation, and must not damp it by its own error.
    private const int SettlingSteps = 60;
    private const double RingingGap = AllowedGap / 10;

    public static AuditedOrbit Resolve(Orbit orbit, Factoriser factoriser)
    {
        Step[] steps = orbit.Steps;
        int[] stretch = new int[steps.Length];
        for (int i = 1; i < steps.Length; i++)
            stretch[i] = stretch[i - 1] + (steps[i].AfterCorner || steps[i].AfterFlip ? 1 : 0);
        // The period starts in the middle of a stretch, so the last one is the first.
        Step[][] stretches = [.. steps.Index()
            .GroupBy(step => stretch[step.Index] % Math.Max(1, stretch[^1]), step => step.Item)
            .Select(run => run.ToArray())];
        double longestSpan = stretches.Max(run => run.Sum(step => step.Length));
        double[] limits = new double[stretches.Length], exponents = new double[stretches.Length];
        orbit.Context.InParallel(stretches.Length, () => new SparseLu<Block>(), (index, factors) =>
        {
            Step longest = stretches[index].MaxBy(step => step.Length)!;
            double span = stretches[index].Sum(step => step.Length);
            (double limit, exponents[index]) = span < longestSpan / 100
                ? (double.PositiveInfinity, 0)
                : LastingLimit(orbit, orbit.Equations.Evaluate(longest.EndState, longest.End), span, factoriser.Fork(), factors);
            // The error of each step falls as the sixth power of its length, and adds up over the stretch.
            double wanted = limit / Math.Max(2, Math.Pow(span / limit, 0.2));
            limits[index] = Math.Max(span / MostCutsPerStretch, wanted);
            if (limits[index] > 1.5 * wanted)
            {
                orbit.Context.Warn("A lightly damped mode rings too far above the clock to be followed closely, so its "
                    + "multiplier comes out too small. Check with a .tran that it decays.");
            }
        });
        if (exponents.Sum() > 0)
            return new AuditedOrbit(orbit, Math.Exp(exponents.Sum()));
        double[][] cuts = [.. steps.Select((step, i) =>
            StepSplitter.Even(step.Start, step.End, step.Length / limits[stretch[i] % limits.Length]))];
        return new AuditedOrbit(Converge(StepSplitter.Split(orbit, cuts, factoriser, restartEachPiece: true), factoriser), null);
    }

    // A resonance's own damping can be less than that of the steps. So the longest are halved, which divides theirs by
    // 32, until no oscillating multiplier moves by more than a hundredth of its distance from the unit circle.
    private static Orbit Converge(Orbit orbit, Factoriser factoriser)
    {
        static Complex[] Oscillating(Orbit on) =>
            [.. on.Monodromy.Multipliers.Where(multiplier => multiplier.Magnitude > 0.3 && Math.Abs(multiplier.Phase) > 0.01)];
        for (Complex[] coarse = Oscillating(orbit); coarse.Length > 0 && orbit.Steps.Length < MostCutsPerStretch;)
        {
            double longest = orbit.Steps.Max(step => step.Length) / 2;
            double[][] cuts = [.. orbit.Steps.Select(step => StepSplitter.Even(step.Start, step.End, step.Length / longest))];
            (Orbit before, orbit) = (orbit, StepSplitter.Split(orbit, cuts, factoriser, restartEachPiece: true));
            Complex[] fine = Oscillating(orbit), earlier = coarse;
            bool HasSettled(Complex now) =>
                earlier.Min(then => (now - then).Magnitude) <= 0.01 * Math.Abs(1 - now.Magnitude) + 1e-7;
            if (fine.All(HasSettled) || orbit.Steps.Length == before.Steps.Length)
                break;
            coarse = fine;
        }
        return orbit;
    }

    // The step length to which the disturbance is still held when the span ends; infinity if it has died or slowed by then.
    // Where it grows beyond following, the exponent of its growth over the span instead.
    private static (double Limit, double Exponent) LastingLimit(
        Orbit orbit, Evaluation frozen, double span, Factoriser factoriser, SparseLu<Block> factors)
    {
        SparsePattern pattern = orbit.Equations.Circuit.Pattern;
        int[] nodes = [.. Enumerable.Range(1, orbit.Size - 1).Where(i => orbit.Context.Signals.IsVoltage[i])];
        var random = new Random(1);
        double[] x = new double[orbit.Size], peak = new double[orbit.Size];
        foreach (int node in nodes)
            x[node] = 2 * random.NextDouble() - 1;
        StageValues[] right = new StageValues[orbit.Size], solution = new StageValues[orbit.Size];
        Vector256<double> toStart = Radau.Parabola(0);

        double time = 0, length = 1e-7 * span, limit = double.PositiveInfinity, heldAt = 0, markedTime = 0, markedPeak = 1;
        double[] times = new double[MostProbeSteps + 1];
        for (int count = 0; time < span; count++)
        {
            // Gain alone can raise a disturbance this far, so the rate is measured from here on.
            if (!(peak.Max() > 1e15))
                (markedTime, markedPeak) = (time, peak.Max());
            else if (peak.Max() > 1e30)
                return (double.PositiveInfinity, Math.Log(peak.Max() / markedPeak) * span / (time - markedTime));
            times[count] = time;
            if (count == MostProbeSteps)
                return (DiesWithin(span, times) ? double.PositiveInfinity : time / count, 0);
            Array.Clear(right);
            for (int slot = 1; slot < pattern.SlotCount; slot++)
                right[pattern.Rows[slot]].Values += Radau.SlopeFromStart * (frozen.C[slot] * x[pattern.Columns[slot]] / length);
            if (!factoriser.TryFactor(factors, new StageJacobian([frozen, frozen, frozen], length)))
                return (double.PositiveInfinity, 0);
            factors.Solve<StageValues>(right, solution);
            double allowed = count < SettlingSteps ? AllowedGap : RingingGap;
            // The first two steps only bring the random start into line with the sources.
            double gap = count < 2 ? 0 : nodes.Select(i => Math.Abs(Vector256.Dot(toStart, solution[i].Values) - x[i])
                / (allowed * (Math.Max(peak[i], Math.Abs(solution[i][0])) + SmallestPeak))).Append(0).Max();
            double growth = Math.Clamp(0.9 / Math.Cbrt(gap), 0.3, Orbit.StepGrowth);
            if (gap <= 1)
            {
                time += length;
                for (int i = 1; i < x.Length; i++)
                {
                    x[i] = solution[i][Step.EndLane];
                    peak[i] = count > 0 && orbit.Context.Signals.IsVoltage[i] ? Math.Max(peak[i], Math.Abs(x[i])) : 0;
                }
                // A decaying mode holds the step to about the time gone by; only a lasting one holds it far below.
                if (length < time / 6)
                    (limit, heldAt) = (time - heldAt > time / 3 ? length : Math.Min(limit, length), time);
            }
            length *= growth;
        }
        return (heldAt > span / 3 ? limit : double.PositiveInfinity, 0);
    }

    // Steps lengthen as the cube root of a dying oscillation's amplitude falls, so tenfold means that it is gone.
    private static bool DiesWithin(double span, double[] times)
    {
        int third = times.Length / 3;
        double earlier = times[^(third + 1)] - times[^(2 * third + 1)], later = times[^1] - times[^(third + 1)];
        return later > 1.02 * earlier && Math.Log(later / earlier) * span / later > Math.Log(10);
    }
}
