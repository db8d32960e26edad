using System.Text.Json;

namespace Chopsim.Tests.Variation;

public sealed class SweepCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string deck;

    public SweepCommandTests() => deck = folder.Write("deck.cir", Decks.Buffer);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("1,2k", new[] { 1, 2e3 })]
    [InlineData("0.1:0.3:0.1", new[] { 0.1, 0.2, 0.3 })]
    [InlineData("30:5:-10,1", new[] { 30.0, 20, 10, 1 })]
    [InlineData("1:1k:x10", new[] { 1, 10, 100, 1e3 })]
    public void A_grid_takes_lists_and_ranges(string values, double[] expected) => Assert.Equal(expected,
        CommandLine.Json("sweep", deck, "--grid", $"k={values}", "--figures", "power").GetProperty("points").EnumerateArray()
            .Select(point => point.GetProperty("at").GetProperty("k").GetDouble()));

    [Theory]
    [InlineData("", "Say what to sweep")]
    [InlineData("--samples 5", "Nothing in the deck is random")]
    [InlineData("--grid rial=1,2", "Did you mean 'rail'")]
    [InlineData("--grid k=1:5", "FROM:TO:STEP")]
    [InlineData("--grid k=1:5:0", "never leads")]
    [InlineData("--grid k=1:1g:1", "the limit is 10,000")]
    [InlineData("--grid k=1:100:1 --samples 100000", "the limit is 1,000,000")]
    [InlineData("--grid k=1 --grid K=2", "given twice")]
    [InlineData("--grid k=1,2 --set k=3", "both set and swept")]
    [InlineData("--grid k=1 2", "commas")]
    [InlineData("--grid vp=0,1", "the bench replaces it")]
    [InlineData("--temp 27,-300", "temperature_c=-300")]
    [InlineData("--corner ss", "no '.lib FILE SECTION' line")]
    [InlineData("--spread k=1%", "--samples")]
    [InlineData("--spread vos=1% --samples 2", "is 0")]
    [InlineData("--spread k=1% --samples 2 --sample 3", "no sample 3")]
    [InlineData("--samples 2 --vary proces", "Did you mean 'process'")]
    [InlineData("--temp 0 --figures cmr_db", "Did you mean 'cmrr_db'")]
    [InlineData("--temp 0 --shard 1/2", "needs --out")]
    [InlineData("--temp 0 --shard 0/2 --out x", "from 1/N to N/N")]
    [InlineData("--merge --temp 0", "does not go with --merge")]
    [InlineData("--merge", "not a sweep's results file")]
    public void Bad_input_is_explained(string options, string message)
    {
        CommandLine.Outcome outcome =
            CommandLine.Run(["sweep", deck, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void A_results_file_keeps_the_bounds_of_figures_without_a_value()
    {
        string file = folder.PathOf("grid.jsonl");
        CommandLine.Json("sweep", deck, "--grid", "k=1,2", "--figures", "offset-tolerance", "--out", file);
        File.WriteAllText(file, File.ReadAllText(file).Replace("the gain holds", "in other words"));

        Assert.Equal(0, Judged(0.5));
        Assert.Equal(1, Judged(2));

        int Judged(double volts) => CommandLine.Run(
            "sweep", "--merge", file, "--spec", folder.Write("spec.toml", $"electrode_offset_v = {volts}")).ExitCode;
    }

    [Fact]
    public void The_yield_is_the_normal_distribution_s_and_a_finished_sweep_can_be_judged_again()
    {
        string file = folder.PathOf("mc.jsonl");
        string spec = folder.Write("spec.toml", "offset_v = \"1 mV\"\nsupply_v = 2\n");
        CommandLine.Outcome outcome = CommandLine.Run(
            "sweep", deck, "--samples", "300", "--spread", "vos=1m", "--figures", "offset", "--spec", spec, "--out", file,
                "--json");
        JsonElement yield = outcome.Json.GetProperty("yield");

        Assert.Equal(1, outcome.ExitCode);
        Assert.InRange(0.6827, yield.GetProperty("low").GetDouble(), yield.GetProperty("high").GetDouble());
        Assert.Equal(0, CommandLine.Run("sweep", "--merge", file, "--spec", spec, "--min-yield", "50%").ExitCode);
        Assert.Contains("Yield 100 % (98.8 % to 100 %", Judge("offset_v = 0.01\nband_hz = [1, 100]").Output);
        Assert.Contains("did not measure", Judge("noise_vrms = 1e-6").Error);
        Assert.Contains("measured with band=1,100", Judge("offset_v = 0.01\nband_hz = [1, 200]").Error);

        CommandLine.Outcome Judge(string text) =>
            CommandLine.Run("sweep", "--merge", file, "--spec", folder.Write("other.toml", text));
    }

    [Fact]
    public void An_unstable_point_is_listed_and_gives_status_1()
    {
        CommandLine.Outcome outcome = CommandLine.Run("sweep", deck, "--grid", "cn=1n,-1n");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches(@"cn=-1n +unstable +unstable: grows", outcome.Output);
    }

    [Fact]
    public void A_built_in_amplifier_s_mismatch_is_switched_on()
    {
        JsonElement run = CommandLine.Json("sweep", "voltage-servo-ccia", "--sample", "2", "--figures", "cmrr")
            .GetProperty("runs")[0];

        Assert.InRange(run.GetProperty("figures").GetProperty("cmrr_db").GetDouble(), 60, 179);
        Assert.NotEqual(0, run.GetProperty("draws").GetProperty("xcin.c1").GetDouble());
    }

    [Fact]
    public void The_page_and_the_table_show_every_run_and_keep_text_as_text()
    {
        const string Title = "</title><script>throw 1</script>";
        string page = folder.PathOf("page.html"), table = folder.PathOf("runs.csv");
        CommandLine.Json("sweep", folder.Write("odd.cir", Decks.Buffer.Replace("Buffer", Title)), "--samples", "20", "--spread",
            "vos=1m",
            "--temp", "0,50", "--figures", "offset_v", "--html", page, "--csv", table);
        JsonElement shown = Chromium.Evaluate(File.ReadAllText(page),
            "return [document.querySelector('h1').textContent, "
            + "...[...document.querySelectorAll('figure.plot')].map(plot => plot.id)];");

        Assert.Equal([Title, "trend-offset-v", "histogram-offset-v", "influences-offset-v"],
            shown.EnumerateArray().Select(item => item.GetString()));
        Assert.Equal(43, File.ReadAllLines(table).Length);
        Assert.StartsWith("50,20,ok,", File.ReadAllLines(table)[^1]);
    }
}
