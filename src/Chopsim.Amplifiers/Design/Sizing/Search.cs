using System.Runtime.ExceptionServices;
using Chopsim.Amplifiers.Design.Flows;

namespace Chopsim.Amplifiers.Design.Sizing;

/// <summary>
/// Sequential convex programming in a trust region. Each round measures slopes once and then takes several steps on them, each
/// from freshly simulated values, so that the model's errors do not stay in the answer.
/// </summary>
internal sealed class Search(Evaluator evaluator)
{
    private const int MostRounds = 10, StepsPerRound = 4, FurtherStarts = 8;
    private const double ProbeStep = 0.05, FirstRadius = 0.7, ResumedRadius = 0.15, LargestRadius = 1.4, SmallestRadius = 0.01;

    /// <summary>The search ends when fresh slopes promise less than this share of the power.</summary>
    private const double Worthwhile = 0.005;

    private readonly IReadOnlyList<Variable> variables = evaluator.Flow.Variables;
    private (Trial At, ConvexModel Model)? latest;
    private int runs;

    public ConvexModel? LatestModel => latest?.Model;

    /// <summary>The closed forms' design or, if that does not work, the first of some others that does.</summary>
    public Trial Start()
    {
        evaluator.Report("first sizing");
        Trial first = evaluator.Measure([.. variables.Select(variable => variable.Coordinate(variable.First))], null);
        var random = new Random(1);
        Trial start = Enumerable.Range(0, variables.Count == 0 ? 0 : FurtherStarts)
            .Select(attempt => evaluator.Measure([.. variables.Select(variable => attempt == 0
                ? variable.Coordinate(evaluator.Subject.Deck.Parameters[variable.Name])
                : double.Lerp(variable.Low, variable.High, attempt == 1 ? 0.5 : random.NextDouble()))], null))
            .Prepend(first).FirstOrDefault(trial => trial.Works) ?? first;
        if (start.Failure is { } failure)
            ExceptionDispatchInfo.Throw(failure);
        return start;
    }

    /// <summary>
    /// Whether a design that was measured in full differs enough from what the search believed to be worth resuming from.
    /// </summary>
    public bool CanImprove(Trial believed, Trial measured) => measured.Works && believed.Works
        && ((believed.Passed && !measured.Passed)
            || (believed.Excesses.Zip(measured.Excesses).Any(pair => Math.Abs(pair.First - pair.Second) > Goal.Margin
                    && Math.Max(pair.First, pair.Second) > -2 * Goal.Margin)
                && Propose(latest?.Model ?? ModelAt(measured), measured, FirstRadius).Promised > 2 * Enough(measured)));

    /// <summary>The design of least power that passes, or else the nearest.</summary>
    public Trial Run(Trial start)
    {
        // An estimate that has been wrong twice is not trusted a third time.
        if (start.Works)
            evaluator.Economise(start, estimateOffset: runs++ < 2);
        Trial current = start;
        Trial? passing = start.Passed ? start : null;
        double radius = latest is null ? FirstRadius : ResumedRadius;
        for (int round = 1; round <= MostRounds && current.Works && radius >= SmallestRadius; round++)
        {
            evaluator.Report($"round {round}");
            // A resumed search has little way to go, and the last slopes serve.
            bool resumed = round == 1 && latest is not null;
            ConvexModel model = resumed ? latest!.Value.Model : ModelAt(current);
            double before = current.Merit;
            for (int steps = 0; steps < StepsPerRound && radius >= SmallestRadius; steps++)
            {
                var (point, promised) = Propose(model, current, radius);
                if (promised < Enough(current))
                    break;
                double length = point.Zip(current.Point, (to, from) => Math.Abs(to - from)).Max();
                Trial next = Measure(point, current);
                // A good step along curved limits leaves them slightly broken, which a short second step mends.
                if (next.Works && next.Merit > current.Merit - promised / 4 && next.Shortfall > 0)
                    next = Measure(Propose(model, next, length / 3).Point, next) is var mended && mended.Merit < next.Merit
                        ? mended
                        : next;
                double gained = current.Merit - next.Merit;
                radius = gained < promised / 4 ? length / 2 : gained > promised * 0.7
                    ? Math.Clamp(2 * length, radius, LargestRadius)
                    : radius;
                bool stale = latest!.Value.At != current;
                if (gained > 0)
                    current = next;
                if (gained < promised / 4 && (stale || gained > 0))
                {
                    // Old slopes are as likely at fault as the step's length.
                    radius = Math.Max(radius, Math.Min(length, FirstRadius) * 0.7);
                    break;
                }
            }
            bool settled = Propose(model, current, radius).Promised < Enough(current),
                near = before - current.Merit < 10 * Worthwhile;
            if (resumed ? current.Passed : settled && near)
                break;
        }
        // A design that passes only by using the margins, or the gain's tolerance, is the last resort.
        return current.Passed ? current : passing ?? current;

        Trial Measure(double[] point, Trial from)
        {
            Trial trial = evaluator.Measure(point, from);
            if (trial.Passed && !(passing?.Merit <= trial.Merit))
                passing = trial;
            return trial;
        }
    }

    public ConvexModel ModelAt(Trial centre)
    {
        if (latest is { } known && known.At == centre)
            return known.Model;
        double[] steps = [.. variables.Select((variable, j) =>
            Math.Min(ProbeStep, (variable.High - variable.Low) / 2) is var step && centre.Point[j] + step <= variable.High
                ? step
                : -step)];
        Trial[] probes = evaluator.Probe([.. steps.Select((step, j) => Moved(j, step))], centre);
        for (int j = 0; j < probes.Length; j++)
        {
            if (!probes[j].Works)
                probes[j] = evaluator.Probe([Moved(j, -steps[j])], centre)[0];
        }
        var model = new ConvexModel(
            Fit(trial => trial.LogPower, exponent: 1),
            [.. evaluator.Goals.Select((goal, i) => Fit(trial => Math.Abs(trial.Excesses[i]) >= Goal.Far
                ? double.NaN
                : trial.Excesses[i], goal.Exponent))],
            [.. evaluator.Goals.Select(goal => goal.Weight)]);
        latest = (centre, model);
        return model;

        double[] Moved(int variable, double step) =>
            Snap(centre.Point.Select((value, j) => j == variable ? value + step : value));

        Response Fit(Func<Trial, double> figure, double exponent) => new([.. probes.Select((probe, j) =>
            (figure(probe) - figure(centre)) / (probe.Point[j] - centre.Point[j]) is var slope && probe.Works
                && double.IsFinite(slope) ? slope : 0)],
            exponent);
    }

    /// <summary>A design that misses by far is not worth polishing.</summary>
    private static double Enough(Trial trial) => Worthwhile + Trial.Penalty * Math.Min(0.02 * trial.Shortfall, 0.005);

    private (double[] Point, double Promised) Propose(ConvexModel model, Trial from, double radius)
    {
        evaluator.Cancellation.ThrowIfCancellationRequested();
        double[] step = model.BestStep(from.Excesses,
            [.. variables.Select((variable, j) => Math.Max(variable.Low - from.Point[j], -radius))],
            [.. variables.Select((variable, j) => Math.Min(variable.High - from.Point[j], radius))]);
        return (Snap(from.Point.Zip(step, (value, change) => value + change)),
            Trial.Penalty * (from.Shortfall - model.Shortfall(from.Excesses, step)) - model.Power.Change(step));
    }

    /// <summary>Rounds to the values that a deck will hold.</summary>
    private double[] Snap(IEnumerable<double> point) =>
        [.. point.Select((value, j) => variables[j].Coordinate(variables[j].Value(value)))];
}
