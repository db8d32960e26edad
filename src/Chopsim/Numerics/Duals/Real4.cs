global using Real4 = System.Runtime.Intrinsics.Vector256<double>;

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Chopsim.Numerics.Duals;

/// <summary>
/// Lets four doubles, one to a lane, be written like one. A comparison gives a mask, and a choice is made by
/// <c>Select</c> in place of a branch.
/// </summary>
internal static class Real4Math
{
    public const int Width = 4;

    extension(Real4)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Real4 operator +(double a, Real4 b) => Vector256.Create(a) + b;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Real4 operator +(Real4 a, double b) => a + Vector256.Create(b);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Real4 operator -(double a, Real4 b) => Vector256.Create(a) - b;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Real4 operator -(Real4 a, double b) => a - Vector256.Create(b);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Real4 operator /(double a, Real4 b) => Vector256.Create(a) / b;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Real4 operator <(Real4 a, double b) => Vector256.LessThan(a, Vector256.Create(b));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Real4 operator >(Real4 a, double b) => Vector256.GreaterThan(a, Vector256.Create(b));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Real4 operator <(Real4 a, Real4 b) => Vector256.LessThan(a, b);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Real4 operator >(Real4 a, Real4 b) => Vector256.GreaterThan(a, b);
    }

    public static void Set(ref this Real4 lanes, int lane, double value) => lanes = lanes.WithElement(lane, value);

    /// <summary>Sets one lane of a mask.</summary>
    public static void Set(ref this Real4 mask, int lane, bool value) => mask.Set(lane, value ? Real4.AllBitsSet[0] : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real4 All(double value) => Vector256.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(Real4 mask) => mask.ExtractMostSignificantBits() != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real4 Select(Real4 mask, Real4 chosen, Real4 otherwise) => Vector256.ConditionalSelect(mask, chosen, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real4 Max(Real4 x, double least) => Vector256.MaxNative(x, Vector256.Create(least));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real4 Min(Real4 x, double most) => Vector256.MinNative(x, Vector256.Create(most));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real4 Abs(Real4 x) => Vector256.Abs(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real4 Sqrt(Real4 x) => Vector256.Sqrt(x);

    /// <summary>The exponential, held constant beyond ±300 so that products of results neither overflow nor go subnormal.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Real4 Exp(Real4 x) => Vector256.Exp(Min(Max(x, -300), 300));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Real4 Log(Real4 x) => Vector256.Log(x);

    /// <summary>ln(1 + x), with the digits that rounding the sum loses put back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real4 LogOnePlus(Real4 x)
    {
        Real4 sum = 1 + x;
        return Log(sum) + (x - (sum - 1)) / sum;
    }
}
