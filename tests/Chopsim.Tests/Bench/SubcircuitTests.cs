using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;
using Chopsim.Netlists;

namespace Chopsim.Tests.Bench;

public sealed class SubcircuitTests : IDisposable
{
    // The gain is v(vdd,vss) times the bias in µA, times half of the clock's mean voltage.
    private const string Cell = """
        * extracted
        .subckt AMP inp inn outp outn ck ibias trim[0] probe VDD VSS
        Rbias ibias VSS 1meg
        Rload VDD VSS 1meg
        Rtrim trim[0] probe 1k
        Rck ck VSS 1meg
        Bamp outp outn v=v(inp,inn)*v(VDD,VSS)*v(ibias,VSS)*v(ck,VSS)/2
        Rcm outn VSS 1k
        Rinp inp VSS 1meg
        Rinn inn VSS 1meg
        .ends
        """;

    private const string Terminals = "--subckt amp --input inp,inn --output outp,outn";
    private const string Pins = "--voltage vdd=2,vss=0,trim[0]=1 --current ibias=3u --open probe --clock ck=10k,duty=25%";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    private string[] Words(string command, string options, string text = Cell) =>
        [command, folder.Write("pex.spice", text), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)];

    private static double Figure(JsonElement json, string key) => json.GetProperty("figures").GetProperty(key).GetDouble();

    [Theory]
    [InlineData(Cell, "", 1.5)]
    [InlineData(Cell, ",inverted", 4.5)]
    [InlineData(Cell, ",high=1,phase=90", 0.75)]
    [InlineData("A testbench\nVdd vdd 0 5\nX1 a b c d e f g h vdd 0\n+ amp\n.control\nop\n.endc\n.end\n" + Cell, "", 1.5)]
    public void EachPinGetsItsConnection(string text, string clock, double gain)
    {
        JsonElement json = CommandLine.Json(Words("datasheet", $"{Terminals} --figures gain {Pins}{clock}", text));

        Near.Equal(20 * Math.Log10(gain), Figure(json, "gain_db"), 0, 1e-3);
        Near.Equal(4e-6, Figure(json, "power_w"), 1e-6);
    }

    [Fact]
    public void AnExtractorsDummiesAndNegativeCapacitorsGoThrough()
    {
        string text = Cell.Replace(".ends", "Cdummy m1# m2# 5f\nC1 ibias VSS -2f\n.ends");

        JsonElement json = CommandLine.Json(Words("datasheet", $"{Terminals} --figures gain {Pins}", text));

        Near.Equal(20 * Math.Log10(1.5), Figure(json, "gain_db"), 0, 1e-3);
        Assert.Contains("xdut.c1", json.GetProperty("warnings").ToString());
    }

    [Fact]
    public void ClocksAndInputsFollowARampedSupply()
    {
        var outcome =
            CommandLine.Run(Words("datasheet", $"{Terminals} --figures gain {Pins.Replace("vdd=2", "vdd=pwl(0,0,1m,2)")}"));

        Assert.Contains("input inp,inn at 1 V", outcome.Output);
        Assert.Contains("3.52 dB", outcome.Output);
    }

    [Fact]
    public void ClocksFollowASweptSupply()
    {
        var outcome = CommandLine.Run(Words("sweep", $"{Terminals} {Pins} --grid pin_ibias=2u --supply-scale 2 --figures gain"));

        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("12.04 dB", outcome.Output);
    }

    [Theory]
    [InlineData(Terminals + " --voltage vdd=2 --clock ck=1k --open probe", "pins ibias, trim[0], vss.")]
    [InlineData("--subckt amp " + Pins, "--input inp,inn --output outp,outn\n")]
    [InlineData("--subckt ampl", "Did you mean 'amp'?")]
    [InlineData(Terminals + " --voltage vdda=2", "no pin 'vdda'. Did you mean 'vdd'?")]
    [InlineData(Terminals + " --voltage vdd=2 --current VDD=1u", "connected twice")]
    [InlineData(Terminals + " " + Pins + " --voltage inp=1", "--common-mode")]
    [InlineData(Terminals + " " + Pins + ",duty=50", "duty cycle")]
    [InlineData(Terminals + " --clock ck=5MHz", "5meg")]
    [InlineData("--voltage vdd=2", "needs --subckt")]
    [InlineData("", "add --subckt NAME")]
    public void SaysWhatIsMissingOrWrong(string options, string message)
    {
        var outcome = CommandLine.Run(Words("datasheet", options));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void LoadsTheProcessAtACornerAsATestbenchWould()
    {
        const string Stage = ".subckt stage in out vdd\nX1 out in 0 0 nfet_03v3 w=2u l=1u\n"
            + "X2 vdd out 0 ppolyf_u r_width=1u r_length=100u\n.ends\n";
        var options = new DeckOptions { PdkRoot = Folders.Shared("pdk") };
        var setup = new SubcircuitSetup("stage")
        {
            Input = ["in"],
            Output = ["out"],
            Pins = new Dictionary<string, PinConnection> { ["vdd"] = new PinConnection.Voltage(2) },
            Corner = "ss",
        };
        Deck written = Deck.Parse($"""
            by hand
            .include gf180mcuD/libs.tech/ngspice/design.ngspice
            .lib gf180mcuD/libs.tech/ngspice/sm141064.ngspice ss
            .lib gf180mcuD/libs.tech/ngspice/sm141064.ngspice res_ss
            {Stage}
            X1 in out vdd stage
            Vdd vdd 0 2
            Vin in 0 1
            .amplifier input=in output=out supply=vdd
            """, options);

        Near.Equal(Gain(written), Gain(setup.Load(folder.Write("stage.spice", Stage), options)), 1e-6);

        static double Gain(Deck deck) =>
            Datasheet.Measure(deck, new() { Groups = FigureGroups.Gain })[FigureTable.Gain].Value.Value;
    }

    [Theory]
    [InlineData("Vin in 0 ac 1\nEp a 0 in 0 0.5\nEm b 0 in 0 -0.5\nEamp op om a b 10\nV1 vdd 0 2\nR1 vdd om 1k",
        "--input a,b --output op,om --supply v1")]
    [InlineData("V1 Vin_P vss 1\nV2 Vin_N vss 1\nV3 vss 0 0\nV4 avdd vss 2\nE1 out vss Vin_P Vin_N 5\nR1 avdd out 1k",
        "--input vin_p,vin_n --output out --supply v4")]
    [InlineData("V1 g 0 sin(1 1m 10)\nV2 top 0 3\nG1 vo 0 g 0 1m\nR1 top vo 1k", "--input g --output vo --supply v2")]
    public void SuggestsACommandThatRuns(string circuit, string options)
    {
        string[] words = Words("datasheet", "--figures gain", $"title\n{circuit}\n");

        var outcome = CommandLine.Run(words);

        Assert.Equal(2, outcome.ExitCode);
        Assert.EndsWith($"\n  chopsim {string.Join(' ', words)} {options}\n", outcome.Error);
        Assert.Equal(0, CommandLine.Run([.. words, .. options.Split(' ')]).ExitCode);
    }
}
