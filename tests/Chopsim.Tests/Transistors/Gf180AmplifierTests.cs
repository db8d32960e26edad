using System.Numerics;
using System.Text.RegularExpressions;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Tests.Transistors;

/// <summary>Huang and Rodriguez's two amplifiers and Abdelfattah's, in GF180MCU transistors, against their papers.</summary>
public class Gf180AmplifierTests
{
    private const string VoltageServo = "voltage-servo-ccia", CurrentServo = "current-servo-cbia";
    private const string NegativeCapacitance = "negative-capacitance-ccia";

    private static readonly Dictionary<(string, string), Datasheet> Sheets = [];

    [Theory]
    [InlineData(VoltageServo, 40, 0.66e-6, 3.75)]
    [InlineData(CurrentServo, 40, 0.59e-6, 6.42)]
    [InlineData(NegativeCapacitance, 44, 0.40e-6, 3.12)]
    public void IsStableWithThePapersGainNoiseAndEfficiency(string name, double gain, double noise, double nef)
    {
        Datasheet sheet = Measure(name);

        Assert.True(sheet.IsStable);
        Assert.Empty(sheet.Warnings);
        Near.Equal(gain, sheet["gain_db"]!.Value, 0, 1);
        Near.Equal(noise, sheet["noise_vrms"]!.Value, 0.25);
        Near.Equal(nef, sheet["nef"]!.Value, 0.25);
    }

    [Fact]
    public void ChoppingRemovesTheFlickerNoise()
    {
        Datasheet chopped = Measure(VoltageServo), plain = Measure(VoltageServo, "chop=0");

        Assert.True(plain["flicker_noise_vrms"] > plain["thermal_noise_vrms"]);
        Assert.True(chopped["flicker_noise_vrms"] < plain["flicker_noise_vrms"] / 5);
    }

    [Fact]
    public void TopologyTwoIsQuieterThanOneByTheServosFlickerNoise()
    {
        Datasheet none = Measure(CurrentServo, "topology=0"), one = Measure(CurrentServo, "topology=1"), two = Measure(CurrentServo);

        Assert.True(one["noise_vrms"] < 0.64 * none["noise_vrms"]);
        Assert.True(two["noise_vrms"] < one["noise_vrms"]);
        Assert.True(two["flicker_noise_vrms"] < one["flicker_noise_vrms"] / 2);
        Near.Equal(one["thermal_noise_vrms"]!.Value, two["thermal_noise_vrms"]!.Value, 0.02);
    }

    [Fact]
    public void TheLoopsRaiseInputImpedanceMoreThanAHundredfold()
    {
        double bare = Measure(NegativeCapacitance, "loop1=0 loop2=0 loop3=0 output_filter=0")["input_impedance_ohm"]!.Value;

        Near.Equal(1 / (2 * 4e3 * 50e-12), bare, 0.03);
        Assert.True(Measure(NegativeCapacitance)["input_impedance_ohm"] > 100 * bare);
    }

    [Theory]
    [InlineData(VoltageServo, "", 1250)]
    [InlineData(CurrentServo, "", 1250)]
    [InlineData(NegativeCapacitance, "flowpass=1k", 1000)] // The 40 Hz filter would take hundreds of clock periods.
    public void NgspiceAgreesOnGainAndSupplyCurrent(string name, string settings, int tone)
    {
        const double Amplitude = 20e-6;
        string deck = Amplifier(name).Standalone(Settings(settings), Folders.Shared("pdk"));
        SteadyState orbit = new Simulator(Deck.Parse(deck)).SteadyState();
        Complex gain = orbit.Ac([tone])["v(op,om)"][0];

        // Both start from the symmetric operating point, so only the amplifier's own bandwidth has to settle.
        string circuit = Regex.Replace(deck, @"^\.(amplifier|pss|pac|pnoise|end)\b.*\n(\+.*\n)*", "", RegexOptions.Multiline)
            .Replace("Vin in 0 dc 0 ac 1", $"Vin in 0 sin(0 20u {tone})");
        var plot = Ngspice.Plots(circuit + ".options method=gear", $"save v(op) v(om) i(vdd)\ntran 2u {3_000_000 / tone}u 0 2u")[0];
        Complex[] time = plot["time"];
        Complex line = MeanOfLastCycle(
            i => (plot["v(op)"][i] - plot["v(om)"][i]) * Complex.Exp(-2 * Math.PI * tone * Complex.ImaginaryOne * time[i]));

        Near.Equal(2 * Complex.ImaginaryOne * line / Amplitude, gain, 0.01, what: "gain");
        Near.Equal(MeanOfLastCycle(i => plot["i(vdd)"][i]), orbit.Harmonic("i(vdd)", 0), 0.02, what: "supply current");

        Complex MeanOfLastCycle(Func<int, Complex> value)
        {
            int first = Array.FindIndex(time, t => t.Real >= 2.0 / tone);
            Complex sum = value(first) * (time[first] - 2.0 / tone);
            for (int i = first + 1; i < time.Length; i++)
                sum += (value(i - 1) + value(i)) / 2 * (time[i] - time[i - 1]);
            return sum * tone;
        }
    }

    private static BuiltInAmplifier Amplifier(string name) => BuiltInAmplifier.Get(name).OnProcess("gf180mcu");

    private static Dictionary<string, string> Settings(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(setting => setting.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);

    private static Datasheet Measure(string name, string settings = "")
    {
        if (Sheets.TryGetValue((name, settings), out Datasheet? sheet))
            return sheet;
        Deck deck = Amplifier(name).Load(new DeckOptions { PdkRoot = Folders.Shared("pdk"), Parameters = Settings(settings) });
        return Sheets[(name, settings)] =
            Datasheet.Measure(deck, new() { Groups = FigureGroups.Gain | FigureGroups.Noise | FigureGroups.Impedance });
    }
}
