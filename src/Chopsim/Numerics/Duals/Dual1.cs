using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Chopsim.Numerics.Duals;

/// <summary>Four values, one to a lane, each with its derivative by one variable.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Dual1(Real4 value, Real4 slope)
{
    public readonly Real4 Value = value, Slope = slope;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 Variable(Real4 value) => new(value, Real4.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Dual1(Real4 constant) => new(constant, default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator -(Dual1 a) => new(-a.Value, -a.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator +(Dual1 a, Dual1 b) => new(a.Value + b.Value, a.Slope + b.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator -(Dual1 a, Dual1 b) => new(a.Value - b.Value, a.Slope - b.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator *(Dual1 a, Dual1 b) =>
        new(a.Value * b.Value, Vector256.MultiplyAddEstimate(a.Slope, b.Value, a.Value * b.Slope));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator /(Dual1 a, Dual1 b)
    {
        Real4 inverse = Real4.One / b.Value, minusQuotient = -a.Value * inverse;
        return new(a.Value * inverse, Vector256.MultiplyAddEstimate(minusQuotient, b.Slope, a.Slope) * inverse);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator +(Dual1 a, Real4 b) => new(a.Value + b, a.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator +(Real4 a, Dual1 b) => new(a + b.Value, b.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator -(Dual1 a, Real4 b) => new(a.Value - b, a.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator -(Real4 a, Dual1 b) => new(a - b.Value, -b.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator *(Real4 a, Dual1 b) => new(a * b.Value, a * b.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator /(Real4 a, Dual1 b)
    {
        Real4 inverse = Real4.One / b.Value, quotient = a * inverse, slope = -quotient * inverse;
        return new(quotient, slope * b.Slope);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator +(Dual1 a, double b) => new(a.Value + Vector256.Create(b), a.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator +(double a, Dual1 b) => new(Vector256.Create(a) + b.Value, b.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator -(Dual1 a, double b) => new(a.Value - Vector256.Create(b), a.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator -(double a, Dual1 b) => new(Vector256.Create(a) - b.Value, -b.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator *(double a, Dual1 b) => new(a * b.Value, a * b.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator /(double a, Dual1 b)
    {
        Real4 inverse = Real4.One / b.Value, quotient = a * inverse, slope = -quotient * inverse;
        return new(quotient, slope * b.Slope);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 operator *(Dual1 a, Real4 b) => new(a.Value * b, a.Slope * b);

    /// <summary>The chain rule: <paramref name="outer"/> is a function and its slope at this value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual1 Chain(Dual1 outer) => new(outer.Value, outer.Slope * Slope);

    /// <summary>This in the lanes of the mask, zero in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual1 Where(Real4 mask) => new(Value & mask, Slope & mask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 Select(Real4 mask, Dual1 a, Dual1 b) =>
        new(Vector256.ConditionalSelect(mask, a.Value, b.Value), Vector256.ConditionalSelect(mask, a.Slope, b.Slope));
}
