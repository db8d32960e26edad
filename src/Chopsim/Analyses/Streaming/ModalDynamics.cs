using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Chopsim.Analyses.Streaming;

/// <summary>What a model's recurrence a' = A a + B u, y = C a + D u does over many periods.</summary>
internal sealed class ModalDynamics
{
    // An error is followed for this long. What takes longer than a heartbeat's spike to build up counts for less, since the
    // signal seldom stays at the edge of a range.
    private const double Horizon = 30, Brief = 0.05, SlowWeight = 0.25;

    private readonly StreamLayout layout;
    private readonly int rank;
    private readonly double[][] columns;
    private readonly List<(double Weight, double[][] ByOutput)> sums = [];

    /// <param name="layout">The period's vectors.</param>
    /// <param name="rank">The length of the modal state.</param>
    /// <param name="columns">The columns of [A B; C D].</param>
    public ModalDynamics(StreamLayout layout, int rank, double[][] columns)
    {
        (this.layout, this.rank, this.columns) = (layout, rank, columns);
        if (rank == 0)
            return;
        // C (1 + A + ... + Aᴺ⁻¹) for N = 1, 2, 4 ...
        double[][] power = [.. Enumerable.Range(0, rank).Select(i => columns[..rank].Select(column => column[i]).ToArray())];
        double[][] sum = [.. layout.Outputs.Select((_, output) =>
            columns[..rank].Select(column => layout.PeriodMean(column.AsSpan(rank), output)).ToArray())];
        for (double time = layout.Period; time <= Math.Max(Horizon, layout.Period); time *= 2)
        {
            sums.Add((time <= Brief ? 1 : SlowWeight, sum));
            sum = Array.ConvertAll(sum, row => AddProduct([.. row], row, power));
            power = Array.ConvertAll(power, row => AddProduct(new double[rank], row, power));
            // A mode that grows carries the state out of the model's range long before this.
            if (!(power.Max(row => TensorPrimitives.Norm<double>(row)) < 1e6))
                break;
        }
    }

    /// <summary>Each output's largest error if every period adds an error of its own to the means and to the state.</summary>
    /// <param name="next">The modal state and the means that the state's error gives in the period after.</param>
    /// <param name="meanError">The error in the means.</param>
    public double[] Sustained(double[] next, double[] meanError) => [.. layout.Outputs.Select((_, output) =>
    {
        double worst = meanError.Where((_, i) => i % layout.Outputs.Length == output).Max(Math.Abs);
        double early = layout.PeriodMean(meanError, output) + layout.PeriodMean(next.AsSpan(rank), output);
        worst = Math.Max(worst, Math.Abs(early));
        foreach (var (weight, byOutput) in sums)
            worst = Math.Max(worst,
                weight * Math.Abs(early + TensorPrimitives.Dot<double>(byOutput[output], next.AsSpan(0, rank))));
        return worst;
    })];

    /// <summary>The magnitude of each output's response to its own input, at the gain frequency.</summary>
    public double[] Gains() => [.. layout.Outputs.Select((_, output) =>
    {
        double angle = 2 * Math.PI * layout.Options.GainFrequency * layout.Interval;
        var result = new Complex[rank + layout.MeanCount];
        void Add(double[] column, Complex amount)
        {
            for (int i = 0; i < result.Length; i++)
                result[i] += amount * column[i];
        }

        for (int knot = 0; knot <= layout.Segments; knot++)
            Add(columns[rank + knot * layout.Sources.Length + output], Complex.FromPolarCoordinates(1, angle * knot));
        foreach (var (k, mode) in Close(result[..rank], Complex.FromPolarCoordinates(1, angle * layout.Segments)).Index())
            Add(columns[k], mode);
        Complex sum = 0;
        for (int segment = 0; segment < layout.Segments; segment++)
            sum += result[rank + segment * layout.Outputs.Length + output] * Complex.FromPolarCoordinates(1, -angle * segment);
        return sum.Magnitude / layout.Segments;
    })];

    /// <summary>Solves (z - A) a = forcing.</summary>
    public Complex[] Close(Complex[] forcing, Complex z) => rank == 0
        ? []
        : [.. Matrix<Complex>.Build.Dense(rank, rank, (i, j) => (i == j ? z : 0) - columns[j][i]).LU()
            .Solve(MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.Dense(forcing))];

    private static double[] AddProduct(double[] sum, double[] row, double[][] matrix)
    {
        for (int k = 0; k < row.Length; k++)
            TensorPrimitives.MultiplyAdd<double>(matrix[k], row[k], sum, sum);
        return sum;
    }
}
