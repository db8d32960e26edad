namespace Chopsim.Circuits;

/// <summary>Tracks which unknowns are joined. A set is named by its lowest member, so ground's set is 0.</summary>
internal sealed class DisjointSets(int size)
{
    private readonly int[] parents = [.. Enumerable.Range(0, size)];

    public int Find(int member)
    {
        while (parents[member] != member)
            member = parents[member] = parents[parents[member]];
        return member;
    }

    /// <summary>Returns false if the two were already joined.</summary>
    public bool Join(int a, int b)
    {
        (a, b) = (Find(a), Find(b));
        parents[Math.Max(a, b)] = Math.Min(a, b);
        return a != b;
    }
}
