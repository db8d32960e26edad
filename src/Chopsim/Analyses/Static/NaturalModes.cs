using System.Numerics;
using Chopsim.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Chopsim.Analyses.Static;

/// <summary>A free response Shape × exp(Rate × t), whose largest voltage is one.</summary>
internal sealed record Mode(Complex Rate, Complex[] Shape)
{
    public bool Oscillates => IsComplex(Rate);

    public static bool IsComplex(Complex rate) => Math.Abs(rate.Imaginary) > 1e-3 * Math.Abs(rate.Real);

    /// <summary>A lossless resonance does not count as growing.</summary>
    public static bool Grows(Complex rate) => rate.Real > 1e-5 * rate.Magnitude;
}

/// <summary>
/// Looks for solutions of (G + λC) x = 0 by the shift-and-invert Arnoldi method. The matrix (G + sC)⁻¹ sC has the
/// eigenvalues s / (s - λ): those of decaying modes lie in the disc on 0 to 1, and a growing mode near s stands far
/// outside it. Shifts climb from the slowest rate to the fastest, and inverse iteration confirms each find.
/// </summary>
internal sealed class NaturalModes(SimulationContext context)
{
    private const int Dimension = 16;
    private const double SlowestShift = 1e-4, LeastRatio = 30, MostRatio = 1e4;

    // More than a conductance's rounding, which on an all but floating node could pass for a slow growth.
    private const double RoundingLeak = 4e-15;

    private readonly SparsePattern pattern = context.Circuit.Pattern;
    private readonly Factoriser factoriser = new(context.Circuit.Pattern, growthLimit: 1e9);
    private readonly SparseLu<RealEntry> realFactors = new();
    private readonly SparseLu<ComplexEntry> complexFactors = new();

    /// <summary>The modes whose rates are wanted, slowest first, up to about <paramref name="fastest"/> in 1/s.</summary>
    public IEnumerable<Mode> Find(double[] conductances, double[] c, Func<Complex, bool> wanted, double fastest)
    {
        double[] g = [.. conductances];
        foreach (int slot in context.Circuit.DiagonalSlots)
            g[slot] += RoundingLeak * Math.Abs(g[slot]);
        for (double shift = SlowestShift; shift < fastest;)
        {
            context.CheckCancellation();
            var (hessenberg, size) = Arnoldi(g, c, shift);
            Complex[] values = Eigenvalues(hessenberg, size);
            Complex[] candidates = [.. values.Where(value => value.Imaginary >= 0 && value.Magnitude > 0.01
                && (value - 1).Magnitude > 0.01 && wanted(shift - shift / value))];
            // A value that a shorter recurrence does not give has not converged.
            Complex[] earlier = size < Dimension || candidates.Length == 0 ? values : Eigenvalues(hessenberg, size - 3);
            bool Repeats(Complex value) => earlier.Any(each => (each - value).Magnitude < 0.05 * value.Magnitude);
            foreach (Complex value in candidates.Where(Repeats))
            {
                if (Confirm(g, c, shift - shift / value) is { } mode && wanted(mode.Rate))
                    yield return mode;
            }
            double nextFaster = values.Select(value => value.Magnitude).Where(value => value < 0.3).DefaultIfEmpty(0).Max();
            shift *= size == Dimension && values.Any(value => value.Magnitude > 0.3)
                ? LeastRatio : Math.Clamp(0.3 / nextFaster, LeastRatio, MostRatio);
        }
    }

    private static Complex[] Eigenvalues(double[,] hessenberg, int size)
    {
        try
        {
            return size == 0 ? []
                : [.. Matrix<double>.Build.Dense(size, size, (i, j) => hessenberg[i, j])
                    .Evd(Symmetricity.Asymmetric).EigenValues];
        }
        catch (MathNet.Numerics.NonConvergenceException)
        {
            // The neighbouring shifts see the same modes.
            return [];
        }
    }

    private (double[,] Hessenberg, int Size) Arnoldi(double[] g, double[] c, double shift)
    {
        double[,] hessenberg = new double[Dimension + 1, Dimension];
        if (!factoriser.TryFactor(realFactors, new RealSlots([.. g.Select((each, slot) => each + shift * c[slot])])))
            return (hessenberg, 0);
        RealEntry[] right = new RealEntry[pattern.Size], solution = new RealEntry[pattern.Size];
        double[] Apply(double[] x)
        {
            Array.Clear(right);
            for (int slot = 1; slot < c.Length; slot++)
                right[pattern.Rows[slot]] = new(right[pattern.Rows[slot]].Value + shift * c[slot] * x[pattern.Columns[slot]]);
            realFactors.Solve<RealEntry>(right, solution);
            return Array.ConvertAll(solution, entry => entry.Value);
        }

        var basis = new List<double[]>();
        double[] next = Apply(RandomVector());
        for (double norm = Norm(next), before = norm; basis.Count < Dimension && norm > 1e-11 * before;)
        {
            double length = norm;
            basis.Add(Array.ConvertAll(next, each => each / length));
            next = Apply(basis[^1]);
            before = Norm(next);
            if (!double.IsFinite(before))
                return (hessenberg, 0);
            for (int pass = 0; pass < 2; pass++)
            {
                for (int i = 0; i < basis.Count; i++)
                    hessenberg[i, basis.Count - 1] += Remove(basis[i], next);
            }
            hessenberg[basis.Count, basis.Count - 1] = norm = Norm(next);
        }
        return (hessenberg, basis.Count);
    }

    private Mode? Confirm(double[] g, double[] c, Complex rate)
    {
        const int MostShifts = 8, StepsPerShift = 3;
        Complex[] x = Array.ConvertAll(RandomVector(), each => (Complex)each);
        ComplexEntry[] right = new ComplexEntry[x.Length], solution = new ComplexEntry[x.Length];
        for (int round = 0; round < MostShifts; round++)
        {
            Complex shift = rate * (1 + 1e-7), previous = rate;
            if (!factoriser.TryFactor(complexFactors, new Admittances(g, c, shift)))
                return null;
            for (int step = 0; step < StepsPerShift; step++)
            {
                Array.Clear(right);
                for (int slot = 1; slot < c.Length; slot++)
                    right[pattern.Rows[slot]] = new(right[pattern.Rows[slot]].Value + c[slot] * x[pattern.Columns[slot]]);
                complexFactors.Solve<ComplexEntry>(right, solution);
                int peak = Enumerable.Range(0, x.Length).MaxBy(i => context.Signals.IsVoltage[i] ? solution[i].Size : 0);
                Complex largest = solution[peak].Value;
                rate = shift - x[peak] / largest;
                x = Array.ConvertAll(solution, entry => entry.Value / largest);
            }
            if ((rate - previous).Magnitude < 1e-6 * rate.Magnitude)
                return new Mode(rate, x);
        }
        return null;
    }

    private double[] RandomVector()
    {
        var random = new Random(1);
        return [0, .. Enumerable.Range(1, pattern.Size - 1).Select(_ => 2 * random.NextDouble() - 1)];
    }

    private static double Norm(double[] x) => Math.Sqrt(Dot(x, x));

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    // Takes a unit vector's part out of x, and returns its size.
    private static double Remove(double[] unit, double[] x)
    {
        double part = Dot(unit, x);
        for (int i = 0; i < x.Length; i++)
            x[i] -= part * unit[i];
        return part;
    }
}
