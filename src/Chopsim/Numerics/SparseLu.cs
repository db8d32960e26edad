using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Chopsim.Numerics;

/// <summary>
/// The factors of a sparse matrix on a fixed plan: inverted pivots, the columns below them as they stood, and rows
/// scaled by their pivot. The loops skip bounds checks, since the plan made every index.
/// </summary>
internal sealed class SparseLu<T> where T : struct, IEntry<T>
{
    private EliminationPlan? plan;
    private T[] entries = [];

    public long Bytes => (long)entries.Length * Unsafe.SizeOf<T>();

    /// <summary>
    /// Returns false where a pivot has become smaller than its row by more than <paramref name="growthLimit"/>.
    /// </summary>
    public bool TryFactor<TMatrix>(EliminationPlan order, in TMatrix matrix, double growthLimit)
        where TMatrix : struct, ISlotValues<T>
    {
        plan = order;
        if (entries.Length < order.EntryCount)
            entries = GC.AllocateUninitializedArray<T>(order.EntryCount + order.EntryCount / 16);
        ref T first = ref MemoryMarshal.GetArrayDataReference(entries);
        int[] slots = order.SlotOfEntry;
        for (int entry = 0; entry < slots.Length; entry++)
            Unsafe.Add(ref first, entry) = matrix[slots[entry]];
        return Eliminate(order, growthLimit);
    }

    private bool Eliminate(EliminationPlan order, double growthLimit)
    {
        ref T first = ref MemoryMarshal.GetArrayDataReference(entries);
        ref int update = ref MemoryMarshal.GetArrayDataReference(order.Updates);
        foreach (Pivot step in order.Pivots)
        {
            ref T pivot = ref Unsafe.Add(ref first, step.Start);
            T.Invert(ref pivot);
            if (!double.IsFinite(pivot.Size))
                return false;
            double growth = 0;
            for (int j = 1; j <= step.RowLength; j++)
            {
                T.Premultiply(pivot, ref Unsafe.Add(ref pivot, j));
                growth += Unsafe.Add(ref pivot, j).Size;
            }
            if (step.ColumnLength > 0 && !(growth < growthLimit))
                return false;
            for (int i = 1; i <= step.ColumnLength; i++)
            {
                T lead = Unsafe.Add(ref pivot, step.RowLength + i);
                for (int j = 1; j <= step.RowLength; j++)
                {
                    T.SubtractProduct(ref Unsafe.Add(ref first, update), lead, Unsafe.Add(ref pivot, j));
                    update = ref Unsafe.Add(ref update, 1);
                }
            }
        }
        return true;
    }

    /// <summary>Solves A x = b, spoiling b. Element 0 of both is left alone.</summary>
    public void Solve<TValue>(Span<TValue> b, Span<TValue> x) where TValue : struct, IOperand<T, TValue>
    {
        Pivot[] pivots = Checked(b.Length, x.Length).Pivots;
        ref T entry = ref MemoryMarshal.GetArrayDataReference(entries);
        ref int other = ref MemoryMarshal.GetArrayDataReference(plan!.Others);
        ref TValue right = ref b[0], solution = ref x[0];
        nint fetched = 0;
        foreach (Pivot step in pivots)
        {
            Prefetch<TValue>(ref entry, ref fetched, step);
            TValue value = TValue.Multiply(Unsafe.Add(ref entry, step.Start), Unsafe.Add(ref right, step.Row));
            Unsafe.Add(ref solution, step.Column) = value;
            for (int e = step.Start + step.RowLength + 1, end = e + step.ColumnLength; e < end; e++)
                TValue.SubtractProduct(ref Unsafe.Add(ref right, Unsafe.Add(ref other, e)), Unsafe.Add(ref entry, e), value);
        }
        for (int k = pivots.Length - 1; k >= 0; k--)
        {
            Pivot step = pivots[k];
            TValue value = Unsafe.Add(ref solution, step.Column);
            for (int e = step.Start + 1, end = e + step.RowLength; e < end; e++)
                TValue.SubtractProduct(ref value, Unsafe.Add(ref entry, e), Unsafe.Add(ref solution, Unsafe.Add(ref other, e)));
            Unsafe.Add(ref solution, step.Column) = value;
        }
    }

    /// <summary>Solves Aᵀ x = b, spoiling b. Element 0 of both is left alone.</summary>
    public void SolveTransposed<TValue>(Span<TValue> b, Span<TValue> x) where TValue : struct, ITransposedOperand<T, TValue>
    {
        Pivot[] pivots = Checked(b.Length, x.Length).Pivots;
        ref T entry = ref MemoryMarshal.GetArrayDataReference(entries);
        ref int other = ref MemoryMarshal.GetArrayDataReference(plan!.Others);
        ref TValue right = ref b[0], solution = ref x[0];
        nint fetched = 0;
        foreach (Pivot step in pivots)
        {
            Prefetch<TValue>(ref entry, ref fetched, step);
            TValue value = Unsafe.Add(ref right, step.Column);
            for (int e = step.Start + 1, end = e + step.RowLength; e < end; e++)
                TValue.SubtractTransposedProduct(
                    ref Unsafe.Add(ref right, Unsafe.Add(ref other, e)), Unsafe.Add(ref entry, e), value);
        }
        for (int k = pivots.Length - 1; k >= 0; k--)
        {
            Pivot step = pivots[k];
            TValue value = Unsafe.Add(ref right, step.Column);
            for (int e = step.Start + step.RowLength + 1, end = e + step.ColumnLength; e < end; e++)
                TValue.SubtractTransposedProduct(
                    ref value, Unsafe.Add(ref entry, e), Unsafe.Add(ref solution, Unsafe.Add(ref other, e)));
            Unsafe.Add(ref solution, step.Row) = TValue.MultiplyTransposed(Unsafe.Add(ref entry, step.Start), value);
        }
    }

    // Wide solves use stored factors from main memory, and their first half skips about, which defeats the
    // hardware's prefetching.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Prefetch<TValue>(ref T first, ref nint fetched, in Pivot step)
    {
        const int Line = 64, Lead = 2048;
        if (!Sse.IsSupported || Unsafe.SizeOf<TValue>() <= Line)
            return;
        nint wanted = (nint)(step.Start + step.RowLength + step.ColumnLength) * Unsafe.SizeOf<T>() + Lead;
        for (; fetched < wanted; fetched += Line)
            Sse.Prefetch0((byte*)Unsafe.AsPointer(ref first) + fetched);
    }

    private EliminationPlan Checked(int rightLength, int solutionLength) =>
        plan is not null && Math.Min(rightLength, solutionLength) > plan.Pivots.Length
            ? plan
            : throw new InvalidOperationException("The matrix is not factored, or a vector is too short for it.");
}
