using System.Collections;
using System.Numerics;

namespace Chopsim.Results.Storage;

/// <summary>A column of a long <see cref="SampleTable"/>, read from its file a block at a time. Threads may share it.</summary>
internal sealed class StoredColumn(ScratchFile file, int count, int pageRows, int column, int width) : IReadOnlyList<double>
{
    private readonly int blockBits = BitOperations.Log2((uint)Math.Min(pageRows / 8, 2048));

    // Neighbouring blocks have places of their own, so looking back across a boundary reads nothing twice.
    private readonly Block?[] recent = new Block?[2];

    public int Count => count;

    public double this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)count, nameof(index));
            int number = index >> blockBits;
            Block? block = recent[number & 1];
            if (block?.Number != number)
                recent[number & 1] = block = Read(number);
            return block.Values[index - (number << blockBits)];
        }
    }

    public IEnumerator<double> GetEnumerator()
    {
        for (int number = 0; number <= (count - 1) >> blockBits; number++)
        {
            foreach (double value in Read(number).Values)
                yield return value;
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private Block Read(int number)
    {
        int first = number << blockBits, within = first % pageRows;
        double[] values = GC.AllocateUninitializedArray<double>(Math.Min(1 << blockBits, count - first));
        file.Read((long)(first - within) * width + (long)column * pageRows + within, values);
        return new Block(number, values);
    }

    private sealed record Block(int Number, double[] Values);
}
