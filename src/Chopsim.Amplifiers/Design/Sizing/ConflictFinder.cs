using Chopsim.Amplifiers.Design.Flows;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Design.Sizing;

/// <summary>
/// Explains a miss by a deletion filter on the model of the nearest design: a limit is part of the conflict only if the others
/// can be met without it.
/// </summary>
internal static class ConflictFinder
{
    private const double Slack = 0.005, Reach = 3;

    public static List<Conflict> Find(ConvexModel model, Trial nearest, Evaluator evaluator, Compliance compliance)
    {
        IReadOnlyList<Variable> variables = evaluator.Flow.Variables;
        double[] low = [.. variables.Select((variable, j) => Math.Max(variable.Low - nearest.Point[j], -Reach))];
        double[] high = [.. variables.Select((variable, j) => Math.Min(variable.High - nearest.Point[j], Reach))];
        List<Requirement> met = [.. compliance.Verdicts.Where(verdict => verdict.Passed).Select(verdict => verdict.Requirement)];
        List<Requirement> missed =
            [.. compliance.Verdicts.Where(verdict => !verdict.Passed).Select(verdict => verdict.Requirement)];

        List<Conflict> conflicts = [];
        foreach (Requirement miss in missed)
        {
            if (conflicts.Exists(conflict => conflict.Requirements.Contains(miss)))
                continue;
            List<Requirement> set = [miss, .. met];
            if (Solve(set).CanBeMet)
                set.AddRange(missed.Where(other => other != miss
                    && !conflicts.Exists(known => known.Requirements.SequenceEqual([other]))));
            if (Solve(set).CanBeMet)
            {
                // The model sees a way that simulation did not bear out, so name the limits that the design is up against.
                set.RemoveAll(limit => limit != miss && Excess(limit) < -4 * Slack);
                conflicts.Add(new Conflict(set, Bounds(set, new double[low.Length])));
                continue;
            }
            foreach (Requirement other in set.Skip(1).OrderBy(Excess).ToList())
            {
                if (!Solve([.. set.Except([other])]).CanBeMet)
                    set.Remove(other);
            }
            conflicts.Add(new Conflict(set, Bounds(set, Solve(set).Step)));
        }
        return conflicts;

        double Excess(Requirement limit) => nearest.Excesses.Where((_, i) => evaluator.Goals[i].Requirement == limit).Max();

        (bool CanBeMet, double[] Step) Solve(List<Requirement> limits)
        {
            var part = new ConvexModel(new Response(new double[low.Length], 0), model.Goals,
                [.. evaluator.Goals.Select(goal => limits.Contains(goal.Requirement) ? goal.Weight : 0)]);
            double[] step = part.BestStep(nearest.Excesses, low, high);
            return (part.Shortfall(nearest.Excesses, step) < Slack, step);
        }

        // A range matters if the design is at its end, and going past it would clearly help.
        List<string> Bounds(List<Requirement> limits, double[] step) =>
        [
            .. from j in Enumerable.Range(0, variables.Count)
               let variable = variables[j]
               let position = nearest.Point[j] + step[j]
               let side = position < variable.Low + Slack ? -1 : position > variable.High - Slack ? 1 : 0
               where model.Goals.Where((_, i) => limits.Contains(evaluator.Goals[i].Requirement))
                   .Any(goal => side * goal.Slope(new double[low.Length], j) < -0.1)
               select $"{variable.Name} at {(side < 0 ? "least" : "most")} "
                   + Engineering.Brief(side < 0 ? variable.Range.Low : variable.Range.High, variable.Unit, 3),
        ];
    }
}
