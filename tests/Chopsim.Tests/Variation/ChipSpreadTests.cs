using System.Text.Json;

namespace Chopsim.Tests.Variation;

/// <summary>A datasheet's spread from chip to chip, against closed forms and against Monte Carlo.</summary>
public sealed class ChipSpreadTests : IDisposable
{
    // A gain of 100 from two legs, each 1 % off, with 2 mV of offset and 1 mA ± 5 % of supply current.
    private const string Legs = """
        legs
        .subckt leg in out
        e1 out 0 in 0 {100*gauss(1,0.01,1)}
        .ends
        vp ip 0 0
        vm im 0 0
        vos shifted ip {agauss(0,2m,1)}
        xp shifted op leg
        xm im om leg
        vdd vdd 0 1
        ibias vdd 0 {unif(1m,0.05)}
        .amplifier input=ip,im output=op,om supply=vdd
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_linear_amplifier_s_spread_is_its_closed_form()
    {
        JsonElement spread =
            CommandLine.Json("datasheet", folder.Write("legs.cir", Legs), "--figures", "spread").GetProperty("spread");

        Near.Equal(2e-3, Number(spread, "offset_v", "rms"), 0.015);
        Near.Equal(6e-3, Number(spread, "offset_v", "worst"), 0.05);
        Near.Equal(20 / Math.Log(10) * 0.01 / Math.Sqrt(2), Number(spread, "gain_db", "sigma"), 0.015);
        Near.Equal(5e-5 / Math.Sqrt(3), Number(spread, "supply_current_a", "sigma"), 0.015);
        Near.Equal(-20 * Math.Log10(0.01 * Math.Sqrt(2)), Number(spread, "cmrr_db", "rms"), 0, 0.15);
        Near.Equal(-20 * Math.Log10(0.03 * Math.Sqrt(2)), Number(spread, "cmrr_db", "worst"), 0, 0.4);
        Near.Equal(0.5, spread.GetProperty("cmrr_db").GetProperty("contributors").GetProperty("xp.e1").GetDouble(), 1e-3);
    }

    // The offset is within one deviation in 68.3 % of chips, and the gain is hardly ever 1 dB out.
    [Fact]
    public void A_specification_gets_a_yield()
    {
        string limits = folder.Write("limits.toml", "offset_v = \"2 mV\"\ngain_db = 40\n");
        JsonElement sheet =
            CommandLine.Json("datasheet", folder.Write("legs.cir", Legs), "--figures", "spread", "--spec", limits);
        Near.Equal(0.683, sheet.GetProperty("estimated_yield").GetDouble(), 0, 0.01);
    }

    // The product of two mismatches has no first order: its rms is the product of their deviations.
    [Fact]
    public void A_figure_that_is_not_first_order_gets_no_spread_but_from_samples()
    {
        string deck =
            folder.Write("product.cir", Legs.Replace("{agauss(0,2m,1)}", "{agauss(0,1,1)*agauss(0,2m,1)+agauss(0,1u,1)}"));

        JsonElement few = CommandLine.Json("datasheet", deck, "--figures", "gain", "--samples", "4").GetProperty("spread");
        JsonElement many = CommandLine.Json("datasheet", deck, "--figures", "spread", "--samples", "400").GetProperty("spread");

        Assert.Equal(JsonValueKind.Null, few.GetProperty("offset_v").GetProperty("rms").ValueKind);
        Assert.Equal("first order", few.GetProperty("gain_db").GetProperty("method").GetString());
        Assert.Equal("samples", many.GetProperty("offset_v").GetProperty("method").GetString());
        Near.Equal(2e-3, Number(many, "offset_v", "rms"), 0.2);
    }

    [Fact]
    public void Ideal_capacitors_are_named_and_can_be_given_a_deviation()
    {
        string deck = folder.Write("ratio.cir", """
            ratio
            vin in 0 0
            cin in s 10p
            cfb s out 1p
            rfb s out {gauss(1t,0.1,1)}
            e1 out 0 0 s 1e6
            .amplifier input=in output=out band=100,1k
            """);

        Assert.Contains("capacitors have no statistics", CommandLine.Run("datasheet", deck, "--figures", "spread").Output);
        JsonElement spread =
            CommandLine.Json("datasheet", deck, "--figures", "gain", "--spread", "c*=0.1%").GetProperty("spread");
        Near.Equal(20 / Math.Log(10) * 0.001 * Math.Sqrt(2), Number(spread, "gain_db", "sigma"), 0.015);
    }

    [Fact]
    public void A_quick_datasheet_and_a_deck_with_nothing_random_have_none()
    {
        Assert.False(CommandLine.Json("datasheet", folder.Write("legs.cir", Legs), "--quick").TryGetProperty("spread", out _));
        string fixedDeck = folder.Write("fixed.cir", "fixed\nvin in 0 0\ne1 out 0 in 0 10\n.amplifier input=in output=out");
        Assert.False(CommandLine.Json("datasheet", fixedDeck, "--figures", "spread").TryGetProperty("spread", out _));
    }

    // The expected values are from 300 Monte Carlo samples.
    [Fact]
    public void The_hall_sensor_amplifier_s_spread_is_that_of_its_samples()
    {
        JsonElement spread = CommandLine.Json(
            "datasheet", Folders.Shared("decks/hall-sensor/ccia_top_level.spice"), "--pdk", Folders.Shared("pdk"), "--input",
            "vin_p,vin_n", "--output", "vout_p,vout_n", "--supply", "v4", "--figures", "spread").GetProperty("spread");

        Near.Equal(3.81e-6, Number(spread, "offset_v", "rms"), 0.15);
        Near.Equal(3.43e-3, Number(spread, "ripple_v", "rms"), 0.15);
        Near.Equal(89e-6, Number(spread, "supply_current_a", "sigma"), 0.15);
        JsonElement causes = spread.GetProperty("offset_v").GetProperty("contributors");
        Assert.Matches(@"^x1\.x[78]\.xm1$", causes.EnumerateObject().First().Name);
    }

    private static double Number(JsonElement spread, string figure, string name) =>
        spread.GetProperty(figure).GetProperty(name).GetDouble();
}
