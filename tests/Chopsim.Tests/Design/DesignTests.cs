using System.Text.Json;
using Chopsim.Amplifiers.Design.Sizing;

namespace Chopsim.Tests.Design;

public sealed class DesignTests : IDisposable
{
    // The example stage has an input density of 8kT/(20·ibias) and draws 2·ibias from 1.2 V; the noise limit is 1 µV over 99 Hz.
    private const double LeastBias = 8 * 1.380649e-23 * 300.15 * 99 / (20 * 1e-12), LeastPower = 2 * LeastBias * 1.2;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void FindsTheClosedFormOptimumOfAUsersDeck()
    {
        string spec = Example("own-deck.toml"), sized = folder.PathOf("sized.cir"), page = folder.PathOf("design.html");
        JsonElement design = CommandLine.Json("design", spec, "--out", sized, "--html", page);
        Assert.InRange(Figure(design, "power_w"), LeastPower, 1.04 * LeastPower);
        Assert.InRange(Figure(design, "gain_db"), 39.8, 40.2);
        Assert.Equal(Figure(design, "noise_vrms"),
            Figure(CommandLine.Json("datasheet", sized, "--spec", spec, "--quick"), "noise_vrms"), 1e-12);
        Assert.Contains("; across the outputs", File.ReadAllText(sized));
        Assert.Contains("Varying ibias", File.ReadAllText(page));
    }

    [Fact]
    public void ThreadsChangeNothing() => Assert.Equal(
        CommandLine.Run("design", Example("own-deck.toml"), "--json", "--threads", "1").Output,
        CommandLine.Run("design", Example("own-deck.toml"), "--json", "--threads", "2").Output);

    [Fact]
    public void NamesOnlyTheLimitsThatConflict()
    {
        var outcome = Design(text => $"max_power_w = {LeastPower / 2:R}\n{text}");
        Assert.Equal(1, outcome.ExitCode);
        JsonElement conflict = Assert.Single(outcome.Json.GetProperty("conflicts").EnumerateArray());
        Assert.Equal(["noise_vrms", "power_w"], Strings(conflict, "figures").Order());
        // Half the power costs √2 in noise.
        Near.Equal(Math.Sqrt(2) * 1e-6, Figure(outcome.Json, "noise_vrms"), 0.02);
        Assert.True(File.Exists(folder.PathOf("sized.cir")));
    }

    [Fact]
    public void NamesTheRangeThatStandsInTheWay()
    {
        var outcome = Design(text => text.Replace("\"10u\"", "\"40n\"", StringComparison.Ordinal));
        JsonElement conflict = Assert.Single(outcome.Json.GetProperty("conflicts").EnumerateArray());
        Assert.Equal(["noise_vrms"], Strings(conflict, "figures"));
        Assert.Equal(["ibias at most 40 n"], Strings(conflict, "bounds"));
    }

    [Theory]
    [InlineData("ibias =", "ibais =", "s.toml:10: ", "Did you mean 'ibias'?")]
    [InlineData("[\"10n\", \"10u\"]", "[\"10u\", \"10n\"]", "s.toml:10: ", "[least, most]")]
    public void RefusesABadRange(string from, string to, string line, string cause)
    {
        var outcome = Design(text => text.Replace(from, to, StringComparison.Ordinal));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(line, outcome.Error);
        Assert.Contains(cause, outcome.Error);
        Assert.False(File.Exists(folder.PathOf("sized.cir")));
    }

    [Theory]
    [InlineData("voltage-servo-ccia", 2.1e-6)]
    [InlineData("current-servo-cbia", 7.7e-6)]
    public void ClosesThePublishedTargetWithinThePublishedCurrent(string amplifier, double published)
    {
        string spec = Example("biopotential.toml"), sized = folder.PathOf("sized.cir");
        CommandLine.Json("design", spec, "--amplifier", amplifier, "--out", sized);
        JsonElement sheet = CommandLine.Json("datasheet", sized, "--spec", spec, "--figures", "gain");
        Assert.InRange(Figure(sheet, "supply_current_a"), 0, published);
        Assert.InRange(Figure(sheet, "noise_vrms"), 0.95e-6, 1e-6);
    }

    [Fact]
    public void EditsOnlyTopLevelAssignments()
    {
        const string Before = """
            .param w=1 in the title
            .subckt cell a
            .param w=2
            .ends
            .PARAM l = 1u, W={2 * l} aw=3 ; w=4
            * w=5
            + c=1p + 2p d=7
            .end
            """;
        string after =
            DeckEditor.SetParameters(Before, new Dictionary<string, string> { ["w"] = "9u", ["c"] = "5p", ["x"] = "2*l" });
        Assert.Equal(Before.Replace("{2 * l}", "9u").Replace("1p + 2p", "5p").Replace("\n.end", "\n.param x={2*l}\n.end")
            .Replace(".param x={2*l}\n.ends", ".ends"), after);
    }

    [Fact]
    public void PutsConditionsOnTheCard() => Assert.Equal(
        "t\n.amplifier input=a,b band=2,30 chop={f}\n+ electrode=dry\n.amplifier input=c,d\n",
        DeckEditor.SetCard("t\n.amplifier input=a,b band=1, {min(b, 9)} chop={f}\n.amplifier input=c,d\n",
            new Dictionary<string, string> { ["band"] = "2,30", ["electrode"] = "dry" }, add: false));

    [Fact]
    public void KeepsIncludesFoundFromAnotherFolder()
    {
        folder.Write("decks/models.lib", "");
        Assert.Equal("t\n.include \"../decks/models.lib\"\n.lib pdk.lib tt\n",
            DeckEditor.MoveIncludes("t\n.include models.lib\n.lib pdk.lib tt\n", folder.PathOf("decks"), folder.PathOf("out")));
    }

    private static string Example(string name) => Path.Combine(Folders.Repository(), "examples", "specifications", name);

    private static double Figure(JsonElement result, string name) => result.GetProperty("figures").GetProperty(name).GetDouble();

    private static IEnumerable<string> Strings(JsonElement parent, string name) =>
        parent.GetProperty(name).EnumerateArray().Select(item => item.GetString());

    private CommandLine.Outcome Design(Func<string, string> edit)
    {
        File.Copy(Example("low-pass-stage.cir"), folder.PathOf("low-pass-stage.cir"));
        string spec = folder.Write("s.toml", edit(File.ReadAllText(Example("own-deck.toml"))));
        return CommandLine.Run("design", spec, "--json", "--out", folder.PathOf("sized.cir"));
    }
}
