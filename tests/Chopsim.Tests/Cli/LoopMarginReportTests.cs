using System.Text.Json;

namespace Chopsim.Tests.Cli;

/// <summary>A gain of 1000 with poles at 1 kHz and 1 MHz crosses one at 786.2 kHz, with 51.90° to spare.</summary>
public class LoopMarginReportTests
{
    private static readonly string Case = Folders.Repository("tests/cases/circuits/pstb-no-margins.cir");

    [Fact]
    public void The_text_gives_the_margins() =>
        Assert.Contains("stable, phase margin 51.9° at 786 kHz, no gain margin", CommandLine.Run("run", Case).Output);

    [Fact]
    public void The_JSON_gives_the_margins()
    {
        JsonElement loop = CommandLine.Json("run", Case).GetProperty("analyses")[1];

        Near.Equal(51.90, loop.GetProperty("phase_margin").GetDouble(), 0, 0.02);
        Near.Equal(786.2e3, loop.GetProperty("unity_gain_frequency").GetDouble(), 1e-3);
        Assert.Equal(JsonValueKind.Null, loop.GetProperty("gain_margin").ValueKind);
    }

    // Three equal poles turn half a circle at √3 times their frequency, where a gain of 4 has fallen to a half.
    [Fact]
    public void A_script_has_the_margins_as_vectors()
    {
        using var folder = new ScratchFolder();
        string output = CommandLine.Run("run", folder.Write("loop.cir", """
            three poles
            g1 a 0 fb 0 4m
            r1 a 0 1k
            c1 a 0 1n
            g2 0 b a 0 1m
            r2 b 0 1k
            c2 b 0 1n
            g3 0 c b 0 1m
            r3 c 0 1k
            c3 c 0 1n
            vp c fb 0
            .control
            pss fund=1k
            pstb vp dec 1 1k 10meg
            print gain_margin phase_margin unity_gain_frequency
            .endc
            """)).Output;

        Assert.Matches(@"gain_margin = 6\.0[12]", output);
        Assert.Matches(@"phase_margin = 2\.71\d*e\+01", output);
        Assert.Matches(@"unity_gain_frequency = 1\.96\d*e\+05", output);
    }
}
