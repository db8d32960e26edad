using System.Text.Json;

namespace Chopsim.Tests.Catalog;

public class TransistorColumnTests
{
    [Fact]
    public void The_column_holds_the_transistor_decks_figures_and_a_finite_cmrr()
    {
        string[] process = ["voltage-servo-ccia", "--process", "gf180mcu", "--pdk", Folders.Shared("pdk"), "--seed", "1"];
        JsonElement[] rows = [.. CommandLine.Json(["reproduce", .. process, "--quick", "--samples", "2"])
            .GetProperty("amplifiers")[0].GetProperty("figures").EnumerateArray()];
        JsonElement Column(string name, string settings = "") => rows
            .First(row => row.GetProperty("name").GetString() == name && row.GetProperty("settings").GetString() == settings)
            .GetProperty("transistors");

        Assert.InRange(Column("gain_db").GetDouble(), 39, 41);
        Near.Equal(0.66e-6, Column("noise_vrms").GetDouble(), 0.25);
        Assert.InRange(Column("cmrr_mismatch_db").GetDouble(), 80, 180);
        // Only the block-level deck has a parameter for the high-pass corner.
        Assert.Equal(JsonValueKind.Null, Column("noise_vrms", "fhp=1").ValueKind);
    }
}
