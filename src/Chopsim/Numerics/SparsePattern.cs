namespace Chopsim.Numerics;

/// <summary>The positions of a square matrix's entries, by slot. Row 0, column 0 and slot 0 stand outside the matrix.</summary>
internal sealed class SparsePattern(int size, IReadOnlyList<(int Row, int Column)> slots)
{
    public int Size => size;

    public int[] Rows { get; } = [.. slots.Select(slot => slot.Row)];

    public int[] Columns { get; } = [.. slots.Select(slot => slot.Column)];

    public int SlotCount => Rows.Length;
}
