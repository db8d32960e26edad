using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Variation;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Tests.Bench;

/// <summary>Sources whose waveform overrides their DC field, or acts once: inputs, ramps, enables and resets.</summary>
public class StartUpTests
{
    // Its gain is v(vdd) times v(en), so a wrong level of either shows.
    private const string Multiplier = """
        title
        .amplifier input=in output=out supply=vdd
        Bamp out 0 v=v(in)*v(vdd)*v(en)
        Rin in 0 1meg
        Ren en 0 1meg
        Rload vdd 0 1meg
        """;

    private const string Clock = "Vck ck 0 pulse(0 1 0 1n 1n 499u 1m)\nRck ck 0 1k";

    private static Deck With(string lines) => Deck.Parse($"{Multiplier}\n{lines}\n");

    private static Datasheet Measure(Deck deck, FigureGroups groups = FigureGroups.Gain) =>
        Datasheet.Measure(deck, new DatasheetOptions { Groups = groups });

    private static double Gain(Datasheet sheet) => Math.Pow(10, sheet[FigureTable.Gain].Value.Value / 20);

    [Fact]
    public void AnInputSitsWhereItsWaveformDoes()
    {
        JsonElement json = CommandLine.Json("datasheet", Folders.Repository("tests/cases/circuits/datasheet-stale-dc-value.cir"),
            "--pdk", Folders.Shared("pdk"), "--input", "ip,im", "--output", "op,om", "--supply", "vdd", "--figures", "gain");

        Near.Equal(19.49, json.GetProperty("figures").GetProperty("gain_db").GetDouble(), 0, 0.01);
        Assert.Contains("'vp' has a DC value of 3.4 V", json.GetProperty("warnings").ToString());
    }

    [Fact]
    public void AnEnableIsNoClock()
    {
        string path = Folders.Repository("tests/cases/circuits/datasheet-reset-pulse.cir");

        JsonElement json = CommandLine.Json("datasheet", path, "--input", "in", "--output", "out", "--figures", "gain");

        Near.Equal(0, json.GetProperty("figures").GetProperty("gain_db").GetDouble(), 0, 0.01);
        Near.Equal(1e-3, new Simulator(Deck.Load(path)).SteadyState().Harmonic("v(out)", 0), 1e-4);
    }

    [Theory]
    [InlineData("dc 3 sin(0.9 1m 10)")]
    [InlineData("dc 0 pwl(0 0 1m 0.9)")]
    [InlineData("pulse(0 0.9 1u 1u 1u 1 2)")]
    [InlineData("dc 2 pulse(0.89 0.91 0 1u 1u 5m 10m)")]
    [InlineData("exp(0 0.9 0 1u 10 1u)")]
    public void AnInputsLevelComesFromAnyWaveform(string source)
    {
        Near.Equal(0.9, new Testbench(With($"Vdd vdd 0 2\nVen en 0 1\nVin in 0 {source}")).CommonModeLevel(), 1e-9);
        var throughAnExpression = With($"Vdd vdd 0 2\nVen en 0 1\nVs s 0 {source}\nBin in 0 v=v(s)/2");
        Near.Equal(0.45, new Testbench(throughAnExpression).CommonModeLevel(), 1e-9);
    }

    [Theory]
    [InlineData("dc 0 pwl(0 0 1m 2)", "3", "")]
    [InlineData("dc 5 pulse(0 2 0 1u 1u 1 2)", "3", "")]
    [InlineData("pulse(0 2 0 1u 1u 10m 20m)", "3", Clock)]
    [InlineData("pulse(0 2 0 1u 1u 1)", "pulse(0 3 0 1u 1u 1 2)", "")]
    [InlineData("2", "pulse(0 3 10n 1n 1n 1 2)", "")]
    [InlineData("2", "pulse(0 3 10n 1n 1n 1 2)", Clock)]
    [InlineData("2", "pulse(0 3 10n 1n 1n 1 100)", Clock)]
    [InlineData("2", "pulse(3 0 0 1n 1n 10u 1)", Clock)]
    [InlineData("2", "pulse(3 0 1u 1n 1n 10u)", Clock)]
    [InlineData("2", "pulse(0 3 1m 1n 1n 0.1 0.2)", Clock)]
    public void SuppliesAndEnablesAreHeldAtTheirWorkingLevel(string supply, string enable, string clock)
    {
        Datasheet sheet = Measure(With($"Vin in 0 0\nVdd vdd 0 {supply}\nVen en 0 {enable}\n{clock}"));

        Near.Equal(6, Gain(sheet), 1e-6);
        Near.Equal(4e-6, sheet[FigureTable.Power].Value.Value, 1e-6);
        Assert.Equal(clock == "" ? null : 1e3, sheet.ChoppingFrequency);
        Assert.Contains(sheet.Warnings, warning => warning.Contains("acts once"));
    }

    [Fact]
    public void ARampIsOverBeforeATransientMeasurementStarts()
    {
        Datasheet sheet = Measure(With("Vin in 0 0\nVdd vdd 0 pwl(0 0 0.5 2)\nVen en 0 1"), FigureGroups.Distortion);

        Assert.True(sheet[FigureTable.Thd].Most < -80, sheet[FigureTable.Thd].ToString());
    }

    [Theory]
    [InlineData("Vq q 0 pulse(0 1 55m 1n 1n 45m 0.1)\nRq q 0 1k")]
    [InlineData(".pss fund=10")]
    public void ASlowClockStaysOneIfItHasASecondPhaseOrIsStated(string lines)
    {
        var bench = new Testbench(With($"Vin in 0 0\nVdd vdd 0 2\nVen en 0 pulse(0 1 1m 1n 1n 45m 0.1)\n{Clock}\n{lines}"));

        Assert.Contains(new Simulator(bench.Drive()).Clocks, clock => clock.Source == "ven");
    }

    [Theory]
    [InlineData("pulse(0 1 10n 1n 1n 3u 2)", "0", 2)]
    [InlineData("0", "pulse(0 1 10n 1n 1n 3u 2)", 0)]
    [InlineData("pulse(0 1 1u 1n 1n 3u)", "pwl(0 0 0.3 0 0.31 1 0.32 1 0.33 0)", 0)]
    [InlineData("pwl(0 0 0.3 0 0.31 1 0.32 1 0.33 0)", "pulse(0 1 1u 1n 1n 3u)", 2)]
    public void TheLastOfSetAndResetDecidesAFlipFlop(string set, string reset, double level)
    {
        Deck deck = With($"""
            Vin in 0 0
            Vdd vdd 0 2
            Ven en 0 1
            Vck ck 0 pulse(0 1 0 1n 1n 499n 1u)
            Rck ck 0 1k
            Vset set 0 {set}
            Vreset reset 0 {reset}
            Bq dq 0 v=1 - tanh(8*(v(qb) + 2*v(reset) - 1))
            Bqb dqb 0 v=1 - tanh(8*(v(q) + 2*v(set) - 1))
            Rq dq q 1k
            Cq q 0 10p
            Rqb dqb qb 1k
            Cqb qb 0 10p
            """);

        Near.Equal(level, Measure(deck).SteadyState.Harmonic("v(q)", 0), 0, 1e-3);
        Near.Equal(level, new Simulator(deck).SteadyState().Harmonic("v(q)", 0), 0, 1e-3);
    }

    [Fact]
    public void ASweepScalesARampedSupplyAndBias()
    {
        Deck deck = With("Vin in 0 0\nVdd vdd 0 dc 0 pwl(0 0 1m 2)\nVen en 0 pulse(0 1 10n 1n 1n 1 2)");
        var plan = new SweepPlan { SupplyScales = [0.5, 1.5], Grid = [new GridAxis("ven", [2])], Figures = FigureGroups.Gain };

        var gains = new Sweep(deck, plan).Run().Runs.Select(run => Math.Round(Math.Pow(10, run["gain_db"].Value / 20), 4));

        Assert.Equal([2, 6], gains);
    }
}
