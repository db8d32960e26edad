using System.Text.Json;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Variation;

namespace Chopsim.Tests.Figures;

/// <summary>The files in tests/stored-sweep were written by release 0.1.0.</summary>
public sealed class StoredSweepTests : IDisposable
{
    private static readonly string[] Shards = [Stored("shard1.jsonl"), Stored("shard2.jsonl")];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    private static string Stored(string name) => Folders.Repository($"tests/stored-sweep/{name}");

    [Fact]
    public void Its_shards_merge_with_every_value_kept()
    {
        SweepResults.Merge(Shards).Save(folder.PathOf("whole.jsonl"));
        SweepResults results = SweepResults.Merge(folder.PathOf("whole.jsonl"));

        JsonElement[] lines =
            [.. Shards.SelectMany(file => File.ReadLines(file).Skip(1)).Select(line => JsonElement.Parse(line))];
        Assert.Equal(6, results.Runs.Count);
        foreach (var (run, line) in results.Runs.Zip(lines))
        {
            Assert.Equal(line.GetProperty("figures").EnumerateObject()
                .ToDictionary(each => each.Name, each => each.Value.GetDouble()),
                run.Figures);
            Assert.Equal(line.GetProperty("absent").EnumerateObject()
                .ToDictionary(each => each.Name, each => each.Value.GetString()),
                run.Absent);
        }
    }

    [Fact]
    public void An_unfinished_shard_resumes_and_merges_with_a_finished_one()
    {
        string cut = folder.Write("cut.jsonl", string.Join('\n', File.ReadLines(Shards[0]).Take(3)) + "\n");
        var resumed =
            CommandLine.Run("sweep", Stored("stage.cir"), "--samples", "5", "--figures", "gain,corners,rejection,electrodes",
            "--shard", "1/2", "--out", cut);

        Assert.True(resumed.ExitCode == 0, resumed.Error);
        Assert.Contains("2 of 3 runs were already", resumed.Error);
        SweepResults mixed = SweepResults.Merge(cut, Shards[1]), old = SweepResults.Merge(Shards);
        Assert.All(old.Runs[2].Figures,
            figure => Near.Equal(figure.Value, mixed.Runs[2][figure.Key].Value, 1e-5, what: figure.Key));
        Assert.NotNull(mixed.Runs[2][FigureTable.WorstSignalLoss].Value);
        Assert.Equal(Absence.NotRequested, mixed.Runs[1][FigureTable.WorstSignalLoss].Absence);
        Assert.Equal(0, CommandLine.Run("sweep", "--merge", Shards[1], cut, "--html", folder.PathOf("page.html")).ExitCode);
    }

    [Theory]
    [InlineData("ripple_v = \"1 mV\"", true)]
    [InlineData("ripple_v = \"1 nV\"", false)]
    [InlineData("cmrr_db = 150", true)]
    [InlineData("cmrr_db = 200", false)]
    [InlineData("highpass_hz = 0.1", true)]
    [InlineData("signal_loss_db = 3", false)]
    public void Its_zeros_and_infinities_are_judged_as_the_bounds_that_they_were(string limit, bool passes)
    {
        SweepResults results = SweepResults.Merge(Shards);
        var compliance = new SweepCompliance(results, Specification.Parse(limit));

        Assert.Equal(passes, compliance.Passes(results.Nominal()));
        Assert.Equal(passes ? 0 : 1, compliance.Undetermined(results.Nominal()).Count);
    }

    [Theory]
    [InlineData("over 120 dB", 110, true)]
    [InlineData("over 120 dB", 130, false)]
    [InlineData("not finite, since nothing couples the supply to the output", 200, true)]
    [InlineData("the input is single-ended", 1, false)]
    public void A_figure_stored_with_only_a_note_is_still_judged(string note, int least, bool passes)
    {
        string header = File.ReadLines(Shards[0]).First().Replace("[1,2]", "[1,1]").Replace("\"samples\":5", "\"samples\":0");
        string run = """{"point":0,"sample":0,"status":"ok","figures":{},"absent":{"cmrr_db":"NOTE"}}""".Replace("NOTE", note);
        SweepResults results = SweepResults.Merge(folder.Write("notes.jsonl", $"{header}\n{run}\n"));

        Assert.Equal(passes, new SweepCompliance(results, Specification.Parse($"cmrr_db = {least}")).Passes(results.Runs[0]));
    }
}
