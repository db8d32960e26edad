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

    // ln 2, and its split into a part whose whole multiples are exact and the remainder.
    private const double Ln2 = 0.6931471805599453, Ln2High = 0.693145751953125, Ln2Low = 1.4286068203094173e-6;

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

    [MethodImpl(MethodImplOptions.NoInlining)]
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

    /// <summary>
    /// The exponential, held constant beyond ±300 so that products of results neither overflow nor go subnormal.
    /// With no special cases it is short enough to inline, which spares saving every vector register around a call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real4 Exp(Real4 x)
    {
        // x = n ln 2 + r with |r| ≤ ln 2 / 2. Adding 1.5 × 2^52 rounds to n and leaves it in the low bits.
        Real4 rounder = Vector256.Create(6755399441055744.0);
        x = Vector256.MinNative(Vector256.MaxNative(x, Vector256.Create(-300.0)), Vector256.Create(300.0));
        Real4 shifted = Vector256.MultiplyAddEstimate(x, Vector256.Create(1 / Ln2), rounder), n = shifted - rounder;
        Real4 r = Vector256.MultiplyAddEstimate(n, Vector256.Create(-Ln2High), x);
        r = Vector256.MultiplyAddEstimate(n, Vector256.Create(-Ln2Low), r);

        // Taylor's series to r^12, paired so that the terms do not wait for each other.
        Real4 square = r * r, fourth = square * square;
        Real4 low = Vector256.MultiplyAddEstimate(Line(1.0 / 6, 1.0 / 24, r), square, Line(1, 1.0 / 2, r));
        Real4 middle = Vector256.MultiplyAddEstimate(Line(1.0 / 5040, 1.0 / 40320, r), square, Line(1.0 / 120, 1.0 / 720, r));
        Real4 high = Vector256.MultiplyAddEstimate(
            Line(1.0 / 39916800, 1.0 / 479001600, r), square, Line(1.0 / 362880, 1.0 / 3628800, r));
        Real4 series = Vector256.MultiplyAddEstimate(Vector256.MultiplyAddEstimate(high, fourth, middle), fourth, low);
        return (Vector256.MultiplyAddEstimate(series, r, Real4.One).AsInt64() + (shifted.AsInt64() << 52)).AsDouble();
    }

    /// <summary>The logarithm of a positive, normal number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real4 Log(Real4 x) => Log(x, Real4.Zero);

    /// <summary>ln(1 + x), exact for small x too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real4 LogOnePlus(Real4 x)
    {
        Real4 sum = Real4.One + x;
        return Log(sum, (x - (sum - Real4.One)) & Vector256.LessThan(Vector256.Abs(x), Vector256.Create(0.25)));
    }

    /// <summary>ln(x + rest), where rest is what rounding took from an x near 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Real4 Log(Real4 x, Real4 rest)
    {
        // x = 2^n m with √½ ≤ m < √2, and ln m = 2 artanh((m - 1) / (m + 1)).
        const long RootHalf = 0x3FE6A09E667F3BCD, One = 0x3FF0000000000000, Fraction = (1L << 52) - 1;
        Vector256<long> bits = x.AsInt64() + Vector256.Create(One - RootHalf);
        Real4 m = ((bits & Vector256.Create(Fraction)) + Vector256.Create(RootHalf)).AsDouble();
        Real4 n = ((bits >>> 52).AsDouble() | Vector256.Create(4503599627370496.0)) - Vector256.Create(4503599627370496.0 + 1023);
        Real4 s = (m - Real4.One + rest) / (m + Real4.One), z = s * s, square = z * z, fourth = square * square;
        Real4 low = Vector256.MultiplyAddEstimate(Line(2.0 / 5, 2.0 / 7, z), square, Line(2, 2.0 / 3, z));
        Real4 middle = Vector256.MultiplyAddEstimate(Line(2.0 / 13, 2.0 / 15, z), square, Line(2.0 / 9, 2.0 / 11, z));
        Real4 series = Vector256.MultiplyAddEstimate(
            Vector256.MultiplyAddEstimate(Line(2.0 / 17, 2.0 / 19, z), fourth, middle), fourth, low);
        return Vector256.MultiplyAddEstimate(s, series, n * Vector256.Create(Ln2));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Real4 Line(double atZero, double slope, Real4 x) =>
        Vector256.MultiplyAddEstimate(x, Vector256.Create(slope), Vector256.Create(atZero));
}
