using Chopsim.Results.Storage;

namespace Chopsim.Tests.Results;

public class SampleTableTests
{
    // A table of 3,000 columns has pages of 512 rows.
    private const int Width = 3000;

    [Theory, InlineData(1), InlineData(512), InlineData(513), InlineData(1024), InlineData(1301)]
    public void Every_value_reads_back_in_any_order_and_from_any_thread(int rows)
    {
        IReadOnlyList<double>[] columns = Filled(new SampleTable(Width), rows).Finish();

        Assert.Equal(rows > 512, columns[0] is StoredColumn);
        foreach (int column in (int[])[0, 1, 1234, Width - 1])
        {
            Assert.Equal(Enumerable.Range(0, rows).Select(row => Value(row, column)), columns[column]);
            Parallel.For(0, 4 * rows, i => Assert.Equal(Value(i * 97 % rows, column), columns[column][i * 97 % rows]));
        }
    }

    [Fact]
    public void A_full_disk_is_explained()
    {
        Prerequisite.Require(File.Exists("/dev/full"), "there is no /dev/full");
        var full = new ScratchFile(
            File.OpenHandle("/dev/full", FileMode.Open, FileAccess.Write, FileShare.ReadWrite), "/scratch");

        string message = Assert.Throws<InputException>(() => Filled(new SampleTable(Width, file: full), 513)).Message;

        Assert.Contains("'/scratch': No space left on device. Set TMPDIR", message);
    }

    [Fact]
    public void More_than_the_disk_holds_is_refused_before_any_work() => Assert.Contains(
        "of temporary space", Assert.Throws<InputException>(() => new SampleTable(100_000, leastRows: 2e9)).Message);

    private static double Value(int row, int column) => row + 1e-4 * column;

    private static SampleTable Filled(SampleTable table, int rows)
    {
        for (int row = 0; row < rows; row++)
            table.Add([.. Enumerable.Range(0, Width).Select(column => Value(row, column))]);
        return table;
    }
}
