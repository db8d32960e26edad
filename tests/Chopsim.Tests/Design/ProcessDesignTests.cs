using System.Text.Json;
using Chopsim.Netlists;

namespace Chopsim.Tests.Design;

/// <summary><c>design</c> and <c>calibrate</c> with <c>--process</c>, each judged by a datasheet of its result.</summary>
public sealed class ProcessDesignTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private static string[] Process => ["--process", "gf180mcu", "--pdk", Folders.Shared("pdk")];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Design_lowers_the_transistors_current_until_the_noise_reaches_its_limit()
    {
        string sized = folder.PathOf("sized.cir"), spec = folder.Write("spec.toml", """
            topology = "voltage-servo-ccia"
            band_hz = [2, 100]
            noise_vrms = "1.1 µV"
            [parameters]
            id1 = ["100n", "700n"]
            """);

        CommandLine.Json(["design", spec, "--out", sized, .. Process]);

        Assert.Contains(Deck.Load(sized).Elements, element => element.Kind == 'm');
        JsonElement sheet = CommandLine.Json("datasheet", sized, "--figures", "noise");
        Assert.Equal(2, sheet.GetProperty("band_hz")[0].GetDouble());
        Assert.InRange(sheet.GetProperty("figures").GetProperty("noise_vrms").GetDouble(), 1.05e-6, 1.1e-6);
    }

    [Fact]
    public void Calibrate_reports_the_impedance_of_the_transistor_deck()
    {
        // Banks this small cannot cancel the cables, so the search is short and the largest codes are the best.
        string[] amplifier = ["negative-capacitance-ccia", "--set", "output_filter=0", .. Process];
        JsonElement found = CommandLine.Json(["calibrate", .. amplifier, "--largest-code", "1"]);

        Assert.All(found.GetProperty("codes").EnumerateObject(), code => Assert.Equal(1, code.Value.GetInt32()));
        JsonElement sheet = CommandLine.Json(
            ["datasheet", .. amplifier, "--set", "code2=1", "--set", "code3=1", "--figures", "impedance"]);
        Near.Equal(sheet.GetProperty("figures").GetProperty("input_impedance_ohm").GetDouble(),
            found.GetProperty("input_impedance_ohm").GetDouble(), 2e-3);
    }
}
