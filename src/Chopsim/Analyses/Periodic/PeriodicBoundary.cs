using System.Runtime.Intrinsics;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>
/// Solves (z - M) y = p for an orbit's monodromy matrix M, which makes a solution repeat. Finding M takes a sweep for every
/// four slow modes, and an array has hundreds. So where a similar orbit's matrix is known, M is only applied, a sweep at a
/// time, in a Krylov iteration (generalised conjugate residuals) that the known matrix preconditions. Its residual is then
/// close to the error itself, however slow a mode is.
/// </summary>
internal sealed class PeriodicBoundary
{
    // With fewer slow modes than this, the matrix is the cheaper.
    private const int LowestKrylovRank = 64;

    private const int UsualSweeps = 4;
    private const double Tolerance = 1e-9;

    private readonly Orbit orbit;

    /// <param name="orbit">The orbit to close.</param>
    /// <param name="solves">How many groups of right-hand sides will follow.</param>
    public PeriodicBoundary(Orbit orbit, int solves = 1)
    {
        this.orbit = orbit;
        IsExact = orbit.HasMonodromy || orbit.KnownMonodromy is not { Rank: >= LowestKrylovRank } known
            || solves > known.Sweeps / UsualSweeps;
        Monodromy = IsExact ? orbit.Monodromy : orbit.KnownMonodromy!;
    }

    /// <summary>Whether <see cref="Monodromy"/> is the orbit's own matrix, and not the similar one.</summary>
    public bool IsExact { get; }

    public MonodromyMatrix Monodromy { get; }

    public double[] Solve(double[] p, double z) =>
        [.. Solve([.. p.Select(value => Lanes.All(value))], Lanes.All(z), adjoint: false).Select(value => value.Re[0])];

    /// <summary>With <paramref name="adjoint"/>, M is transposed. Threads may call this together.</summary>
    public Lanes[] Solve(Lanes[] p, Lanes z, bool adjoint)
    {
        Func<Lanes[], Lanes[]> inverse = Monodromy.Inverse(z, adjoint);
        return IsExact ? inverse(p) : Iterate(p, z, adjoint, inverse) ?? orbit.Monodromy.Inverse(z, adjoint)(p);
    }

    // Null as soon as it is on course to cost over half of what the matrix would.
    private Lanes[]? Iterate(Lanes[] p, Lanes z, bool adjoint, Func<Lanes[], Lanes[]> precondition)
    {
        var propagator = new Propagator(orbit);
        List<(Lanes[] Direction, Lanes[] Image)> basis = [];
        Lanes[] y = new Lanes[p.Length], residual = precondition(p);
        Vector256<double> first = Monodromy.Inner(residual, residual, adjoint).Re;
        bool FellTo(double ratio) =>
            Vector256.LessThanOrEqualAll(Monodromy.Inner(residual, residual, adjoint).Re, ratio * ratio * first);
        while (!FellTo(Tolerance))
        {
            if (basis.Count > 1 && !FellTo(Math.Pow(Tolerance, 2.0 * basis.Count / Monodromy.Sweeps)))
                return null;
            Lanes[] direction = [.. residual], carried = [.. residual];
            Propagator.Together(orbit, [new Passage(propagator, carried, null, null)], adjoint);
            Lanes[] image = precondition([.. direction.Select((value, i) => z * value - carried[i])]);
            foreach (var (earlierDirection, earlierImage) in basis)
            {
                Lanes overlap = -1 * Share(earlierImage, image, adjoint);
                Add(image, overlap, earlierImage);
                Add(direction, overlap, earlierDirection);
            }
            Lanes length = Share(image, residual, adjoint);
            Add(y, length, direction);
            Add(residual, -1 * length, image);
            basis.Add((direction, image));
        }
        return y;
    }

    // The multiple of one vector that lies in another; zero in a lane that has nothing to solve.
    private Lanes Share(Lanes[] of, Lanes[] within, bool adjoint)
    {
        Lanes inner = Monodromy.Inner(of, within, adjoint);
        Vector256<double> square = Monodromy.Inner(of, of, adjoint).Re + Vector256.Create(double.Epsilon);
        return new Lanes(inner.Re / square, inner.Im / square);
    }

    private static void Add(Lanes[] sum, Lanes factor, Lanes[] vector)
    {
        for (int i = 1; i < sum.Length; i++)
            sum[i] += factor * vector[i];
    }
}
