using System.Diagnostics;

namespace Chopsim.Tests.Cli;

/// <summary>No command destroys another file, and a bad setting or a full disk is explained.</summary>
public sealed class NothingLostTests : IDisposable
{
    private static readonly string Divider = Folders.Repository("tests/cases/figures/divider.cir");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    private CommandLine.Outcome Run(string command) => CommandLine.Run([.. command.Split(' ').Select(word =>
        word == "DIVIDER" ? Divider : word.StartsWith('@') ? folder.PathOf(word[1..]) : word)]);

    [Theory]
    [InlineData("mine.cir", "datasheet DIVIDER --quick --html @mine.cir")]
    [InlineData("mine.html", "reproduce --html @mine.html")]
    [InlineData("figures.csv", "datasheet DIVIDER --quick --csv @.")]
    [InlineData("mine.cir", "run DIVIDER -r @mine.cir")]
    [InlineData("mine", "run DIVIDER -o @mine")]
    [InlineData("mine.csv", "sweep DIVIDER --temp 0,50 --csv @mine.csv")]
    [InlineData("mine.cir", "sweep DIVIDER --temp 0,50 --out @mine.cir")]
    [InlineData("mine.cir", "design @spec.toml --out @mine.cir")]
    [InlineData("mine.edf", "signal synthetic-ecg --out @mine.edf")]
    [InlineData("mine.csv", "play DIVIDER --out @mine.csv")]
    public void AnotherFileStays(string name, string command)
    {
        const string Text = "mine\nR1 a 0 1k\n.end\n";
        string path = folder.Write(name, Text);

        var outcome = Run(command);

        Assert.Equal((2, Text), (outcome.ExitCode, File.ReadAllText(path)));
        Assert.Contains(name, outcome.Error);
    }

    [Theory]
    [InlineData("datasheet DIVIDER --quick --html @page --csv @tables --svg @tables")]
    [InlineData("sweep DIVIDER --temp 0,50 --csv @table --html @page")]
    [InlineData("signal synthetic-ecg --out @copy.edf")]
    [InlineData("signal synthetic-eeg --out @copy.bdf")]
    [InlineData("signal synthetic-ecg --out @copy.csv")]
    public void AnEarlierOutputIsReplaced(string command)
    {
        Assert.Equal(0, Run(command).ExitCode);

        var again = Run(command);

        Assert.True(again.ExitCode == 0, again.Error);
    }

    [Fact]
    public void ASizedDeckIsReplacedUntilItIsEdited()
    {
        string path = folder.Write("sized.cir", Chopsim.Cli.Commands.OutputKind.Marked("sized\nR1 a 0 1k\n.end\n"));
        Chopsim.Cli.Commands.OutputKind.SizedDeck.Check(path, force: false);

        File.WriteAllText(path, File.ReadAllText(path).Replace("1k", "2k"));

        Assert.Throws<InputException>(() => Chopsim.Cli.Commands.OutputKind.SizedDeck.Check(path, force: false));
    }

    [Fact]
    public void AMergeReplacesOnlyAnEarlierMergeUnlessForced()
    {
        Run("sweep DIVIDER --samples 20 --spread r1=1% --out @long.jsonl");
        Run("sweep DIVIDER --samples 2 --seed 5 --spread r1=1% --out @short.jsonl");
        Run("sweep DIVIDER --samples 2 --spread r1=1% --out @fewer.jsonl");
        string before = File.ReadAllText(folder.PathOf("long.jsonl"));

        Assert.Equal(2, Run("sweep --merge @short.jsonl --out @long.jsonl").ExitCode);
        Assert.Equal(2, Run("sweep --merge @fewer.jsonl --out @long.jsonl").ExitCode);
        Assert.Equal(before, File.ReadAllText(folder.PathOf("long.jsonl")));
        Assert.Equal(0, Run("sweep --merge @long.jsonl --out @fewer.jsonl").ExitCode);
        Assert.Equal(0, Run("sweep --merge @long.jsonl --out @short.jsonl --force").ExitCode);
    }

    [Theory]
    [InlineData("datasheet DIVIDER --quick --force --html @kept.csv")]
    [InlineData("sweep DIVIDER --temp 0,50 --out @kept.csv")]
    [InlineData("new voltage-servo-ccia --force --out @kept.csv")]
    [InlineData("signal synthetic-ecg --force --out @kept.csv")]
    public void AWriteProtectedFileStaysEvenWhenForced(string command)
    {
        string path = folder.Write("kept.csv", "kept");
        new FileInfo(path).IsReadOnly = true;

        var outcome = Run(command);

        new FileInfo(path).IsReadOnly = false;
        Assert.Equal((2, "kept"), (outcome.ExitCode, File.ReadAllText(path)));
        Assert.Contains("write-protected", outcome.Error);
    }

    [Theory]
    [InlineData("new voltage-servo-ccia --out out.cir")]
    [InlineData("new voltage-servo-ccia > out.cir")]
    [InlineData("new voltage-servo-ccia > /dev/full")]
    [InlineData("sweep divider.cir --samples 50 --spread r1=1% --out out.jsonl")]
    public void ASizeLimitOrAFullDiskIsBadInput(string command)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs ulimit and /dev/full");
        File.Copy(Divider, folder.PathOf("divider.cir"));
        var start = new ProcessStartInfo("sh", ["-c", $"ulimit -f 8; exec \"$0\" {command}", ChopsimProcess.With("").FileName])
        {
            WorkingDirectory = folder.Root,
            // The runtime maps its generated code through a file, which the limit would forbid.
            Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" },
        };

        var (code, _, error) = ChopsimProcess.Run(start);

        Assert.True(code == 2, $"{code}: {error}");
        Assert.Empty(Directory.GetFiles(folder.Root, ".chopsim-*"));
    }

    [Theory]
    [InlineData("datasheet voltage-servo-ccia --set cin=-1p", "'cin' must be zero or more")]
    [InlineData("datasheet voltage-servo-ccia --set cin=0", "--set cin=0 is out of range")]
    [InlineData("datasheet voltage-servo-ccia --set id1=1u --set cfb={-1p}", "cfb")]
    [InlineData("datasheet voltage-servo-ccia --set fchop=0", "'fchop' must be above zero")]
    [InlineData("datasheet voltage-servo-ccia --set clock_duty=2", "'clock_duty' must lie between 0 and 1")]
    [InlineData("datasheet voltage-servo-ccia --set fchop=1m", "below the band")]
    [InlineData("datasheet voltage-servo-ccia --set fchop=1e30", "'fchop' must not exceed")]
    [InlineData("datasheet voltage-servo-ccia --set id1=400", "'id1' must not exceed")]
    [InlineData("datasheet voltage-servo-ccia --set tdead=1m", "--set tdead=1m")]
    [InlineData("datasheet voltage-servo-ccia --chop 1e30", "--chop 1e30")]
    [InlineData("datasheet voltage-servo-ccia --chop 1e9", "far above the deck's fastest clock")]
    [InlineData("datasheet DIVIDER --chop 1m", "below the band")]
    [InlineData("datasheet DIVIDER --thd-at 1e-30", "--thd-at")]
    [InlineData("play voltage-servo-ccia --set fchop=1m", "below the band")]
    [InlineData("sweep voltage-servo-ccia --grid cin=1p,-1p", "'cin' must be zero or more")]
    [InlineData("new voltage-servo-ccia --set rswitch=-1", "'rswitch' must be zero or more")]
    public void ASettingOutOfRangeIsNamed(string command, string message)
    {
        var outcome = Run(command);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
        Assert.DoesNotContain("agauss", outcome.Error);
    }

    [Theory]
    [InlineData("sweep voltage-servo-ccia --samples 4 --seed 16 --spread cin=100% --figures gain", "out of range: cin = -")]
    [InlineData("sweep DIVIDER --samples 30 --spread r1=100% --figures gain", "out of range: r1 = -")]
    public void ABadDrawIsAFailedRun(string command, string message)
    {
        var outcome = Run(command);

        Assert.Equal(3, outcome.ExitCode);
        Assert.Contains(message, outcome.Output + outcome.Error);
    }
}
