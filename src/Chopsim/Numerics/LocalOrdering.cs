namespace Chopsim.Numerics;

/// <summary>
/// Rearranges pivots, without changing the factors, so that each part of a large circuit is finished while it is in the
/// cache. Markowitz's order takes the cheapest pivots of every part first, and so crosses the whole matrix many times.
/// </summary>
internal static class LocalOrdering
{
    // Within so many pivots the original order stays, since its neighbours do not wait for each other.
    private const int Run = 128;

    public static IReadOnlyList<PivotChoice> Of(IReadOnlyList<PivotChoice> order)
    {
        int[] stepOfRow = new int[order.Count + 1], stepOfColumn = new int[order.Count + 1];
        foreach (var (step, pivot) in order.Index())
            stepOfRow[pivot.Row] = stepOfColumn[pivot.Column] = step;
        List<int>[] waitsFor = [.. order.Select(_ => new List<int>())];
        foreach (var (step, pivot) in order.Index().OrderBy(each => each.Item.Row))
        {
            foreach (int row in pivot.ColumnRows)
                waitsFor[stepOfRow[row]].Add(step);
            foreach (int column in pivot.RowColumns)
                waitsFor[stepOfColumn[column]].Add(step);
        }

        // Depth first, from the last pivots: each follows at once on those that it waits for.
        var finished = new List<int>();
        bool[] isMet = new bool[order.Count];
        var path = new Stack<(int Step, int Next)>();
        for (int root = order.Count - 1; root >= 0; root--)
        {
            Meet(root);
            while (path.TryPop(out var at))
            {
                if (at.Next == waitsFor[at.Step].Count)
                {
                    finished.Add(at.Step);
                    continue;
                }
                path.Push((at.Step, at.Next + 1));
                Meet(waitsFor[at.Step][at.Next]);
            }
        }
        return [.. finished.Chunk(Run).SelectMany(run => run.Order()).Select(step => order[step])];

        void Meet(int step)
        {
            if (!isMet[step])
                path.Push((step, 0));
            isMet[step] = true;
        }
    }
}
