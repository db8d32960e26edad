using Chopsim.Amplifiers.Bench;

namespace Chopsim.Tests.Transistors;

/// <summary>Huang and Rodriguez's two amplifiers and Abdelfattah's, in GF180MCU transistors, against their papers.</summary>
public class Gf180AmplifierTests
{
    private const string VoltageServo = "voltage-servo-ccia", CurrentServo = "current-servo-cbia";
    private const string NegativeCapacitance = "negative-capacitance-ccia", Gf180 = "gf180mcu";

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

    [Fact]
    public void AnUncalibratedChipIsStableAndKeepsItsOutputRange()
    {
        // This sample is unstable on the nominal code. Loop 2 and the filter carry no direct current, and only cost time.
        Datasheet sheet = new TransistorDeck(NegativeCapacitance, Gf180, "mismatch=1 loop2=0 output_filter=0") { Seed = 2 }.Sheet;

        Assert.True(sheet.IsStable);
        Near.Equal(44, sheet["gain_db"]!.Value, 0, 1);
        Assert.InRange(Math.Abs(sheet["offset_v"]!.Value), 1e-7, 0.3e-3); // 50 mV at the output
    }

    [Theory]
    [InlineData(VoltageServo, "", 1250)]
    [InlineData(CurrentServo, "", 1250)]
    [InlineData(NegativeCapacitance, "flowpass=1k", 1000)] // The 40 Hz filter would take hundreds of clock periods.
    public void NgspiceAgreesOnGainAndSupplyCurrent(string name, string settings, int tone) =>
        new TransistorDeck(name, Gf180, settings).AssertNgspiceAgrees(tone);

    private static Datasheet Measure(string name, string settings = "") => new TransistorDeck(name, Gf180, settings)
    {
        Groups = name == NegativeCapacitance ? FigureGroups.Noise | FigureGroups.Impedance : FigureGroups.Noise,
    }.Sheet;
}
