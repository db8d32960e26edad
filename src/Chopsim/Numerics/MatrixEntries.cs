using System.Numerics;

namespace Chopsim.Numerics;

/// <summary>What the sparse factorisation needs from a matrix entry, which may itself be a small matrix.</summary>
internal interface IEntry<T> where T : struct, IEntry<T>
{
    /// <summary>The largest magnitude among its parts.</summary>
    double Size { get; }

    static abstract void Invert(ref T entry);

    /// <summary>right = left × right.</summary>
    static abstract void Premultiply(in T left, ref T right);

    /// <summary>target -= left × right.</summary>
    static abstract void SubtractProduct(ref T target, in T left, in T right);
}

/// <summary>One unknown's part of a right-hand side, on which entries of type <typeparamref name="TEntry"/> act.</summary>
internal interface IOperand<TEntry, TSelf> where TSelf : struct, IOperand<TEntry, TSelf>
{
    static abstract TSelf Multiply(in TEntry entry, in TSelf value);

    static abstract void SubtractProduct(ref TSelf target, in TEntry entry, in TSelf value);
}

/// <summary>An operand of the transposed system too.</summary>
internal interface ITransposedOperand<TEntry, TSelf> : IOperand<TEntry, TSelf>
    where TSelf : struct, ITransposedOperand<TEntry, TSelf>
{
    static abstract TSelf MultiplyTransposed(in TEntry entry, in TSelf value);

    static abstract void SubtractTransposedProduct(ref TSelf target, in TEntry entry, in TSelf value);
}

/// <summary>A matrix given slot by slot.</summary>
internal interface ISlotValues<T>
{
    T this[int slot] { get; }

    /// <summary>A scalar that stands for the entry when pivots are chosen.</summary>
    Complex Representative(int slot);
}

internal readonly struct RealSlots(double[] values) : ISlotValues<RealEntry>
{
    public RealEntry this[int slot] => new(values[slot]);

    public Complex Representative(int slot) => values[slot];
}

internal readonly record struct RealEntry(double Value) : IEntry<RealEntry>, IOperand<RealEntry, RealEntry>
{
    public double Size => Math.Abs(Value);

    public static void Invert(ref RealEntry entry) => entry = new(1 / entry.Value);

    public static void Premultiply(in RealEntry left, ref RealEntry right) => right = Multiply(left, right);

    public static RealEntry Multiply(in RealEntry entry, in RealEntry value) => new(entry.Value * value.Value);

    public static void SubtractProduct(ref RealEntry target, in RealEntry left, in RealEntry right) =>
        target = new(target.Value - left.Value * right.Value);
}

internal readonly record struct ComplexEntry(Complex Value) : IEntry<ComplexEntry>, ITransposedOperand<ComplexEntry, ComplexEntry>
{
    public double Size => Math.Max(Math.Abs(Value.Real), Math.Abs(Value.Imaginary));

    public static void Invert(ref ComplexEntry entry) => entry = new(Complex.One / entry.Value);

    public static void Premultiply(in ComplexEntry left, ref ComplexEntry right) => right = Multiply(left, right);

    public static ComplexEntry Multiply(in ComplexEntry entry, in ComplexEntry value) => new(entry.Value * value.Value);

    public static ComplexEntry MultiplyTransposed(in ComplexEntry entry, in ComplexEntry value) => Multiply(entry, value);

    public static void SubtractProduct(ref ComplexEntry target, in ComplexEntry left, in ComplexEntry right) =>
        target = new(target.Value - left.Value * right.Value);

    public static void SubtractTransposedProduct(ref ComplexEntry target, in ComplexEntry entry, in ComplexEntry value) =>
        SubtractProduct(ref target, entry, value);
}
