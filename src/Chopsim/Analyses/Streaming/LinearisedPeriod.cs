using System.Numerics.Tensors;

namespace Chopsim.Analyses.Streaming;

/// <summary>
/// One integrated period, and the linear map of the periods near it. The period need not repeat. Whatever state it starts
/// from, it ends at its own end plus a mixture of a few basis vectors, since all other modes die; the amounts are the modal
/// state. The entry maps start from a full state, and the others from a modal one.
/// </summary>
internal sealed class LinearisedPeriod
{
    // Volts per volt. What is left out must be small beside the decay of the slowest mode in one period.
    private const double Negligible = 1e-10;

    private readonly double[] end;
    private readonly double[][] basis;

    public LinearisedPeriod(StreamLayout layout, RealPeriod period)
    {
        Start = period.Start with { Near = period.End.Near, IsConsistent = false };
        (Inputs, end) = (period.Inputs, period.End.State);
        PeriodSlopes[] slopes = PeriodSlopes.Of(layout, period.Orbit);
        basis = Basis([.. slopes.Select(slope => slope.End)]);
        double[][] results = [.. slopes.Select(slope => (double[])[.. Modes(slope.End), .. slope.Means])];
        (Entry, Step, double[][] columns) = Maps([.. new double[Rank], .. period.Means], results);
        (EntrySamples, Samples, _) = Maps(new double[layout.Watches.SampleCount], [.. slopes.Select(slope => slope.Samples)]);
        Dynamics = new ModalDynamics(layout, Rank, columns);
        Range = new TrustedRange(layout.Watches, layout.Watches.Floors(period.Orbit));
        CanLeaveRange = layout.Watches.All.Length > 0
            && slopes.Any(slope => slope.Samples.Any(sample => Math.Abs(sample) > 1e-14));
    }

    public Boundary Start { get; }

    public double[] Inputs { get; }

    public int Rank => basis.Length;

    /// <summary>From a full state to the next modal state, followed by the means.</summary>
    public AffineMap Entry { get; }

    /// <summary>From a modal state to the next, followed by the means.</summary>
    public AffineMap Step { get; }

    /// <summary>From a full state to the watched samples' distances from those of the integrated period.</summary>
    public AffineMap EntrySamples { get; }

    public AffineMap Samples { get; }

    public ModalDynamics Dynamics { get; }

    public TrustedRange Range { get; }

    /// <summary>False where no signal reaches anything nonlinear, so that the model holds everywhere.</summary>
    public bool CanLeaveRange { get; }

    public IReadOnlyList<double> RelativeGains { get; set; } = [];

    public long Bytes => Entry.Bytes + Step.Bytes + EntrySamples.Bytes + Samples.Bytes + Range.Bytes
        + 8L * (Rank + 4) * (end.Length + 64);

    public Boundary Expand(ReadOnlySpan<double> modes)
    {
        double[] state = [.. end];
        for (int k = 0; k < Rank; k++)
            TensorPrimitives.MultiplyAdd<double>(basis[k], modes[k], state, state);
        return Start with { State = state };
    }

    /// <summary>For each output, the worst effect of making the same error in every period.</summary>
    public double[] Effect(double[] stateError, double[] meanError)
    {
        double[] moved = Entry.Apply([.. Start.State.Zip(stateError, (a, b) => a + b)], Inputs),
            own = Entry.Apply(Start.State, Inputs);
        TensorPrimitives.Subtract<double>(moved, own, moved);
        return Dynamics.Sustained(moved, meanError);
    }

    // Gram-Schmidt, longest remainder first.
    private static double[][] Basis(double[][] columns)
    {
        List<double[]> remainders = [.. columns.Where(column => column.Length > 0).Select(column => (double[])[.. column])],
            basis = [];
        while (remainders.MaxBy(column => TensorPrimitives.SumOfSquares<double>(column)) is { } longest
            && TensorPrimitives.Norm<double>(longest) > Negligible && basis.Count < longest.Length)
        {
            remainders.Remove(longest);
            basis.ForEach(known => RemovePart(known, longest));
            TensorPrimitives.Divide<double>(longest, TensorPrimitives.Norm<double>(longest), longest);
            basis.Add(longest);
            remainders.ForEach(column => RemovePart(longest, column));
        }
        return [.. basis];
    }

    private static void RemovePart(double[] unit, double[] column) =>
        TensorPrimitives.MultiplyAdd<double>(unit, -TensorPrimitives.Dot<double>(unit, column), column, column);

    private double[] Modes(double[] change) => Array.ConvertAll(basis, vector => TensorPrimitives.Dot<double>(vector, change));

    private (AffineMap Entry, AffineMap Modal, double[][] ModalColumns) Maps(double[] value, double[][] slopes)
    {
        double[] Plus(double[] origin, IEnumerable<double> amounts)
        {
            double[] sum = [.. origin];
            foreach (var (amount, slope) in amounts.Zip(slopes))
                TensorPrimitives.MultiplyAdd<double>(slope, amount, sum, sum);
            return sum;
        }

        double[] atZero = Plus(value, Start.State.Concat(Inputs).Select(each => -each));
        double[] atEnd = Plus(value, end.Zip(Start.State, (a, b) => a - b).Concat(Inputs.Select(each => -each)));
        double[][] columns = [.. basis.Select(vector => Plus(new double[value.Length], vector)), .. slopes[end.Length..]];
        return (new AffineMap(atZero, slopes), new AffineMap(atEnd, columns), columns);
    }
}
