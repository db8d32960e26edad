namespace Chopsim.Numerics;

/// <summary>
/// One elimination step. Its entries lie together from <paramref name="Start"/>: the pivot, its row, then its column.
/// </summary>
internal readonly record struct Pivot(int Row, int Column, int Start, int RowLength, int ColumnLength);

/// <summary>A chosen pivot, with the other columns in its row and the other rows in its column at that stage.</summary>
internal readonly record struct PivotChoice(int Row, int Column, int[] RowColumns, int[] ColumnRows);

/// <summary>A pivot order with its fill-in worked out, so that refactoring is a straight run through fixed lists.</summary>
internal sealed class EliminationPlan
{
    public EliminationPlan(SparsePattern pattern, IReadOnlyList<PivotChoice> order)
    {
        var entryAt = new Dictionary<long, int>();
        var others = new List<int>();
        long Key(int row, int column) => row * 1_000_000_007L + column;
        void Place(int row, int column, int other)
        {
            entryAt[Key(row, column)] = others.Count;
            others.Add(other);
        }

        Pivots = new Pivot[order.Count];
        for (int k = 0; k < order.Count; k++)
        {
            var (row, column, rowColumns, columnRows) = order[k];
            Pivots[k] = new Pivot(row, column, others.Count, rowColumns.Length, columnRows.Length);
            Place(row, column, 0);
            foreach (int other in rowColumns)
                Place(row, other, other);
            foreach (int other in columnRows)
                Place(other, column, other);
        }
        Others = [.. others];

        var updates = new List<int>();
        foreach (var (_, _, rowColumns, columnRows) in order)
        {
            foreach (int row in columnRows)
            {
                foreach (int column in rowColumns)
                    updates.Add(entryAt[Key(row, column)]);
            }
        }
        Updates = [.. updates];

        SlotOfEntry = new int[Others.Length];
        for (int slot = 1; slot < pattern.SlotCount; slot++)
            SlotOfEntry[entryAt[Key(pattern.Rows[slot], pattern.Columns[slot])]] = slot;
    }

    public Pivot[] Pivots { get; }

    /// <summary>For an entry in a pivot's row, its column; for one in a pivot's column, its row.</summary>
    public int[] Others { get; }

    /// <summary>The entry that each multiply-and-subtract changes, in the order of the factorisation.</summary>
    public int[] Updates { get; }

    /// <summary>Where each entry's value comes from; 0 for fill-in.</summary>
    public int[] SlotOfEntry { get; }

    public int EntryCount => Others.Length;
}
