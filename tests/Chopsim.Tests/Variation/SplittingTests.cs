using System.Diagnostics;

namespace Chopsim.Tests.Variation;

/// <summary>However a sweep is split or interrupted, its file and its report are the same, byte for byte.</summary>
public sealed class SplittingTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string deck;

    public SplittingTests() => deck = folder.Write("deck.cir", Decks.Chopped);

    public void Dispose() => folder.Dispose();

    private string[] Command(string file, int samples = 5) =>
        ["sweep", deck, "--grid", "gm=10u,20u", "--samples", $"{samples}", "--json", "--out", folder.PathOf(file)];

    private (string File, string Report) Run(string file, params string[] more)
    {
        CommandLine.Outcome outcome = CommandLine.Run([.. Command(file), .. more]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return (File.ReadAllText(folder.PathOf(file)), outcome.Output);
    }

    private CommandLine.Outcome Merge(params string[] files) =>
        CommandLine.Run(["sweep", "--merge", .. files.Select(folder.PathOf), "--json", "--out", folder.PathOf("merged")]);

    [Fact]
    public void Threads_and_shards_change_nothing()
    {
        var one = Run("one", "--threads", "1");
        Assert.Equal(13, one.File.Count(letter => letter == '\n'));
        Assert.Equal(one, Run("two", "--threads", "2"));

        Array.ForEach([1, 2, 3, 4, 5], shard => Run($"s{shard}", "--shard", $"{shard}/5"));
        string report = Merge("s4", "s1", "s5", "s3", "s2").Output;
        Assert.Equal(one, (File.ReadAllText(folder.PathOf("merged")), report));
    }

    [Fact]
    public void A_run_that_is_killed_resumes_to_the_same_file()
    {
        const int Samples = 150;
        var file = new FileInfo(folder.PathOf("killed"));
        using (var process = Process.Start(ChopsimProcess.With(folder.Root, [.. Command("killed", Samples), "--threads", "1"])))
        {
            for (; !process.HasExited && !(file.Exists && file.Length > 4000); file.Refresh())
                Thread.Sleep(2);
            process.Kill();
            process.WaitForExit();
        }
        int kept = File.ReadAllText(file.FullName).Count(letter => letter == '\n') - 1;
        Assert.InRange(kept, 1, 2 * Samples);

        CommandLine.Outcome resumed = CommandLine.Run(Command("killed", Samples));
        Assert.Contains($"{kept} of {2 * Samples + 2} runs were already", resumed.Error);
        Assert.Equal(CommandLine.Run(Command("whole", Samples)).Output, resumed.Output);
        Assert.Equal(File.ReadAllText(folder.PathOf("whole")), File.ReadAllText(file.FullName));
    }

    [Fact]
    public void A_file_cut_anywhere_resumes_and_a_finished_one_takes_more_samples()
    {
        var whole = Run("whole");
        int header = whole.File.IndexOf('\n');
        foreach (int length in (int[])[0, 5, header / 2, header, header + 30, whole.File.Length - 40, whole.File.Length - 1])
        {
            folder.Write("cut", whole.File[..length]);
            Assert.Equal(whole, Run("cut"));
        }
        Assert.Equal(0, CommandLine.Run(Command("grown", samples: 2)).ExitCode);
        Assert.Equal(whole, Run("grown"));
    }

    [Fact]
    public void Merging_names_missing_repeated_foreign_and_unfinished_shards()
    {
        folder.Write("again", Run("first", "--shard", "1/4").File);
        folder.Write("short", Run("second", "--shard", "2/4").File[..^20]);
        Run("foreign", "--shard", "3/4", "--seed", "9");
        CommandLine.Outcome outcome = Merge("foreign", "first", "again", "short");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Matches("Foreign: '.*foreign' has seed 9", outcome.Error);
        Assert.Contains("Missing: shards 3/4, 4/4.", outcome.Error);
        Assert.Matches("Repeated: shard 1/4 is in '.*first' and '.*again'", outcome.Error);
        Assert.Matches("Unfinished: '.*short' has 2 of its 3 runs", outcome.Error);
        Assert.False(File.Exists(folder.PathOf("merged")));
    }

    [Fact]
    public void A_file_that_holds_something_else_is_refused_and_left_as_it_is()
    {
        string whole = Run("whole").File;
        string[] lines = whole.Split('\n');
        Refused("my notes\n", "not a sweep's results file");
        Refused(whole.Replace("\"version\":1", "\"version\":2"), "version 2");
        Refused(whole.Replace(lines[2], lines[2][..25]), ":3: This line is damaged");
        Refused(whole + lines[2] + "\n", "in the file twice");
        Refused(whole + whole, "second header");
        Refused(whole, "another sweep", "--band", "1,50");
        Refused(whole, "another sweep", "--set", "vos=0");
        Refused(whole, "the whole sweep", "--shard", "1/2");
        folder.Write("deck.cir", Decks.Chopped.Replace("tanh", "atan"));
        Refused(whole, "another sweep");

        void Refused(string content, string message, params string[] more)
        {
            string path = folder.Write("held", content);
            CommandLine.Outcome outcome = CommandLine.Run([.. Command("held"), .. more]);
            Assert.Equal((2, content), (outcome.ExitCode, File.ReadAllText(path)));
            Assert.Contains(message, outcome.Error);
        }
    }

    [Fact]
    public void A_file_that_another_sweep_is_writing_is_refused()
    {
        using var held = new FileStream(folder.PathOf("busy"), FileMode.Create, FileAccess.Write, FileShare.None);

        Assert.Contains("another sweep may be writing", CommandLine.Run(Command("busy")).Error);
    }
}
