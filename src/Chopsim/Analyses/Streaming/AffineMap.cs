using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Chopsim.Analyses.Streaming;

/// <summary>
/// constant + [K L] [state; inputs], stored in strips of sixteen rows so that a strip's sums stay in registers.
/// </summary>
internal sealed class AffineMap
{
    private const int Strip = 16;

    // Keeps a state that decays to rest out of the slow subnormal range.
    private const double Dither = 1e-40;

    private readonly double[] entries;
    private readonly int width;

    public AffineMap(double[] constant, IReadOnlyList<double[]> columns)
    {
        (width, Length) = (columns.Count, Padded(constant.Length));
        entries = new double[Length * (width + 1)];
        for (int row = 0; row < constant.Length; row++)
        {
            int first = row / Strip * Strip * (width + 1) + row % Strip;
            entries[first] = constant[row] + Dither;
            for (int column = 0; column < width; column++)
                entries[first + Strip * (column + 1)] = columns[column][row];
        }
    }

    /// <summary>The length of a result: the rows, and zeros up to a whole strip.</summary>
    public int Length { get; }

    public long Bytes => 8L * entries.Length;

    public static int Padded(int rows) => (rows + Strip - 1) / Strip * Strip;

    public double[] Apply(ReadOnlySpan<double> state, ReadOnlySpan<double> inputs)
    {
        double[] result = new double[Length];
        Apply(state, inputs, result);
        return result;
    }

    public void Apply(ReadOnlySpan<double> state, ReadOnlySpan<double> inputs, Span<double> result)
    {
        if (state.Length + inputs.Length != width || result.Length < Length)
            throw new ArgumentException("The vectors do not fit the map.");
        ref double entry = ref MemoryMarshal.GetArrayDataReference(entries);
        for (int row = 0; row < Length; row += Strip)
        {
            Vector256<double> a = Load(ref entry, 0), b = Load(ref entry, 1), c = Load(ref entry, 2), d = Load(ref entry, 3);
            // The inputs come first, since they do not wait for the period before.
            ref double column = ref Unsafe.Add(ref entry, Strip * (state.Length + 1));
            Accumulate(ref column, inputs, ref a, ref b, ref c, ref d);
            Accumulate(ref Unsafe.Add(ref entry, Strip), state, ref a, ref b, ref c, ref d);
            ref double target = ref result[row];
            a.StoreUnsafe(ref target);
            b.StoreUnsafe(ref target, 4);
            c.StoreUnsafe(ref target, 8);
            d.StoreUnsafe(ref target, 12);
            entry = ref Unsafe.Add(ref entry, Strip * (width + 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        ref double column, ReadOnlySpan<double> values,
        ref Vector256<double> a, ref Vector256<double> b, ref Vector256<double> c, ref Vector256<double> d)
    {
        foreach (double value in values)
        {
            var factor = Vector256.Create(value);
            a = Vector256.MultiplyAddEstimate(Load(ref column, 0), factor, a);
            b = Vector256.MultiplyAddEstimate(Load(ref column, 1), factor, b);
            c = Vector256.MultiplyAddEstimate(Load(ref column, 2), factor, c);
            d = Vector256.MultiplyAddEstimate(Load(ref column, 3), factor, d);
            column = ref Unsafe.Add(ref column, Strip);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(ref double first, nuint vector) => Vector256.LoadUnsafe(ref first, 4 * vector);
}
