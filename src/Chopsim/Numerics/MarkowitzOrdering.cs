using System.Numerics;
using System.Runtime.InteropServices;

namespace Chopsim.Numerics;

/// <summary>
/// Chooses pivots that cause little fill-in, among those large enough within their own row. A test by rows is blind to
/// the scale of an equation, which in a circuit runs from femtosiemens to siemens.
/// </summary>
internal sealed class MarkowitzOrdering
{
    // Diagonal entries and the ±1 of branch equations stay good as the step size changes, so they may be smaller.
    private const double SteadyThreshold = 1e-3;
    private const double OtherThreshold = 0.5;

    private readonly Dictionary<int, Complex>?[] rows;
    private readonly HashSet<int>[] columns;

    private MarkowitzOrdering(SparsePattern pattern, Func<int, Complex> value)
    {
        rows = [.. Enumerable.Range(0, pattern.Size).Select(_ => new Dictionary<int, Complex>())];
        columns = [.. Enumerable.Range(0, pattern.Size).Select(_ => new HashSet<int>())];
        for (int slot = 1; slot < pattern.SlotCount; slot++)
        {
            rows[pattern.Rows[slot]]![pattern.Columns[slot]] = value(slot);
            columns[pattern.Columns[slot]].Add(pattern.Rows[slot]);
        }
        rows[0] = null;
    }

    /// <summary>Returns null for a singular matrix, with an unknown that it leaves open.</summary>
    public static EliminationPlan? Plan(SparsePattern pattern, Func<int, Complex> value, out int undetermined)
    {
        var order = new MarkowitzOrdering(pattern, value).Eliminate();
        var solved = order.Select(pivot => pivot.Column).ToHashSet();
        undetermined = Enumerable.Range(1, pattern.Size - 1).FirstOrDefault(column => !solved.Contains(column));
        return undetermined == 0 ? new EliminationPlan(pattern, LocalOrdering.Of(order)) : null;
    }

    private List<PivotChoice> Eliminate()
    {
        var order = new List<PivotChoice>();
        var queue = new PriorityQueue<int, long>();
        long[] queuedCost = new long[rows.Length];
        void Offer(int row, long cost) => queue.Enqueue(row, (queuedCost[row] = cost) * rows.Length + row);

        for (int row = 1; row < rows.Length; row++)
            Offer(row, Best(row).Cost);
        while (queue.TryDequeue(out int row, out long priority))
        {
            if (rows[row] is not { } entries || priority / rows.Length != queuedCost[row])
                continue;
            var (column, cost) = Best(row);
            if (column == 0)
                continue;
            if (cost > queuedCost[row])
            {
                Offer(row, cost);
                continue;
            }
            var (rowColumns, columnRows) = Remove(row, column, entries);
            order.Add(new(row, column, rowColumns, columnRows));
            // A lower bound is enough here: the true cost is found when the row comes up, which keeps long rows cheap.
            foreach (int changed in columnRows.Union(rowColumns))
            {
                if (rows[changed] is { } changedEntries)
                    Offer(changed, changedEntries.Count > 32 ? changedEntries.Count : Best(changed).Cost);
            }
        }
        return order;
    }

    private (int Column, long Cost) Best(int row)
    {
        Dictionary<int, Complex> entries = rows[row]!;
        double largest = 0;
        foreach (Complex value in entries.Values)
            largest = Math.Max(largest, Size(value));
        (int Column, long Cost, int Rank) best = (0, int.MaxValue, 0);
        foreach (var (column, value) in entries)
        {
            double size = Size(value);
            long cost = (long)(entries.Count - 1) * (columns[column].Count - 1);
            int rank = size == 1 ? 2 : column == row ? 1 : 0;
            if (!(size > 0) || (cost > 0 && size < largest * (rank > 0 ? SteadyThreshold : OtherThreshold)))
                continue;
            if (cost == 0)
                return (column, 0);
            if (best.Column == 0 || rank > best.Rank || (rank == best.Rank && cost < best.Cost))
                best = (column, Math.Min(cost, int.MaxValue), rank);
        }
        return (best.Column, best.Cost);
    }

    private (int[] RowColumns, int[] ColumnRows) Remove(int row, int column, Dictionary<int, Complex> entries)
    {
        foreach (int other in entries.Keys)
            columns[other].Remove(row);
        entries.Remove(column, out Complex pivot);
        rows[row] = null;
        int[] rowColumns = [.. entries.Keys], columnRows = [.. columns[column]];
        foreach (int below in columnRows)
        {
            Dictionary<int, Complex> target = rows[below]!;
            target.Remove(column, out Complex lead);
            Complex factor = lead / pivot;
            foreach (var (other, value) in entries)
            {
                ref Complex entry = ref CollectionsMarshal.GetValueRefOrAddDefault(target, other, out bool existed);
                Complex updated = entry - factor * value;
                // What is left of a complete cancellation is rounding, and must not become a pivot.
                entry = Size(updated) <= 3e-16 * Size(entry) ? 0 : updated;
                if (!existed)
                    columns[other].Add(below);
            }
        }
        return (rowColumns, columnRows);
    }

    private static double Size(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);
}
