using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.Intrinsics.Vector256;

namespace Chopsim.Numerics;

/// <summary>A 3×3 matrix that couples the stages of one time step. Each column fills three lanes of a vector.</summary>
internal struct Block(Vector256<double> first, Vector256<double> second, Vector256<double> third) : IEntry<Block>
{
    private Vector256<double> first = first, second = second, third = third;

    public readonly double Size
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            // A sum, unlike a maximum, is one instruction that also carries NaN through; it is within a factor of nine.
            return Sum(Abs(first) + Abs(second) + Abs(third));
        }
    }

    public readonly double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Unsafe.Add(ref Unsafe.As<Block, double>(ref Unsafe.AsRef(in this)), 4 * column + row);
    }

    /// <summary>One entry in every lane, broadcast straight from memory, which spares the arithmetic units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector256<double> All(int row, int column) => Create(this[row, column]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector256<double> Times(double a, double b, double c) =>
        MultiplyAddEstimate(third, Create(c), MultiplyAddEstimate(second, Create(b), first * a));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Invert(ref Block entry)
    {
        // The inverse's rows are cross products of the columns, over the determinant.
        Vector256<double> top = Cross(entry.second, entry.third);
        double scale = 1 / Dot(entry.first, top);
        Vector256<double> middle = Cross(entry.third, entry.first), bottom = Cross(entry.first, entry.second);
        entry.first = Create(top[0], middle[0], bottom[0], 0) * scale;
        entry.second = Create(top[1], middle[1], bottom[1], 0) * scale;
        entry.third = Create(top[2], middle[2], bottom[2], 0) * scale;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Premultiply(in Block left, ref Block right)
    {
        right.first = left.Times(right[0, 0], right[1, 0], right[2, 0]);
        right.second = left.Times(right[0, 1], right[1, 1], right[2, 1]);
        right.third = left.Times(right[0, 2], right[1, 2], right[2, 2]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractProduct(ref Block target, in Block left, in Block right)
    {
        target.first -= left.Times(right[0, 0], right[1, 0], right[2, 0]);
        target.second -= left.Times(right[0, 1], right[1, 1], right[2, 1]);
        target.third -= left.Times(right[0, 2], right[1, 2], right[2, 2]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Cross(Vector256<double> a, Vector256<double> b) => Rotate(a * Rotate(b) - Rotate(a) * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Rotate(Vector256<double> a) => Shuffle(a, Create(1, 2, 0, 3));
}
