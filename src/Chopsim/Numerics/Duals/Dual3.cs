using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Chopsim.Numerics.Duals;

/// <summary>Four values, one to a lane, each with its derivatives by three variables x, y and z.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Dual3(Real4 value, Real4 dx, Real4 dy, Real4 dz)
{
    public readonly Real4 Value = value, Dx = dx, Dy = dy, Dz = dz;

    /// <summary>This value as a variable in its own right: a function of it costs less, and returns through Chain.</summary>
    public Dual1 Alone
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Value, Real4.One);
    }

    /// <summary>A function of x alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 OfX(Dual1 f) => new(f.Value, f.Slope, default, default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 OfY(Dual1 f) => new(f.Value, default, f.Slope, default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 OfZ(Dual1 f) => new(f.Value, default, default, f.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Dual3(Real4 constant) => new(constant, default, default, default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator -(Dual3 a) => new(-a.Value, -a.Dx, -a.Dy, -a.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator +(Dual3 a, Dual3 b) => new(a.Value + b.Value, a.Dx + b.Dx, a.Dy + b.Dy, a.Dz + b.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator -(Dual3 a, Dual3 b) => new(a.Value - b.Value, a.Dx - b.Dx, a.Dy - b.Dy, a.Dz - b.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator *(Dual3 a, Dual3 b) =>
        new(
            a.Value * b.Value,
            Vector256.MultiplyAddEstimate(a.Dx, b.Value, a.Value * b.Dx),
            Vector256.MultiplyAddEstimate(a.Dy, b.Value, a.Value * b.Dy),
            Vector256.MultiplyAddEstimate(a.Dz, b.Value, a.Value * b.Dz));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator /(Dual3 a, Dual3 b)
    {
        Real4 inverse = Real4.One / b.Value, minusQuotient = -a.Value * inverse;
        return new(
            a.Value * inverse,
            Vector256.MultiplyAddEstimate(minusQuotient, b.Dx, a.Dx) * inverse,
            Vector256.MultiplyAddEstimate(minusQuotient, b.Dy, a.Dy) * inverse,
            Vector256.MultiplyAddEstimate(minusQuotient, b.Dz, a.Dz) * inverse);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator +(Dual3 a, Real4 b) => new(a.Value + b, a.Dx, a.Dy, a.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator +(Real4 a, Dual3 b) => new(a + b.Value, b.Dx, b.Dy, b.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator -(Dual3 a, Real4 b) => new(a.Value - b, a.Dx, a.Dy, a.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator -(Real4 a, Dual3 b) => new(a - b.Value, -b.Dx, -b.Dy, -b.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator *(Real4 a, Dual3 b) => new(a * b.Value, a * b.Dx, a * b.Dy, a * b.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator /(Real4 a, Dual3 b)
    {
        Real4 inverse = Real4.One / b.Value, quotient = a * inverse, slope = -quotient * inverse;
        return new(quotient, slope * b.Dx, slope * b.Dy, slope * b.Dz);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator +(Dual3 a, double b) => new(a.Value + Vector256.Create(b), a.Dx, a.Dy, a.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator +(double a, Dual3 b) => new(Vector256.Create(a) + b.Value, b.Dx, b.Dy, b.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator -(Dual3 a, double b) => new(a.Value - Vector256.Create(b), a.Dx, a.Dy, a.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator -(double a, Dual3 b) => new(Vector256.Create(a) - b.Value, -b.Dx, -b.Dy, -b.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator *(double a, Dual3 b) => new(a * b.Value, a * b.Dx, a * b.Dy, a * b.Dz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator /(double a, Dual3 b)
    {
        Real4 inverse = Real4.One / b.Value, quotient = a * inverse, slope = -quotient * inverse;
        return new(quotient, slope * b.Dx, slope * b.Dy, slope * b.Dz);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 operator *(Dual3 a, Real4 b) => new(a.Value * b, a.Dx * b, a.Dy * b, a.Dz * b);

    /// <summary>The chain rule: <paramref name="outer"/> is a function and its slope at this value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual3 Chain(Dual1 outer) => new(outer.Value, outer.Slope * Dx, outer.Slope * Dy, outer.Slope * Dz);

    /// <summary>This in the lanes of the mask, zero in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual3 Where(Real4 mask) => new(Value & mask, Dx & mask, Dy & mask, Dz & mask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 Select(Real4 mask, Dual3 a, Dual3 b) =>
        new(
            Vector256.ConditionalSelect(mask, a.Value, b.Value),
            Vector256.ConditionalSelect(mask, a.Dx, b.Dx),
            Vector256.ConditionalSelect(mask, a.Dy, b.Dy),
            Vector256.ConditionalSelect(mask, a.Dz, b.Dz));
}
