using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Netlists;

namespace Chopsim.Tests.Bench;

public class TransistorBiasTests
{
    // ngspice's values for a 10/3 µm PMOS finger at a twelfth of 0.5 µA; twelve fingers have 1/√12 of its noise.
    [Theory]
    [InlineData("gf180mcu", 21.7, 46.2e-9, 94, false)]
    [InlineData("sky130", 17.5, 29.6e-9, 1190, true)]
    public void The_chart_passes_through_the_reference_point(
        string process, double efficiency, double noise, double corner, bool warns)
    {
        var chart = DeviceChart.Measure(new(OpenProcess.Get(process), "pfet") { Length = 3e-6, PdkRoot = Folders.Shared("pdk") });
        double At(Func<DevicePoint, double> quantity) => Math.Exp(MathNet.Numerics.Interpolate
            .CubicSpline(
                chart.Points.Select(point => Math.Log(point.Bias.Current)),
                chart.Points.Select(point => Math.Log(quantity(point))))
            .Interpolate(Math.Log(0.5e-6 / 12)));
        Near.Equal(efficiency, At(point => point.Efficiency), 0.01);
        Near.Equal(noise, At(point => point.WhiteNoise) / Math.Sqrt(12), 0.02);
        Near.Equal(corner, At(point => point.FlickerCorner), 0.05);
        Assert.Equal(warns, chart.Warnings.Any(warning => warning.Contains("shot-noise limit")));
    }

    [Fact]
    public void The_command_tabulates_and_names_a_misspelt_device()
    {
        JsonElement vectors = CommandLine.Json("gmid", "nfet", "--pdk", Folders.Shared("pdk"), "--corner", "ss")
            .GetProperty("vectors");
        Assert.InRange(vectors.GetProperty("gm_over_id").EnumerateArray().Max(each => each.GetDouble()), 20, 1 / 0.02585);
        var typo = CommandLine.Run("gmid", "nfet_03v4", "--pdk", Folders.Shared("pdk"));
        Assert.Equal(2, typo.ExitCode);
        Assert.Contains("nfet_03v3", typo.Error);
    }

    [Fact]
    public void The_table_flags_a_transistor_that_leaves_saturation_for_part_of_the_period()
    {
        Deck deck = Deck.Parse($"""
            stage
            .include {Folders.Shared("pdk/gf180mcu/design.ngspice")}
            .lib {Folders.Shared("pdk/gf180mcu/sm141064.ngspice")} typical
            Vdd vdd 0 3.3
            Vin in 0 0.8
            Vdip dip 0 pulse(2 0.02 0 10n 10n 25u 100u)
            Xamp out in 0 0 nfet_03v3 w=10u l=2u ad=4p as=4p m=2
            Xdips dip in 0 0 nfet_03v3 w=1u l=1u
            Xswitch 0 dip 0 0 nfet_03v3 w=1u l=1u
            R1 vdd out 130k
            C1 out 0 3p m=2
            .amplifier input=in output=out supply=vdd
            """);
        var sheet = Datasheet.Measure(deck, new() { Groups = FigureGroups.None });
        var bias = sheet.Transistors.ToDictionary(each => each.Name);
        Assert.Equal(
            [TransistorRegion.Saturated, TransistorRegion.LeavesSaturation, TransistorRegion.Switching],
            bias.Values.Select(each => each.Region));
        Near.Equal(0.75, bias["xdips.m0"].SaturatedFraction, 0.01);
        Near.Equal(sheet["supply_current_a"].Value, bias["xamp.m0"].Current, 1e-3);
        Near.Equal(2 * (20e-12 + 8e-12) + 2e-12, sheet.Area.Transistors, 1e-9);
        Near.Equal(3000e-12, sheet.Area.Capacitors, 1e-9);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(10, true)]
    public void A_closed_switch_whose_model_lacks_its_thermal_noise_is_warned_of(int fingers, bool warns)
    {
        var sheet = Datasheet.Measure(Deck.Parse($"""
            switch
            .include {Folders.Shared("pdk/gf180mcu/design.ngspice")}
            .lib {Folders.Shared("pdk/gf180mcu/sm141064.ngspice")} typical
            Vdd vdd 0 3.3
            Vin in 0 0
            X1 out vdd in 0 nfet_03v3 w=10u l=0.28u nf={fingers}
            C1 out 0 1p
            .amplifier input=in output=out band=1,100
            """), new() { Groups = FigureGroups.Noise });
        Assert.Equal(warns, sheet.Warnings.Any(warning => warning.Contains("shot-noise limit")));
        // What the ratio reports missing is what the noise lacks beside 4kTR.
        TransistorBias bias = sheet.Transistors.Single();
        Near.Equal(bias.NoiseOverLimit * 4 * 1.380649e-23 * 300.15 / bias.Gds * 99, Math.Pow(sheet["noise_vrms"].Value, 2), 0.01);
    }
}
