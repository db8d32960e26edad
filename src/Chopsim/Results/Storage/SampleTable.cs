using System.Numerics;

namespace Chopsim.Results.Storage;

/// <summary>
/// Columns of numbers that grow a row at a time. A short table stays in memory. A long one moves to a temporary file a page
/// at a time, and a page holds its columns one after another, so that reading one does not mean reading all.
/// </summary>
internal sealed class SampleTable
{
    /// <summary>The most numbers that a result keeps in memory where it cannot use a file: 4 GB of them.</summary>
    public const long MostInMemory = 500_000_000;

    public const int MostRows = 2_000_000_000;

    private const int PageValues = 1 << 21, ShortestPage = 512, FirstRows = 64;

    private readonly double[][] page;
    private readonly int pageRows;
    private ScratchFile? file;
    private int capacity = FirstRows, filled;

    /// <param name="width">The number of columns.</param>
    /// <param name="leastRows">How many rows are sure to come, so that too many are refused before the work is done.</param>
    /// <param name="file">Where a long table goes; by default a new temporary file.</param>
    public SampleTable(int width, double leastRows = 0, ScratchFile? file = null)
    {
        CheckRows(leastRows);
        page = [.. Enumerable.Range(0, width).Select(_ => new double[capacity])];
        pageRows = Math.Max(ShortestPage, 1 << BitOperations.Log2((uint)(PageValues / width)));
        this.file = file;
        if (leastRows <= pageRows)
            return;
        if ((this.file ??= ScratchFile.Open()) is null)
            CheckMemory(leastRows);
        this.file?.CheckRoom(leastRows * width);
    }

    public int Rows { get; private set; }

    /// <summary>One column of values, which are asked for once each and in order.</summary>
    public static IReadOnlyList<double> Column(int count, Func<int, double> value)
    {
        if (count <= PageValues)
        {
            double[] values = new double[count];
            for (int i = 0; i < count; i++)
                values[i] = value(i);
            return values;
        }
        var table = new SampleTable(1, count);
        for (int i = 0; i < count; i++)
            table.Add(value(i));
        return table.Finish()[0];
    }

    public void Add(params ReadOnlySpan<double> row)
    {
        if (filled == capacity)
            MakeRoom();
        for (int column = 0; column < page.Length; column++)
            page[column][filled] = row[column];
        filled++;
        Rows++;
    }

    public void SetLast(int column, double value) => page[column][filled - 1] = value;

    /// <summary>The columns. No row may follow.</summary>
    public IReadOnlyList<double>[] Finish()
    {
        if (Rows == filled)
            return [.. page.Select(column => column[..filled])];
        WritePage();
        return [.. page.Select((_, column) => new StoredColumn(file!, Rows, pageRows, column, page.Length))];
    }

    private static void CheckRows(double rows)
    {
        if (rows > MostRows)
        {
            throw new InputException($"The result would hold over {(double)MostRows:G3} points, which is the limit. "
                + "Lengthen the step or shorten the run.");
        }
    }

    private void CheckMemory(double rows)
    {
        if (rows * page.Length > MostInMemory)
        {
            throw new InputException($"The result passes the limit of {(double)MostInMemory:G3} numbers in memory, and no "
                + "temporary file can be written. Set TMPDIR to a folder that can.");
        }
    }

    private void MakeRoom()
    {
        CheckRows(Rows + 1.0);
        if (capacity == pageRows && (file ??= ScratchFile.Open()) is not null)
        {
            WritePage();
            return;
        }
        CheckMemory(Rows + 1.0);
        capacity = (int)Math.Min(2L * capacity, Math.Max(capacity + 1, MostInMemory / page.Length + 1));
        for (int column = 0; column < page.Length; column++)
            Array.Resize(ref page[column], capacity);
    }

    private void WritePage()
    {
        for (int column = 0; column < page.Length; column++)
            file!.Write((long)(Rows - filled) * page.Length + (long)column * pageRows, page[column].AsSpan(0, filled));
        filled = 0;
    }
}
