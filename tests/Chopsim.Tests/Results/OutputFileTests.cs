using Chopsim.Results;

namespace Chopsim.Tests.Results;

public sealed class OutputFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_interrupted_write_leaves_the_old_file_and_no_draft()
    {
        string path = folder.Write("out.txt", "old");
        Assert.Throws<OperationCanceledException>(() => OutputFile.Write(path, stream =>
        {
            stream.Write(new byte[1 << 20]);
            throw new OperationCanceledException();
        }));
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void Writing_through_a_link_replaces_its_target()
    {
        string target = folder.Write("target.txt", "a longer old text"), link = folder.PathOf("link.txt");
        File.CreateSymbolicLink(link, "target.txt");
        OutputFile.WriteText(link, text => text.WriteLine("1 µV"));
        Assert.Equal("1 µV\n"u8.ToArray(), File.ReadAllBytes(target));
        Assert.NotNull(new FileInfo(link).LinkTarget);
    }

    [Theory]
    [InlineData("missing/out.txt", "folder does not exist")]
    [InlineData(".", "it is a folder")]
    [InlineData("./deck.cir", "also an input")]
    public void A_path_that_will_not_do_is_refused_beforehand(string name, string cause)
    {
        string input = folder.Write("deck.cir", "title");
        Assert.Contains(cause, Assert.Throws<InputException>(() => OutputFile.Check(folder.PathOf(name), input)).Message);
    }
}
