namespace Chopsim.Tests.Variation;

public class SlurmTests
{
    [Fact]
    public void A_job_array_gives_the_results_of_one_process_and_repeats_only_unfinished_shards()
    {
        using var cluster = new SlurmCluster();
        cluster.Start();
        using var folder = new ScratchFolder();
        // Each of these would mean something to a shell or to sbatch.
        const string Work = "it's 100%a $HOME", Deck = "a \"b\" $(touch ran) `touch ran`;.cir";
        string deck = folder.Write($"{Work}/{Deck}", Decks.Chopped), work = folder.PathOf(Work),
            file = Path.Combine(work, "mc.jsonl");
        string[] options = ["--samples", "5", "--temp", "-40,85", "--spread", "c*=1%", "--set", "gm={2*10u}", "--seed", "7",
            "--json"];
        (int ExitCode, string Output, string Error) Submit(string option) =>
            cluster.Run(ChopsimProcess.With(work,
                ["sweep", Deck, .. options, "--out", "mc.jsonl", "--slurm", "--tasks", "3", "--sbatch", option]));
        CommandLine.Outcome local = CommandLine.Run(["sweep", deck, .. options, "--out", folder.PathOf("local.jsonl")]);

        var first = Submit("time=10");
        Assert.True(first.ExitCode == 0, first.Error);
        Assert.Equal(local.Output, first.Output);
        Assert.Equal(File.ReadAllText(folder.PathOf("local.jsonl")), File.ReadAllText(file));
        Assert.Empty(Directory.GetFiles(folder.Root, "ran", SearchOption.AllDirectories));

        string second = Path.Combine($"{file}.shards", "2-of-3.jsonl");
        File.Delete(file);
        File.WriteAllText(second, File.ReadAllText(second)[..^30]);
        Assert.Contains("sbatch did not take the job", Submit("partition=nowhere").Error);
        var again = Submit("time=10");
        Assert.Contains("shards 2 of 3", again.Error);
        Assert.Equal(local.Output, again.Output);
    }
}
