using System.Runtime.CompilerServices;

namespace Chopsim.Numerics.Duals;

/// <summary>Elementary functions of dual numbers, and the smooth limits that compact models are built from.</summary>
internal static class DualMath
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 Square(Dual1 x) => new(x.Value * x.Value, (x.Value + x.Value) * x.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 Square(Dual3 x) => x.Chain(new Dual1(x.Value * x.Value, x.Value + x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 Sqrt(Dual1 x)
    {
        Real4 root = Real4Math.Sqrt(x.Value);
        return new(root, 0.5 * x.Slope / root);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 Sqrt(Dual3 x) => x.Chain(Sqrt(x.Alone));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 Exp(Dual1 x)
    {
        Real4 power = Real4Math.Exp(x.Value);
        return new(power, power * x.Slope);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 Log(Dual1 x) => new(Real4Math.Log(x.Value), x.Slope / x.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 LogOnePlus(Dual1 x) => new(Real4Math.LogOnePlus(x.Value), x.Slope / (1 + x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 Pow(Dual1 x, Real4 exponent) => Exp(exponent * Log(x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 Max(Dual1 x, double least) => new(Real4Math.Max(x.Value, least), x.Slope & (x.Value > least));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 Min(Dual1 x, double most) => new(Real4Math.Min(x.Value, most), x.Slope & (x.Value < most));

    /// <summary>The exponential, held constant beyond ±34.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 GuardedExp(Dual1 x) => Exp(Min(Max(x, -34), 34));

    /// <summary>ln(1 + e^x), held constant below -34.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 SoftPlus(Dual1 x) => Dual1.Select(x.Value > 34, x, LogOnePlus(GuardedExp(x)));

    /// <summary>max(x, 0) with its corner rounded: (x + √(x² + rounding)) / 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 SmoothPositive(Dual1 x, Real4 rounding) => 0.5 * (x + Sqrt(Square(x) + rounding));

    /// <summary>x above the knee; below it, the hyperbola that leaves with the same slope and tends to the floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual1 KeepAbove(Dual1 x, double knee, double floor) =>
        Real4Math.Any(x.Value < knee) ? x.Chain(Bend(x.Value, knee, floor)) : x;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual3 KeepAbove(Dual3 x, double knee, double floor) =>
        Real4Math.Any(x.Value < knee) ? x.Chain(Bend(x.Value, knee, floor)) : x;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Dual1 Bend(Real4 value, double knee, double floor)
    {
        Dual1 x = Dual1.Variable(value);
        double gap = knee - floor;
        return Dual1.Select(value < knee, floor + gap * gap / (gap + knee - x), x);
    }
}
