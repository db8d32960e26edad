using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Chopsim.Numerics;

/// <summary>One unknown at the three stages of a step.</summary>
internal struct StageValues(Vector256<double> values) : IOperand<Block, StageValues>
{
    public Vector256<double> Values = values;

    public readonly double this[int stage]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Unsafe.Add(ref Unsafe.As<StageValues, double>(ref Unsafe.AsRef(in this)), stage);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static StageValues Multiply(in Block entry, in StageValues value) => new(entry.Times(value[0], value[1], value[2]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractProduct(ref StageValues target, in Block entry, in StageValues value) =>
        target.Values -= entry.Times(value[0], value[1], value[2]);
}

/// <summary>One unknown at the three stages of a step, for four frequencies at once.</summary>
internal struct StageLanes(Lanes first, Lanes second, Lanes third) : ITransposedOperand<Block, StageLanes>
{
    public Lanes First = first, Second = second, Third = third;

    public readonly Lanes this[int stage] => stage switch { 0 => First, 1 => Second, _ => Third };

    public readonly StageLanes Conjugate => new(First.Conjugate, Second.Conjugate, Third.Conjugate);

    /// <summary>a × First + b × Second + c × Third.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes Combine(double a, double b, double c) =>
        Combine(Vector256.Create(a), Vector256.Create(b), Vector256.Create(c));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Lanes Combine(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Lanes.AddProduct(Lanes.AddProduct(new Lanes(a * First.Re, a * First.Im), b, Second), c, Third);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Lanes SubtractFrom(in Lanes sum, Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Lanes.SubtractProduct(Lanes.SubtractProduct(Lanes.SubtractProduct(sum, a, First), b, Second), c, Third);

    /// <summary>The sum of the stages, each times its own weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes Dot(in StageLanes weights) => First * weights.First + Second * weights.Second + Third * weights.Third;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector256<double> RealDot(in StageLanes other) =>
        First.RealDot(other.First) + Second.RealDot(other.Second) + Third.RealDot(other.Third);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly StageLanes Scaled(in StageValues factors) => new(factors[0] * First, factors[1] * Second, factors[2] * Third);

    /// <summary>The weighted sum of the stages' squared magnitudes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector256<double> SumOfSquares(Vector256<double> weights) =>
        weights[0] * First.SquaredMagnitude + weights[1] * Second.SquaredMagnitude + weights[2] * Third.SquaredMagnitude;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static StageLanes operator -(in StageLanes a, in StageLanes b) =>
        new(a.First - b.First, a.Second - b.Second, a.Third - b.Third);

    /// <summary>Adds factor × value, stage by stage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Lanes factor, in StageLanes value)
    {
        First += factor * value.First;
        Second += factor * value.Second;
        Third += factor * value.Third;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static StageLanes operator *(in StageLanes a, in StageLanes b) =>
        new(a.First * b.First, a.Second * b.Second, a.Third * b.Third);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static StageLanes Multiply(in Block entry, in StageLanes value) => new(
        value.Combine(entry.All(0, 0), entry.All(0, 1), entry.All(0, 2)),
        value.Combine(entry.All(1, 0), entry.All(1, 1), entry.All(1, 2)),
        value.Combine(entry.All(2, 0), entry.All(2, 1), entry.All(2, 2)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static StageLanes MultiplyTransposed(in Block entry, in StageLanes value) => new(
        value.Combine(entry.All(0, 0), entry.All(1, 0), entry.All(2, 0)),
        value.Combine(entry.All(0, 1), entry.All(1, 1), entry.All(2, 1)),
        value.Combine(entry.All(0, 2), entry.All(1, 2), entry.All(2, 2)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractProduct(ref StageLanes target, in Block entry, in StageLanes value)
    {
        target.First = value.SubtractFrom(target.First, entry.All(0, 0), entry.All(0, 1), entry.All(0, 2));
        target.Second = value.SubtractFrom(target.Second, entry.All(1, 0), entry.All(1, 1), entry.All(1, 2));
        target.Third = value.SubtractFrom(target.Third, entry.All(2, 0), entry.All(2, 1), entry.All(2, 2));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractTransposedProduct(ref StageLanes target, in Block entry, in StageLanes value)
    {
        target.First = value.SubtractFrom(target.First, entry.All(0, 0), entry.All(1, 0), entry.All(2, 0));
        target.Second = value.SubtractFrom(target.Second, entry.All(0, 1), entry.All(1, 1), entry.All(2, 1));
        target.Third = value.SubtractFrom(target.Third, entry.All(0, 2), entry.All(1, 2), entry.All(2, 2));
    }
}
