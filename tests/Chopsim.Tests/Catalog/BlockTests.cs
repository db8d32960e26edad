using System.Numerics;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Tests.Catalog;

public class BlockTests
{
    private const double KT = 1.380649e-23 * 300.15;
    private const string Stage = "X1 ip im op om cm vdd transconductor id=1u gmid=20 gain_db=40 nf=1.5 fc=1k iextra=0.5u";

    [Fact]
    public void TransconductorHasItsGainNoiseOffsetAndCurrent()
    {
        Simulator simulator = Bench($"{Stage} vos=0.1m");
        var point = simulator.OperatingPoint();
        Near.Equal(0.01, point["v(op,om)"][0], 1e-4);
        Near.Equal(0.9, (point["v(op)"][0] + point["v(om)"][0]) / 2, 1e-9);
        Near.Equal(-2.5e-6, point["i(vdd)"][0], 1e-9);
        var noise = simulator.Noise("v(op,om)", "vin", [10, 1e3]);
        Near.Equal(100, noise.Gain[0].Magnitude, 1e-4);
        Near.Equal(Math.Sqrt(8 * KT * 1.5 / 20e-6 * 101), noise["inoise_spectrum"][0], 1e-4);
        Near.Equal(Math.Sqrt(8 * KT * 1.5 / 20e-6 * 2), noise["inoise_spectrum"][1], 1e-4);
    }

    [Fact]
    public void TransconductorLimitsItsSwingAndItsCurrent()
    {
        Near.Equal(-1.2, Bench($"{Stage} swing=1.2", "dc -0.5").OperatingPoint()["v(op,om)"][0], 0.01);
        Near.Equal(1e-6, Bench($"{Stage}\nVshort op om 0", "dc 0.5").OperatingPoint()["i(vshort)"][0], 0.01);
    }

    [Fact]
    public void TransconductorHalvesItsGainAtTheEdgeOfItsCommonModeRange() => Near.Equal(50,
        Bench("Vref ref 0 0.6\nX1 ip im op om ref vdd transconductor gain_db=40 cm_range=0.3").Ac([1])["v(op,om)"][0]
            .Magnitude, 1e-4);

    [Fact]
    public void ClockDividesAndKeepsItsDutyUnderSkew()
    {
        SteadyState orbit = Bench("X1 ck vdd clock f=10k divide=4 duty=0.6 skew=-30u\nR1 ck 0 1k").SteadyState();
        Near.Equal(2.5e3, orbit.Fundamental, 1e-9);
        Near.Equal(0.2, orbit.Harmonic("v(ck)", 0), 1e-6);
        // The high phase is centred 90 µs and half an edge into the period.
        Near.Equal(-2 * Math.PI * 2.5e3 * 90.02e-6, orbit.Harmonic("v(ck)", 1).Phase, 1e-5);
    }

    [Fact]
    public void ChopperDrawsItsLoadAndItsInjectedCharge()
    {
        const string Chopper = "Xc ck vdd clock f=5k\nX1 ip im y z ck chopper";
        Near.Equal(-2 * 5e3 * 1e-12 * 0.1, Bench($"{Chopper} cpar=1p", "dc 0.1").SteadyState().Harmonic("i(ep)", 0), 1e-3);
        Near.Equal(5e3 * 1e-15, Bench($"{Chopper} qinj=1f").SteadyState().Harmonic("i(ep)", 0), 0.01);
    }

    [Fact]
    public void ChopperConductsThroughTwoSwitchesExceptInTheDeadTime()
    {
        // Each phase lasts 0.45 of the period, and the load takes a fifth of the input.
        SteadyState orbit = Bench("Xc ck vdd clock f=5k dead=10u\nX1 ip im y z ck chopper\nR1 y z 1k", "dc 1").SteadyState();
        Near.Equal(0.2 * 4 / Math.PI * Math.Sin(0.45 * Math.PI), 2 * orbit.Harmonic("v(y,z)", 1).Magnitude, 1e-3);
    }

    [Fact]
    public void ChargeSharingResistorMovesATenthOfItsUnit() => Near.Equal(0.1 * 1.25e3 * 40e-15 / 10,
        Bench("Xc ck vdd clock f=10k divide=8\nX1 in out ck charge_sharing_resistor\nVout out 0 0", "dc 0.1").SteadyState()
            .Harmonic("i(vout)", 0),
        1e-3);

    [Fact]
    public void PseudoResistorDoublesItsCurrentAtTheKnee() =>
        Near.Equal(2 * 0.5 / 1e12, Bench("X1 in out pseudoresistor r=1t\nVout out 0 0", "dc 0.5")
            .OperatingPoint()["i(vout)"][0], 1e-6);

    [Fact]
    public void BankSpansItsPublishedRange() => Near.Equal(new Complex(0, 2 * Math.PI * 5.21e-12),
        Bench("X1 in out capacitor_bank code=511\nVout out 0 0").Ac([1])["i(vout)"][0], 1e-9);

    [Theory]
    [InlineData("X1 in out cm vdd sallen_key f=500", "v(out)", 2, 1)]
    [InlineData("X1 in out cm vdd sallen_key f=500 tap=0.25", "v(out)", 2, 0.25)]
    [InlineData("X1 ip im op om vdd lowpass4 f=500", "v(op,om)", 4, 1)]
    public void FiltersAreButterworth(string line, string output, int order, double gain)
    {
        double[] frequencies = [50, 500, 1000];
        var response = Bench(line).Ac(frequencies)[output];
        foreach (var (i, frequency) in frequencies.Index())
            Near.Equal(gain / Math.Sqrt(1 + Math.Pow(frequency / 500, 2 * order)), response[i].Magnitude, 0.01);
    }

    [Theory]
    [InlineData("wet", 350e3, 25e-9)]
    [InlineData("dry", 1.3e6, 12e-9)]
    [InlineData("noncontact", 305e6, 34e-12)]
    public void ElectrodesHaveTheirImpedanceAndOffset(string kind, double resistance, double capacitance)
    {
        Simulator simulator = Bench($"X1 in out {kind}_electrode offset=0.2\nVout out 0 0");
        Near.Equal(1e3 + 1 / new Complex(1 / resistance, 20 * Math.PI * capacitance), 1 / simulator.Ac([10])["i(vout)"][0],
            1e-6);
        Near.Equal(0.2 / (1e3 + resistance), simulator.OperatingPoint()["i(vout)"][0], 1e-6);
    }

    private static Simulator Bench(string lines, string input = "dc 0") => new(Deck.Parse($"""
        block
        .include {BlockLibrary.FileName}
        Vdd vdd 0 1.8
        Vcm cm 0 0.9
        Vin in 0 {input} ac 1
        Ep ip cm in 0 0.5
        Em im cm in 0 -0.5
        {lines}
        """, new DeckOptions { Files = BlockLibrary.Files }));
}
