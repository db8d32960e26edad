using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Amplifiers.Design;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Tests.Design;

public sealed class CalibrationTests
{
    private const string Amplifier = "negative-capacitance-ccia";

    // Each side is 1 GΩ ∥ its cable. One bank returns 0.5 pF a code, the other 20 pS a code, so the plus side's edges are at
    // (cable + the electrode's capacitance)/0.5 pF and (1 nS + the electrode's conductance)/20 pS.
    private const string Ideal = """
        Two inputs with ideal banks
        .param cablep=0 cablem=0 code2p=0 code2m=0 code3p=0 code3m=0
        .subckt side in out cable=0 c=0 g=0
        Rin in 0 1g
        Cin in 0 {cable + 0.1p}
        Gbuffer 0 out in 0 2m
        Rslow out 0 1k
        Cslow out 0 1n
        Cbank out in {c*0.5p + 1e-20}
        Gbank 0 in in 0 {g*20p}
        .ends
        Xp ip op side cable={cablep} c={code2p} g={code3p}
        Xm im om side cable={cablem} c={code2m} g={code3m}
        .amplifier input=ip,im output=op,om common_mode=0 electrode=200g,1p imbalance=0
        .end
        """;

    [Theory]
    [InlineData(0)]
    [InlineData(30e-12)]
    [InlineData(100e-12)]
    public void IsAsGoodAsAnExhaustiveSearch(double cable)
    {
        Deck deck = BuiltInAmplifier.Get(Amplifier).Load().WithParameters(new Dictionary<string, double> { ["cable"] = cable });
        Calibration result = Calibration.Run(deck);
        var codes = result.Loops.SelectMany(loop => loop.Banks.Zip(loop.Codes))
            .ToDictionary(bank => bank.First, bank => (double)bank.Second);
        Datasheet sheet = Datasheet.Measure(deck.WithParameters(codes), new() { Groups = FigureGroups.Impedance });
        Assert.True(sheet.IsStable);
        Near.Equal(sheet["input_impedance_ohm"].Value, result.Impedance.Value, 0.01);
        Assert.InRange(result.Impedance.Value, Math.Max(0.9 * BestSymmetric(deck, sheet.SteadyState), cable > 50e-12 ? 1e9 : 0),
            1e13);

        // Just past the edge there is also a stable orbit with a large offset, so this follows the calibrated one across.
        foreach (string bank in result.Loops[1].Banks)
            codes[bank] += Math.Ceiling(result.Loops[1].Edge.Value);
        var followed = new DatasheetOptions { Groups = FigureGroups.None, Guess = sheet.SteadyState };
        Assert.False(Datasheet.Measure(deck.WithParameters(codes), followed).IsStable);
    }

    [Fact]
    public void CancelsEachOfTwoUnequalCablesAndMarksTheEdge()
    {
        using var folder = new ScratchFolder();
        JsonElement result = CommandLine.Json("calibrate", folder.Write("a.cir", Ideal), "--cable", "100p,60p",
            "--margin", "0.1", "--html",
            folder.PathOf("a.html"));
        Assert.Equal([200, 120, 50, 50], Codes(result));
        Assert.Equal(2.2, result.GetProperty("edge_codes")[0].GetDouble(), 0.25);
        Assert.Equal(0.25, result.GetProperty("edge_codes")[1].GetDouble(), 0.1);
        Assert.Contains(">Unstable<", File.ReadAllText(folder.PathOf("a.html")));
    }

    [Fact]
    public void KeepsTheStatedMargin()
    {
        using var folder = new ScratchFolder();
        JsonElement result = CommandLine.Json("calibrate", folder.Write("a.cir", Ideal), "--cable", "100p", "--margin", "5");
        Assert.Equal([197, 197, 45, 45], Codes(result));
    }

    [Fact]
    public void WorksFromAmplitudesAlone()
    {
        JsonElement result = CommandLine.Json("calibrate", Amplifier, "--cable", "100p,60p", "--series-resistor", "400meg");
        Assert.InRange(result.GetProperty("input_impedance_ohm").GetDouble(), 1e9, 1e13);
        // 40 pF is 25 codes of 10 fF at a gain of 160.
        Assert.InRange(Codes(result)[0] - Codes(result)[1], 22, 28);
    }

    [Fact]
    public void ReturnsNoCodesWhereNoneIsStable()
    {
        using var folder = new ScratchFolder();
        var outcome = CommandLine.Run("calibrate", folder.Write("a.cir", Ideal.Replace("g*20p", "g*20p + 2n")), "--cable", "10p",
            "--json");
        Assert.Equal(1, outcome.ExitCode);
        Assert.Empty(Codes(outcome.Json));
    }

    [Theory]
    [InlineData("voltage-servo-ccia", "--margin", "1", "no parameter 'code2p'")]
    [InlineData(Amplifier, "--cable", "100", "such as 100p")]
    [InlineData(Amplifier, "--margin", "-1", "margin")]
    [InlineData(Amplifier, "--series-resistor", "400M", "400meg")]
    public void RefusesBadInput(string amplifier, string option, string value, string cause)
    {
        var outcome = CommandLine.Run("calibrate", amplifier, option, value);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cause, outcome.Error);
    }

    private static int[] Codes(JsonElement result) =>
        [.. result.GetProperty("codes").EnumerateObject().Select(code => code.Value.GetInt32())];

    /// <summary>
    /// Tries every pair in a window round the closed forms' codes. The admittance's magnitude is convex in the codes, so a best
    /// pair that is not on the window's rim is the best of all 512².
    /// </summary>
    private static double BestSymmetric(Deck deck, SteadyState guess)
    {
        const int Reach = 3;
        var p = deck.Parameters;
        double gain = Math.Pow(10, 44.09 / 20);
        int pins = Math.Max(0, Code((p["cable"] + p["cpad"]) / (gain - 1))),
            inner = Code((p["cbottom"] + p["c2"] + 40e-15) / (p["tap3"] * gain - 1));
        var best = (from code2 in Enumerable.Range(pins - Reach, 2 * Reach + 1)
                    from code3 in Enumerable.Range(inner - Reach, 2 * Reach + 1)
                    where code2 >= 0
                    let set = deck.WithParameters(new Dictionary<string, double> { ["code2"] = code2, ["code3"] = code3 })
                    let bench = new Testbench(set)
                    let impedance = bench.InputImpedance(bench.Solve(bench.Drive(), guess), [10]).Values[0].Magnitude
                    orderby impedance descending
                    select (code2, code3, set, impedance))
            .First(pair => Datasheet.Measure(pair.set, new() { Groups = FigureGroups.None, Guess = guess }).IsStable);
        Assert.True(Math.Abs(best.code2 - pins) < Reach && Math.Abs(best.code3 - inner) < Reach,
            $"{best.code2}, {best.code3} is on the rim");
        TestContext.Current.SendDiagnosticMessage(
            $"cable {p["cable"]}: best symmetric pair {best.code2}, {best.code3}: {best.impedance:G4}");
        return best.impedance;

        static int Code(double capacitance) => (int)Math.Round((capacitance - 100e-15) / 10e-15);
    }
}
