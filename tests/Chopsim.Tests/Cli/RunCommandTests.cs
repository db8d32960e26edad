using System.Text.Json;

namespace Chopsim.Tests.Cli;

public sealed class RunCommandTests : IDisposable
{
    private const string LowPass = """
        A low-pass at 1 kHz
        .param volts=2
        Vin in 0 dc {volts} ac 1
        R1 in out 1k
        C1 out 0 159.15494309n

        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Json_has_the_documented_shape()
    {
        JsonElement json = CommandLine.Json(
            "run", Deck(".op\n.ac lin 1 1k 1k\n.noise v(out) vin lin 1 1k 1k"), "--set", "volts=3");
        Assert.Equal(["schema", "warnings", "measurements", "analyses"], json.EnumerateObject().Select(member => member.Name));
        Assert.Equal(1, json.GetProperty("schema").GetInt32());
        JsonElement[] analyses = [.. json.GetProperty("analyses").EnumerateArray()];
        Assert.Equal(["op", "ac", "noise"], analyses.Select(analysis => analysis.GetProperty("type").GetString()));
        Near.Equal(3, analyses[0].GetProperty("vectors").GetProperty("v(out)").EnumerateArray().Single().GetDouble(), 1e-12);
        JsonElement gain = analyses[1].GetProperty("vectors").GetProperty("v(out)")[0];
        Near.Equal(new(0.5, -0.5), new(gain[0].GetDouble(), gain[1].GetDouble()), 1e-9);
        Near.Equal(2 * 1.380649e-23 * 300.15 * 1e3,
            analyses[2].GetProperty("contributors").GetProperty("r1")[0].GetDouble(), 1e-9);
    }

    [Fact]
    public void A_value_that_does_not_exist_is_null()
    {
        JsonElement json = CommandLine.Json("run", Deck("R2 apart 0 1k\n.noise v(apart) vin lin 1 1k 1k"));
        Assert.Equal(JsonValueKind.Null,
            json.GetProperty("analyses")[0].GetProperty("vectors").GetProperty("inoise_spectrum")[0].ValueKind);
    }

    [Fact]
    public void Tables_use_engineering_units()
    {
        var outcome = CommandLine.Run(
            "run", Deck(".op\n.ac dec 1 100 10k\n.noise v(out) vin lin 1 1k 1k"), "--print", "v(in,out)");
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.Matches(@"1\.0000 kHz +707\.11 mV +45\.0°", outcome.Output);
        Assert.Matches(@"2\.8789 n.* 4\.0714 n.* r1 100\.0 %", outcome.Output);
    }

    [Fact]
    public void Every_analysis_has_a_summary()
    {
        var outcome = CommandLine.Run(
            "run", Deck("I1 0 out sin(0 1m 1k)\n.op\n.dc vin 0 3 1\n.tran 1u 1m\n.pss\n.pac lin 1 10 10"));
        Assert.Equal(0, outcome.ExitCode);
        Assert.Equal(5, outcome.Output.Split('\n').Count(line => line.StartsWith("  v(out)", StringComparison.Ordinal)));
        Assert.Matches(@"v\(out\) +2\.0000 V .* 707\.\d\d mV", outcome.Output);
    }

    [Fact]
    public void A_warning_goes_once_to_standard_error_and_into_the_json()
    {
        var outcome = CommandLine.Run("run", Deck("R2 out loose 1k\n.op"), "--json");
        string warning = outcome.Json.GetProperty("warnings").EnumerateArray().Single().GetString();
        Assert.Contains("deck.cir:6: Node 'loose'", warning);
        Assert.Equal($"warning: {warning}\n", outcome.Error);
    }

    [Theory]
    [InlineData("R2 out 0 {volst}\n.op", "deck.cir:6: ", "'volts'")]
    [InlineData("V2 in 0 1\n.op", "deck.cir:6: ", "loop")]
    [InlineData("X1 in out absent\n.op", "deck.cir:6: ", "absent")]
    [InlineData(".include absent.lib\n.op", "deck.cir:6: ", "absent.lib")]
    [InlineData(".noise v(otu) vin dec 1 1 10", "deck.cir:6: ", "Did you mean")]
    [InlineData("", "", "no analysis")]
    public void A_bad_deck_exits_with_2_and_prints_no_result(string cards, string place, string cause)
    {
        var outcome = CommandLine.Run("run", Deck(cards), "--json");
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(place, outcome.Error);
        Assert.Contains(cause, outcome.Error);
        Assert.DoesNotContain("   at ", outcome.Error);
    }

    [Fact]
    public void A_circuit_with_no_solution_exits_with_3_and_names_the_node()
    {
        // v + v² + 1 = 0 has no real root.
        var outcome = CommandLine.Run("run", Deck("R2 stuck 0 1\nB1 stuck 0 i=v(stuck)*v(stuck)+1\n.op"));
        Assert.Equal((3, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains("stuck", outcome.Error);
    }

    [Fact]
    public void An_interrupted_run_exits_with_130()
    {
        var outcome = CommandLine.Run(new CancellationToken(canceled: true), "run", Deck(".tran 1u 1m"));
        Assert.Equal((130, ""), (outcome.ExitCode, outcome.Output));
    }

    private string Deck(string cards) => folder.Write("deck.cir", $"{LowPass}{cards}\n.end\n");
}
