using System.Numerics.Tensors;
using Chopsim.Amplifiers.Bench;
using MathNet.Numerics.LinearAlgebra;

namespace Chopsim.Amplifiers.Variation.Statistics;

/// <summary>
/// Finds the few draws, among perhaps more than there are samples, that explain a figure: forward selection, stopped by an
/// information criterion. Ripple and unwanted gains are the sizes of sums of either sign, in which a straight line finds
/// nothing, so a folded model y = |b + Σ a·x| competes with the linear one; it guesses the signs and refits in turn.
/// </summary>
internal sealed class InfluenceFit
{
    private const int FewestSamples = 12, MostSamples = 2000, MostTerms = 12, FoldedStarts = 6, SignRounds = 8;

    private readonly double[] y;
    private readonly double[][] draws;
    private readonly double total;

    /// <param name="y">The figure.</param>
    /// <param name="draws">Each draw's values, centred and of unit length.</param>
    private InfluenceFit(double[] y, double[][] draws) =>
        (this.y, this.draws, total) = (y, draws, TensorPrimitives.SumOfSquares(Centred(y)));

    public static IReadOnlyList<Influence> Of(Figure figure, IReadOnlyList<SweepRun> runs)
    {
        SweepRun[] measured = [.. runs.Where(run => run.Read(figure.Name).Representative is not null).Take(MostSamples)];
        if (measured.Length < FewestSamples)
            return [];
        // A rejection ratio is fitted as the unwanted gain, which is what mismatch adds to.
        bool isRejection = figure.Definition is { IsRejection: true };
        double[] y = [.. measured.Select(run => run.Read(figure.Name).Representative!.Value)
            .Select(value => isRejection ? Math.Pow(10, -value / 20) : value)];
        var columns = new OrderedDictionary<string, double[]>();
        foreach (var (row, run) in measured.Index())
        {
            foreach (var (name, value) in run.DrawNames.Zip(run.Draws))
                (columns.TryGetValue(name, out double[]? column) ? column : columns[name] = new double[y.Length])[row] = value;
        }
        if (columns.Count == 0 || !FigureStatistics.Varies(y))
            return [];
        var fit = new InfluenceFit(y, [.. columns.Values.Select(column => Unit(Centred(column)))]);
        Model best = fit.Candidates().MinBy(fit.Cost)!;
        double explained = 1 - best.Error / fit.total, weight = TensorPrimitives.SumOfSquares(best.Slopes);
        return [.. best.Terms.Zip(best.Slopes,
            (term, slope) => new Influence(columns.GetAt(term).Key, explained * slope * slope / weight))
            .OrderByDescending(influence => influence.Share)];
    }

    private static double[] Centred(double[] values)
    {
        double mean = values.Average();
        return Array.ConvertAll(values, value => value - mean);
    }

    private static double[] Unit(double[] values)
    {
        double length = TensorPrimitives.Norm(values);
        return Array.ConvertAll(values, value => length > 0 ? value / length : 0);
    }

    // A term must gain what the luckiest of all the draws would gain by chance about once in a hundred times.
    // The second part corrects for few samples.
    private double Cost(Model model) => y.Length * Math.Log(Math.Max(model.Error, 1e-12 * total))
        + model.Terms.Length * (2 * Math.Log(draws.Length) + 7) * y.Length / (y.Length - 2.0 * model.Terms.Length - 2);

    private IEnumerable<Model> Candidates()
    {
        Model none = Fit([], y, folded: false);
        IEnumerable<Model> models = Path(none, folded: false);
        if (y.Min() < 0)
            return models;
        double[] power = Centred([.. y.Select(value => value * value)]);
        var starts = Enumerable.Range(0, draws.Length)
            .OrderByDescending(term => TensorPrimitives.Dot(power, Unit(Centred([.. draws[term].Select(x => x * x)]))))
            .Take(FoldedStarts);
        return models.Concat(starts.SelectMany(term => Path(Refit([term], draws[term], folded: true), folded: true)));
    }

    private IEnumerable<Model> Path(Model model, bool folded)
    {
        int most = Math.Min(draws.Length, Math.Min(MostTerms, y.Length / 4));
        while (true)
        {
            yield return model;
            if (model.Terms.Length >= most)
                yield break;
            double[] residual =
                [.. Target(model.Prediction, folded).Zip(model.Prediction, (target, predicted) => target - predicted)];
            int next = Enumerable.Range(0, draws.Length).Except(model.Terms)
                .MaxBy(term => Math.Abs(TensorPrimitives.Dot(residual, draws[term])));
            model = Refit([.. model.Terms, next], model.Prediction, folded);
        }
    }

    private double[] Target(double[] signs, bool folded) => folded ? [.. y.Zip(signs, Math.CopySign)] : y;

    private Model Refit(int[] terms, double[] signs, bool folded)
    {
        Model model = Fit(terms, Target(signs, folded), folded);
        for (int round = 1; folded && round < SignRounds
            && signs.Zip(model.Prediction).Any(pair => pair.First * pair.Second < 0); round++)
            model = Fit(terms, Target(signs = model.Prediction, folded), folded);
        return model;
    }

    // Independent draws are nearly orthogonal, so the normal equations are well conditioned.
    private Model Fit(int[] terms, double[] target, bool folded)
    {
        double[] slopes = terms.Length == 0 ? [] : CreateMatrix
            .Dense(terms.Length, terms.Length,
            (i, j) => TensorPrimitives.Dot(draws[terms[i]], draws[terms[j]]) + (i == j ? 1e-12 : 0))
            .Solve(CreateVector.Dense(terms.Length, i => TensorPrimitives.Dot(draws[terms[i]], target))).ToArray();
        double[] prediction = new double[y.Length];
        Array.Fill(prediction, target.Average());
        foreach (var (term, slope) in terms.Zip(slopes))
            TensorPrimitives.MultiplyAdd(draws[term], slope, prediction, prediction);
        double error = y.Zip(prediction, (value, predicted) => value - (folded ? Math.Abs(predicted) : predicted))
            .Sum(miss => miss * miss);
        return new Model(terms, slopes, prediction, error);
    }

    /// <summary>The draws used, their slopes, the values before any folding, and the sum of squared errors after it.</summary>
    private sealed record Model(int[] Terms, double[] Slopes, double[] Prediction, double Error);
}
