namespace Chopsim.Amplifiers.Variation;

/// <summary>One of several equal, consecutive parts of a sweep's runs.</summary>
public sealed record Shard
{
    /// <summary>Part <paramref name="index"/>, counted from 1, of <paramref name="count"/>.</summary>
    /// <exception cref="InputException">There is no such part.</exception>
    public Shard(int index, int count) => (Index, Count) = index >= 1 && index <= count && count <= SweepPlan.MostRuns
        ? (index, count)
        : throw new InputException(
            $"There is no shard {index}/{count}. They go from 1/N to N/N, with N up to {SweepPlan.MostRuns}.");

    /// <summary>All of the runs.</summary>
    public static Shard Whole { get; } = new(1, 1);

    /// <summary>Counted from 1.</summary>
    public int Index { get; }

    /// <summary>The number of parts.</summary>
    public int Count { get; }

    /// <summary>As the command line spells it, such as <c>2/8</c>.</summary>
    public override string ToString() => $"{Index}/{Count}";

    internal (int First, int End) Range(int runs) =>
        ((int)((long)runs * (Index - 1) / Count), (int)((long)runs * Index / Count));
}
