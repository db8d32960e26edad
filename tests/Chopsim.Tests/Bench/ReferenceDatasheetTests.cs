using System.Numerics;
using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using Chopsim.Netlists;

namespace Chopsim.Tests.Bench;

/// <summary>The datasheet command on decks whose answers were computed without Chopsim.</summary>
public class ReferenceDatasheetTests
{
    private static JsonElement Answers =>
        JsonElement.Parse(File.ReadAllText(Folders.Repository("tests/reference/expected.json")));

    private static Complex Gain(JsonElement answer, string signal, double frequency)
    {
        JsonElement value = answer.GetProperty("pac").GetProperty(signal)[Index(answer, frequency)];
        return new Complex(value[0].GetDouble(), value[1].GetDouble());
    }

    private static int Index(JsonElement answer, double frequency) =>
        answer.GetProperty("frequency").EnumerateArray().Select(point => point.GetDouble()).ToList().IndexOf(frequency);

    private static JsonElement Figures(string deck, params string[] options) =>
        CommandLine.Json(["datasheet", deck, .. options]).GetProperty("figures");

    private static double Number(JsonElement figures, string name) => figures.GetProperty(name).GetDouble();

    [Theory]
    [InlineData("ccia-boosted.cir", 1)]
    [InlineData("open-loop-chopper.cir", 1)]
    [InlineData("ccia-servo.cir", 100)]
    public void GainNoiseImpedanceAndRippleMatch(string deck, double peakFrequency)
    {
        JsonElement answer = Answers.GetProperty(deck);
        JsonElement figures =
            Figures(Folders.Repository($"tests/reference/{deck}"), "--input", "ip,im", "--output", "op,om", "--quick");

        double Output(double frequency) => answer.GetProperty("onoise")[Index(answer, frequency)].GetDouble();
        double Density(double frequency) => Math.Pow(Output(frequency) / Gain(answer, "v(op,om)", frequency).Magnitude, 2);
        // These spectra are a floor, plus a 1/f² part where there is a servo; the point at 10 Hz bears that out.
        double slope = (Density(1) - Density(100)) / (1 - 1e-4), floor = Density(1) - slope;
        Near.Equal(Density(10), floor + slope / 100, 3e-3);

        Near.Equal(20 * Math.Log10(Gain(answer, "v(op,om)", peakFrequency).Magnitude), Number(figures, "gain_db"), 0, 0.015);
        Near.Equal(Math.Sqrt(floor * 99 + slope * 0.99), Number(figures, "noise_vrms"), 2e-3);
        Near.Equal(Math.Sqrt(Density(100)), Number(figures, "noise_density_v_rthz"), 1e-3);
        Near.Equal(1 / Gain(answer, "i(ep)", 10).Magnitude, Number(figures, "input_impedance_ohm"), 1e-3);
        Near.Equal(answer.GetProperty("pss").GetProperty("first_harmonic").GetDouble(), Number(figures, "ripple_v"), 1e-3);
        Assert.Equal(0, Number(figures, "offset_v"));
        Assert.Equal(JsonValueKind.Null, figures.GetProperty("cmrr_db").ValueKind);
        Assert.True(figures.GetProperty("stable").GetBoolean());
    }

    [Fact]
    public void ASingleEndedSampleAndHoldMatches()
    {
        JsonElement answer = Answers.GetProperty("sample-hold.cir");
        JsonElement figures =
            Figures(Folders.Repository("tests/reference/sample-hold.cir"), "--input", "in", "--output", "out", "--band", "1,10");

        Near.Equal(0, Number(figures, "gain_db"), 0, 1e-3);
        Near.Equal(3 * answer.GetProperty("onoise")[0].GetDouble(), Number(figures, "noise_vrms"), 1e-3);
    }

    [Fact]
    public void CrosstalkOfADutyCycleErrorMatches()
    {
        string deck = File.ReadAllText(Folders.Repository("tests/reference/two-channel.cir")).Replace("Xb 0 0", """
            .amplifier input=ip,im output=ap,am
            .amplifier input=jp,jm output=bp,bm
            Xb jp jm
            """);
        JsonElement answer = Answers.GetProperty("two-channel.cir");
        var sheet = Datasheet.Measure(Deck.Parse(deck), new() { Groups = FigureGroups.Crosstalk });

        // The reference drives only the first channel; the datasheet's figure is the worse direction.
        double forward = 20 * Math.Log10((Gain(answer, "v(bp,bm)", 100) / Gain(answer, "v(ap,am)", 100)).Magnitude);
        Assert.InRange(sheet["crosstalk_db"].Value, forward - 0.05, forward + 3);
        Assert.Equal(10e3, sheet.ChoppingFrequency.Value, 6);
    }

    [Fact]
    public void SomebodyElsesTransistorAmplifierAgreesWithNgspice()
    {
        JsonElement figures = Figures(Folders.Shared("decks/hall-sensor/ccia_top_level.spice"), "--pdk", Folders.Shared("pdk"),
            "--input", "vin_p,vin_n", "--output", "vout_p,vout_n", "--supply", "v4", "--band", "1,100");

        // From ngspice 39's transient, settled for 30 ms.
        Near.Equal(99.96, Math.Pow(10, Number(figures, "gain_db") / 20), 3e-3);
        Near.Equal(867.7e-6, Number(figures, "supply_current_a"), 1e-2);
        Assert.Equal(JsonValueKind.Null, figures.GetProperty("thd_db").ValueKind);
        Assert.Equal(JsonValueKind.Null, figures.GetProperty("cmrr_db").ValueKind);
    }

    [Fact]
    public void TheTraceOfUnequalTimeStepsIsNotTakenForACmrr()
    {
        // Half a period later this circuit is its own mirror image, so both ratios are infinite; but it ripples by 6 V.
        JsonElement figures =
            Figures(Folders.Shared("decks/hall-sensor/ccia_basic_experiment.spice"), "--pdk", Folders.Shared("pdk"),
            "--input", "vinl_p,vinl_n", "--output", "vout_p,vout_n", "--supply", "v4", "--figures", "rejection,mismatch");

        Assert.All(["cmrr_db", "psrr_db"], name => Assert.Equal(JsonValueKind.Null, figures.GetProperty(name).ValueKind));
    }
}
