using System.Text.Json;
using Chopsim.Amplifiers.Catalog;

namespace Chopsim.Tests.Catalog;

public class CatalogCommandTests
{
    private const string Name = "voltage-servo-ccia";

    [Fact]
    public void ListNamesEveryAmplifierAndItsParameters()
    {
        string list = CommandLine.Run("list").Output;
        Assert.All(BuiltInAmplifier.All, amplifier => Assert.Contains(amplifier.Name, list));
        Assert.Matches(@"id1 +400n +assumed, fitted", CommandLine.Run("list", Name).Output);
        JsonElement cin = Named(CommandLine.Json("list", Name).GetProperty("amplifiers")[0].GetProperty("parameters"), "cin");
        Near.Equal(9e-12, cin.GetProperty("value").GetDouble(), 1e-12);
        Assert.Equal("published", cin.GetProperty("provenance").GetString());
    }

    [Fact]
    public void NewWritesADeckThatRunsAsItStands()
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf("mine.cir");
        Assert.Equal(0, CommandLine.Run("new", Name, "--set", "cfb=cin/50", "--out", path).ExitCode);
        Assert.Equal(File.ReadAllText(path), CommandLine.Run("new", Name, "--set", "cfb=cin/50").Output);
        Assert.Equal(3, CommandLine.Json("run", path).GetProperty("analyses").GetArrayLength());
        JsonElement figures = CommandLine.Json("datasheet", path, "--figures", "gain").GetProperty("figures");
        Near.Equal(20 * Math.Log10(50), figures.GetProperty("gain_db").GetDouble(), 0, 0.05);
    }

    [Fact]
    public void NewKeepsAnEditedFile()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("mine.cir", "edited");
        Assert.Equal(2, CommandLine.Run("new", Name, "--out", path).ExitCode);
        Assert.Equal("edited", File.ReadAllText(path));
        Assert.Equal(0, CommandLine.Run("new", "blocks", "--out", path, "--force").ExitCode);
        Assert.Equal(BlockLibrary.Text, File.ReadAllText(path));
    }

    [Fact]
    public void AnyDeckCanIncludeTheLibrary()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(
            "mine.cir", "mine\n.include chopsim-blocks.lib\nV1 a 0 1\nX1 a b wet_electrode\nR1 b 0 351k\n.op\n.end\n");
        Near.Equal(0.5, CommandLine.Json("run", path).GetProperty("analyses")[0].GetProperty("vectors").GetProperty("v(b)")[0]
            .GetDouble(), 1e-9);
    }

    [Theory]
    [InlineData("datasheet voltage-servo-cia", "Did you mean 'voltage-servo-ccia'?")]
    [InlineData("new compact", "Did you mean 'compact-ccia'?")]
    [InlineData("list nothing", "There are: voltage-servo-ccia")]
    [InlineData("reproduce squeezed", "Did you mean 'squeezed-inverter-ccia'?")]
    [InlineData("datasheet multichannel-ccia --set channels=3", "takes the whole numbers 2, 4, 8, not 3")]
    [InlineData("new negative-capacitance-ccia --set code2=512", "0 to 511")]
    [InlineData("new compact-ccia --set cmiler=1p", "cmiller")]
    public void MistakesAreExplained(string line, string expected)
    {
        var outcome = CommandLine.Run(line.Split(' '));
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(expected, outcome.Error);
    }

    [Fact]
    public void ReproduceComparesEachFigureAndDrawsTheCurves()
    {
        using var folder = new ScratchFolder();
        JsonElement amplifier = CommandLine.Json("reproduce", Name, "--quick", "--html", folder.PathOf("a.html"))
            .GetProperty("amplifiers")[0];
        JsonElement impedance = Named(amplifier.GetProperty("figures"), "input_impedance_ohm");
        double simulated = impedance.GetProperty("simulated").GetDouble();
        Assert.Equal(10.02e6, impedance.GetProperty("published").GetDouble());
        Near.Equal(1 / (2 * 5e3 * 9e-12), impedance.GetProperty("closed_form").GetDouble(), 1e-9);
        Near.Equal(1 / (2 * 5e3 * 9.47e-12), simulated, 0.01);
        Near.Equal(simulated / 10.02e6 - 1, impedance.GetProperty("difference").GetDouble(), 1e-9);
        Assert.Equal("predicted", impedance.GetProperty("basis").GetString());
        Assert.Equal("by construction", impedance.GetProperty("evidence").GetString());
        Assert.Equal("fhp", Named(amplifier.GetProperty("figures"), "highpass_hz").GetProperty("assumes").GetString());
        Assert.Equal("id1", Named(amplifier.GetProperty("figures"), "lowpass_hz").GetProperty("fitted_by").GetString());

        // Noise falls with the clock and with the input capacitance, as its closed form does.
        foreach (JsonElement curve in amplifier.GetProperty("curves").EnumerateArray().Skip(1))
        {
            double[][] lines = [.. curve.GetProperty("lines").EnumerateArray()
                .Select(line => line.GetProperty("y").EnumerateArray().Select(y => y.GetDouble()).ToArray())];
            Assert.Equal(lines[0].OrderDescending(), lines[0]);
            Assert.All(lines[0].Zip(lines[1]), pair => Near.Equal(pair.Second, pair.First, 0.05));
        }
        Assert.Contains("Noise against clock frequency", File.ReadAllText(folder.PathOf("a.html")));
    }

    [Fact]
    public void ReproducePrintsMissesWithTheirReason()
    {
        string text = CommandLine.Run("reproduce", "current-servo-cbia", "--quick").Output;
        Assert.Matches(@"1\.00 kHz +1\.27 kHz +1\.2\d kHz +\+2\d % +missed +predicted +2\n", text);
        Assert.Contains("2. The paper's own R2 and C1", text);
        Assert.Contains("0 of 2 predicted, 2 of 2 by construction, 0 of 1 assumed, 5 of 5 fitted.", text);
    }

    private static JsonElement Named(JsonElement array, string name) =>
        array.EnumerateArray().First(item => item.GetProperty("name").GetString() == name);
}
