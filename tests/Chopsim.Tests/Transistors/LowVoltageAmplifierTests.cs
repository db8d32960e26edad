using Chopsim.Amplifiers.Bench;
using Chopsim.Analyses;

namespace Chopsim.Tests.Transistors;

/// <summary>Pham's three amplifiers in transistors, against their papers, closed forms and ngspice.</summary>
public class LowVoltageAmplifierTests
{
    private const string Compact = "compact-ccia", Multichannel = "multichannel-ccia", Squeezed = "squeezed-inverter-ccia";
    private const string Gf180 = "gf180mcu", Sky130 = "sky130";

    [Theory]
    [InlineData(Compact, Gf180, "", 39.5)]
    [InlineData(Compact, Sky130, "", 39.5)]
    [InlineData(Squeezed, Sky130, "bias_generator=0", 40)] // Its generator is tested apart, at a tenth of the cost.
    public void IsStableWithThePapersGain(string name, string process, string settings, double gain)
    {
        Datasheet sheet = new TransistorDeck(name, process, settings).Sheet;

        Assert.True(sheet.IsStable);
        Near.Equal(gain, sheet["gain_db"]!.Value, 0, 1);
    }

    [Fact]
    public void TheSqueezedInverterHasThePapersGainNoiseAndEfficiency()
    {
        Datasheet sheet = new TransistorDeck(Squeezed, Gf180) { Groups = FigureGroups.Noise }.Sheet;

        Assert.True(sheet.IsStable);
        Near.Equal(40, sheet["gain_db"]!.Value, 0, 1);
        Near.Equal(0.9e-6, sheet["noise_vrms"]!.Value, 0.25);
        Near.Equal(1.49, sheet["nef"]!.Value, 0.25);
    }

    [Fact]
    public void TheSelfBiasedInverterKeepsItsGainWhereThePmosThresholdIsLowest()
    {
        var response = TransistorDeck.Cells(Sky130, """
            .temp 85
            Vdd vdd 0 1.71
            Vp ip 0 dc 0.855 ac 0.5
            Vm im 0 dc 0.855 ac -0.5
            Xstage ip im op om vdd self_biased_inverter l=2u wn=0.42u wp=1.6u lt=20u back_bias=1
            """, corner: "fs").Ac([10]);

        // With its PMOS out of saturation the stage has a gain of about 3.
        Assert.True(response["v(op,om)"][0].Magnitude > 30);
    }

    [Fact]
    public void OffsetBlockingCutsRipple()
    {
        double Ripple(string settings) => new TransistorDeck(Compact, Gf180, $"servo=0 vos1=0.5m {settings}").Sheet["ripple_vpp"]!.Value;
        double unblocked = Ripple("offset_blocking=0");

        // The Miller capacitors integrate gm*vos for half a period; the paper's gm is 21.6 uS.
        Near.Equal(21.6e-6 * 0.5e-3 * 50e-6 / 3e-12, unblocked, 0.2);
        Assert.True(Ripple("offset_blocking=1") < unblocked / 100);
    }

    [Fact]
    public void ChoppingRemovesTheFlickerNoise()
    {
        double Flicker(string settings) =>
            new TransistorDeck(Compact, Gf180, settings) { Groups = FigureGroups.Noise }.Sheet["flicker_noise_vrms"]!.Value;

        Assert.True(Flicker("servo=0") < Flicker("chop=0") / 5);
    }

    [Fact]
    public void TheChannelsHaveThePapersGainAndKeepApartAsWell()
    {
        Datasheet sheet = new TransistorDeck(Multichannel, Gf180) { Groups = FigureGroups.Crosstalk }.Sheet;

        Assert.True(sheet.IsStable);
        Near.Equal(39.5, sheet["gain_db"]!.Value, 0, 1);
        Assert.True(sheet["crosstalk_db"] < -58.3);
        Assert.True(Math.Abs(sheet["gain_mismatch"]!.Value) < 0.0029);
    }

    [Fact]
    public void TheChargeSharingResistorIsTenOverFC()
    {
        SteadyState orbit = Cells(Gf180, """
            Vdd vdd 0 3.3
            Vck ck 0 pulse(0 3.3 25u 10n 10n 49.99u 100u)
            Xclock ck p1 p1b p2 p2b vdd clock_generator
            Va a 0 dc 1.65 ac 1
            Vb b 0 1.65
            Xr a b p1 p2 charge_sharing_ladder unit=40f
            """);

        // The switches' junctions add a little to each unit.
        Near.Equal(10e3 * 40e-15 / 10, orbit.Ac([0.01])["i(vb)"][0].Real, 0.05);
    }

    [Theory, InlineData(Gf180, "0.5u", 0), InlineData(Sky130, "2u", 1)]
    public void TheAuxiliaryPathHoldsTheNegativeBias(string process, string length, int highVt)
    {
        // What ten fingers like the replica draw on that bias: 800 nA, if it is a true copy.
        double Current(string wiring) => Cells(process, $"""
            Vddl vddl 0 0.2
            Vddh vddh 0 1.8
            Vcm cm 0 0.1
            Iref pb 0 10n
            Xbias pb pb vddh small_source i=10n
            Vck ck 0 pulse(0 1.8 12.5u 10n 10n 24.99u 50u)
            Xgenerator vneg ck cm pb vddl vddh negative_bias_generator id=80n lp={length} high_vt={highVt} {wiring}
            Xinput drain vneg vddl {(highVt == 1 ? "vddh" : "vddl")} pfet_lvt w=10u l={length} m=10
            Vdrain drain 0 0.1
            """).Harmonic("i(vdrain)", 0).Real;

        Near.Equal(800e-9, Current("aux=1"), 0.025); // The paper has 780 nA.
        Assert.InRange(Current("aux=0"), 0, 400e-9);
        Assert.InRange(Current("aux=0 on_vg=1"), 1000e-9, 10e-6);
    }

    [Theory]
    [InlineData(Compact, Gf180, "")]
    [InlineData(Compact, Sky130, "servo=0")]
    [InlineData(Multichannel, Gf180, "servo=0")]
    [InlineData(Squeezed, Gf180, "bias_generator=0")] // The benchmark compares it with its generator, at several times the cost.
    public void NgspiceAgreesOnGainAndSupplyCurrent(string name, string process, string settings) =>
        new TransistorDeck(name, process, settings).AssertNgspiceAgrees(tone: 2500);

    private static SteadyState Cells(string process, string circuit) => TransistorDeck.Cells(process, circuit).SteadyState();
}
