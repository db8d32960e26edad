using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.Intrinsics.Vector256;

namespace Chopsim.Numerics;

/// <summary>Four complex numbers side by side, one a frequency. A real matrix sees them as eight real columns.</summary>
internal readonly struct Lanes(Vector256<double> re, Vector256<double> im)
{
    public const int Count = 4;
    public const int RealCount = 8;

    public readonly Vector256<double> Re = re;
    public readonly Vector256<double> Im = im;

    public Complex this[int lane] => new(Re[lane], Im[lane]);

    public Lanes Conjugate => new(Re, -Im);

    public Vector256<double> SquaredMagnitude => MultiplyAddEstimate(Re, Re, Im * Im);

    /// <summary>The real part of this one's conjugate times another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> RealDot(in Lanes other) => MultiplyAddEstimate(Re, other.Re, Im * other.Im);

    public double Real(int column) => column < Count ? Re[column] : Im[column - Count];

    public static Lanes All(Complex value) => new(Create(value.Real), Create(value.Imaginary));

    public static Lanes Of(Complex a, Complex b, Complex c, Complex d) =>
        new(Create(a.Real, b.Real, c.Real, d.Real), Create(a.Imaginary, b.Imaginary, c.Imaginary, d.Imaginary));

    public static Lanes OfReals(ReadOnlySpan<double> columns) => new(Create(columns), Create(columns[Count..]));

    /// <summary>e^(j angle).</summary>
    public static Lanes Phasor(Vector256<double> angle)
    {
        var (sin, cos) = SinCos(angle);
        return new Lanes(cos, sin);
    }

    /// <summary>sum + factor × value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes AddProduct(in Lanes sum, double factor, in Lanes value) => AddProduct(sum, Create(factor), value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes AddProduct(in Lanes sum, Vector256<double> factor, in Lanes value) =>
        new(MultiplyAddEstimate(factor, value.Re, sum.Re), MultiplyAddEstimate(factor, value.Im, sum.Im));

    /// <summary>sum - factor × value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes SubtractProduct(in Lanes sum, Vector256<double> factor, in Lanes value) => Fma.IsSupported
        ? new Lanes(Fma.MultiplyAddNegated(factor, value.Re, sum.Re), Fma.MultiplyAddNegated(factor, value.Im, sum.Im))
        : new Lanes(sum.Re - factor * value.Re, sum.Im - factor * value.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes operator +(in Lanes a, in Lanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes operator -(in Lanes a, in Lanes b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes operator *(double a, in Lanes b) => new(a * b.Re, a * b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes operator *(in Lanes a, in Lanes b) =>
        new(MultiplyAddEstimate(a.Re, b.Re, -(a.Im * b.Im)), MultiplyAddEstimate(a.Re, b.Im, a.Im * b.Re));
}
