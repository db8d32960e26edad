using Chopsim.Analyses;

namespace Chopsim.Tests.Transistors;

public class CellTests
{
    [Theory, InlineData("gf180mcu", 3.3), InlineData("sky130", 1.8)]
    public void TheDividerHalvesTheClockAndThePhasesNeverOverlap(string process, double supply)
    {
        SteadyState orbit = TransistorDeck.Cells(process, FormattableString.Invariant($"""
            Vdd vdd 0 {supply}
            Vck ck 0 pulse(0 {supply} 10u 10n 10n 49.99u 100u)
            Xdivide ck half vdd clock_divider
            Xphases half p1 p1b p2 p2b vdd clock_generator
            """)).SteadyState();

        Near.Equal(5e3, orbit.Fundamental, 1e-9);
        Near.Equal(2 / Math.PI * supply, 2 * orbit.Harmonic("v(p1)", 1).Magnitude, 1e-3);
        Near.Equal(-orbit.Harmonic("v(p1)", 1), orbit.Harmonic("v(p2)", 1), 1e-3);
        Assert.All(orbit["v(p1)"].Real.Zip(orbit["v(p2)"].Real, Math.Min), both => Assert.True(both < 0.1 * supply));
    }

    [Theory, InlineData(0), InlineData(341), InlineData(170), InlineData(511)]
    public void ABankHasTheCapacitanceOfItsCode(int code)
    {
        var response = TransistorDeck.Cells("gf180mcu", $"""
            Vdd vdd 0 3.3
            Vdrive a 0 dc 1.65 ac 1
            Vsense b 0 1.65
            Xbank a b vdd switched_bank code={code}
            """).Ac([1e3]);

        Near.Equal(100e-15 + code * 10e-15, response["i(vsense)"][0].Imaginary / (2 * Math.PI * 1e3), 1e-3, 0.5e-15);
    }

    [Fact]
    public void TheFollowerFilterIsAFourthOrderButterworth()
    {
        double[] frequencies = [1, 20, 40, 80, 160];
        var response = TransistorDeck.Cells("gf180mcu", """
            Vdd vdd 0 3.3
            Vp ip 0 dc 1.65 ac 1
            Vm im 0 dc 1.65
            Xfilter ip im op om vdd follower_lowpass4 f=40
            """).Ac(frequencies);

        // The corner follows gm/Id, which is known to about 5 %: four times that in the stop band. Beyond -50 dB the
        // followers' own capacitances shape the response.
        foreach (var (f, gain) in frequencies.Select((f, i) => (f, response["v(op)"][i])))
            Near.Equal(1 / Math.Sqrt(1 + Math.Pow(f / 40, 8)), gain.Magnitude, f < 40 ? 0.02 : 0.2, what: $"gain at {f} Hz");
    }
}
