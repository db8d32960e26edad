using System.Numerics;
using System.Numerics.Tensors;
using Chopsim.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// The monodromy matrix M, which takes a small change of charge through one period. All but a few slow modes die within
/// a period, so M = U Vᵀ with few columns: U spans what random charges become, and Vᵀ = Uᵀ M comes from adjoint sweeps.
/// The Floquet multipliers are the eigenvalues of the small H = Vᵀ U. Charges are scaled to volts by their capacitance.
/// </summary>
internal sealed class MonodromyMatrix
{
    // The search ends when a few random columns in a row add less than this; they are kept, so what is left out is smaller still.
    private const double Negligible = 1e-9, Rounding = 1e-15;
    private const int Witnesses = 3, MostWitnesses = 16, GroupsPerRound = 2;

    private readonly int[] rows;
    private readonly double[] capacitance;
    private readonly List<double[]> u = [];
    private readonly double[][] v;
    private readonly double[,] h;

    public MonodromyMatrix(Orbit orbit)
    {
        double[] largest = new double[orbit.Size], end = orbit.Steps[^1].EndCapacitance;
        int[] rowOfSlot = orbit.Equations.Circuit.Pattern.Rows;
        for (int slot = 1; slot < end.Length; slot++)
            largest[rowOfSlot[slot]] = Math.Max(largest[rowOfSlot[slot]], Math.Abs(end[slot]));
        rows = [.. Enumerable.Range(1, orbit.Size - 1).Where(row => largest[row] > 0)];
        capacitance = [.. rows.Select(row => largest[row])];

        FindRange(orbit);
        v = Carry(orbit, u, adjoint: true);
        h = new double[u.Count, u.Count];
        for (int i = 0; i < u.Count; i++)
        {
            for (int j = 0; j < u.Count; j++)
                h[i, j] = TensorPrimitives.Dot<double>(v[i], u[j]);
        }
    }

    public int Rank => u.Count;

    /// <summary>About how many sweeps through the period it took to find.</summary>
    public int Sweeps => 2 * Rank / Lanes.RealCount;

    /// <summary>The Floquet multipliers that are not zero, largest first.</summary>
    public Complex[] Multipliers => field ??= Rank == 0
        ? []
        : [.. Matrix<double>.Build.DenseOfArray(h).Evd(Symmetricity.Asymmetric).EigenValues
            .Where(value => value.Magnitude > 1e-13).OrderByDescending(value => value.Magnitude)];

    /// <summary>What a multiplier above one means, for a message.</summary>
    public static string Growth(double multiplier, double period) =>
        !double.IsFinite(multiplier) ? "a disturbance grows beyond measure in one period"
        : multiplier > 2 ? $"a disturbance grows {multiplier:G3} times in each period"
        : $"a disturbance doubles every {Results.Engineering.Format(period / Math.Log2(multiplier), "s")}";

    /// <summary>The largest of some charges, in volts.</summary>
    public double Volts(ReadOnlySpan<double> charge)
    {
        double largest = 0;
        for (int i = 0; i < rows.Length; i++)
            largest = Math.Max(largest, Math.Abs(charge[rows[i]]) / capacitance[i]);
        return largest;
    }

    /// <summary>M times some charges.</summary>
    public double[] Carried(double[] charge)
    {
        double[] scaled = [.. rows.Select((row, i) => charge[row] / capacitance[i])], carried = new double[charge.Length];
        for (int k = 0; k < Rank; k++)
        {
            double mode = TensorPrimitives.Dot<double>(v[k], scaled);
            for (int i = 0; i < rows.Length; i++)
                carried[rows[i]] += mode * u[k][i] * capacitance[i];
        }
        return carried;
    }

    /// <summary>The inner product of charges, in volts; or with <paramref name="adjoint"/>, of sensitivities to them.</summary>
    public Lanes Inner(Lanes[] a, Lanes[] b, bool adjoint)
    {
        Lanes sum = default;
        for (int i = 0; i < rows.Length; i++)
        {
            double scale = adjoint ? capacitance[i] : 1 / capacitance[i];
            sum += (scale * a[rows[i]]).Conjugate * (scale * b[rows[i]]);
        }
        return sum;
    }

    /// <summary>Solves (z - M) y = p for real z.</summary>
    public double[] Solve(double[] p, double z) =>
        [.. Inverse(Lanes.All(z), adjoint: false)([.. p.Select(value => Lanes.All(value))]).Select(value => value.Re[0])];

    /// <summary>What solves (z - M) y = p, or the same with Mᵀ, as y = (p + U (z - H)⁻¹ Vᵀ p) / z.</summary>
    public Func<Lanes[], Lanes[]> Inverse(Lanes z, bool adjoint)
    {
        var factors = new LU<Complex>[Lanes.Count];
        for (int lane = 0; lane < Lanes.Count && Rank > 0; lane++)
        {
            Complex shift = z[lane];
            factors[lane] = lane > 0 && shift == z[lane - 1]
                ? factors[lane - 1]
                : Matrix<Complex>.Build.Dense(Rank, Rank, (i, j) => (i == j ? shift : 0) - (adjoint ? h[j, i] : h[i, j])).LU();
        }
        return p => Solve(p, z, adjoint, factors);
    }

    private Lanes[] Solve(Lanes[] p, Lanes z, bool adjoint, LU<Complex>[] factors)
    {
        var scaled = new Lanes[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            scaled[i] = (adjoint ? capacitance[i] : 1 / capacitance[i]) * p[rows[i]];
        var modes = new Lanes[Rank];
        for (int k = 0; k < Rank; k++)
        {
            double[] column = adjoint ? u[k] : v[k];
            for (int i = 0; i < rows.Length; i++)
                modes[k] = Lanes.AddProduct(modes[k], column[i], scaled[i]);
        }
        Complex[][] solved = Rank == 0 ? [] : [.. factors.Select((lu, lane) =>
            lu.Solve(CreateVector.Dense<Complex>([.. modes.Select(value => value[lane])])).AsArray())];
        for (int k = 0; k < Rank; k++)
        {
            double[] column = adjoint ? v[k] : u[k];
            Lanes mode = Lanes.Of(solved[0][k], solved[1][k], solved[2][k], solved[3][k]);
            for (int i = 0; i < rows.Length; i++)
                scaled[i] = Lanes.AddProduct(scaled[i], column[i], mode);
        }
        var inverse = new Lanes(z.Re / z.SquaredMagnitude, -z.Im / z.SquaredMagnitude);
        var y = new Lanes[p.Length];
        for (int i = 0; i < rows.Length; i++)
            y[rows[i]] = (adjoint ? 1 / capacitance[i] : capacitance[i]) * (inverse * scaled[i]);
        return y;
    }

    private void FindRange(Orbit orbit)
    {
        var random = new Random(1);
        for (int quiet = 0; quiet < Witnesses && u.Count < rows.Length;)
        {
            // The more columns travel together, the fewer times the factors are read from memory.
            int expected = orbit.KnownMonodromy is { } known && known.Rank > u.Count ? known.Rank - u.Count : u.Count / 3;
            int groups = Math.Max(GroupsPerRound, expected / (GroupsPerRound * Lanes.RealCount) * GroupsPerRound);
            int count = Math.Min(groups * Lanes.RealCount, rows.Length - u.Count + Witnesses);
            double[][] probes =
                [.. Enumerable.Range(0, count).Select(_ => rows.Select(_ => 2 * random.NextDouble() - 1).ToArray())];
            foreach (double[] column in Carry(orbit, probes, adjoint: false))
            {
                double size = Math.Max(1, TensorPrimitives.Norm<double>(column));
                if (!double.IsFinite(size))
                    throw new ConvergenceException(
                        "A small disturbance grows past any bound within one period: the circuit is violently unstable.");
                double rest = Orthonormalise(column);
                quiet = rest < Negligible * size ? quiet + 1 : 0;
                if (rest > Rounding * size && u.Count < rows.Length && quiet <= MostWitnesses)
                    u.Add(column);
            }
        }
    }

    // Returns the length of the part outside U. The second pass removes what rounding left of the first.
    private double Orthonormalise(double[] column)
    {
        for (int pass = 0; pass < 2; pass++)
        {
            foreach (double[] known in u)
                TensorPrimitives.MultiplyAdd<double>(known, -TensorPrimitives.Dot<double>(known, column), column, column);
        }
        double length = TensorPrimitives.Norm<double>(column);
        TensorPrimitives.Divide<double>(column, length, column);
        return length;
    }

    private double[][] Carry(Orbit orbit, IReadOnlyList<double[]> columns, bool adjoint)
    {
        double[][] carried = [.. columns.Select(_ => new double[rows.Length])];
        int[][][] bundles = Propagator.Bundles(orbit, [.. Enumerable.Range(0, columns.Count).Chunk(Lanes.RealCount)]);
        Lanes[] Packed(int[] group)
        {
            var state = new Lanes[orbit.Size];
            double[] values = new double[Lanes.RealCount];
            for (int i = 0; i < rows.Length; i++)
            {
                for (int c = 0; c < group.Length; c++)
                    values[c] = columns[group[c]][i];
                state[rows[i]] = (adjoint ? 1 / capacitance[i] : capacitance[i]) * Lanes.OfReals(values);
            }
            return state;
        }

        orbit.Context.InParallel(bundles.Length, () => bundles, (index, _) =>
        {
            Passage[] passages =
                [.. bundles[index].Select(group => new Passage(new Propagator(orbit), Packed(group), null, null))];
            Propagator.Together(orbit, passages, adjoint);
            foreach (var (group, passage) in bundles[index].Zip(passages))
            {
                for (int i = 0; i < rows.Length; i++)
                {
                    for (int c = 0; c < group.Length; c++)
                        carried[group[c]][i] = (adjoint ? capacitance[i] : 1 / capacitance[i]) * passage.State[rows[i]].Real(c);
                }
            }
        });
        return carried;
    }
}
