using System.Numerics;
using Chopsim.Amplifiers.Bench;
using Chopsim.Netlists;
using static Chopsim.Amplifiers.Bench.FigureGroups;

namespace Chopsim.Tests.Bench;

/// <summary>Each figure of circuits simple enough to solve by hand.</summary>
public class ClosedFormTests
{
    private const double KT = 1.380649e-23 * 300.15, ThermalVoltage = KT / 1.602176634e-19;

    private static Datasheet Measure(FigureGroups groups, string card, string circuit) => Datasheet.Measure(
        Deck.Parse($"title\n.amplifier input=a,b output=op,om {card}\nVa a 0 0\nVb b 0 0\nVref om 0 0\n{circuit}\n"),
        new DatasheetOptions { Groups = groups });

    /// <summary>A gain of 100, then a first-order high-pass and low-pass.</summary>
    private static string BandPass(double highpass, double lowpass) => $$"""
        E1 x 0 a b 100
        C1 x y 1u
        R1 y 0 {{1 / (2 * Math.PI * highpass * 1e-6):R}} noisy=0
        E2 z 0 y 0 1
        R2 z op 1k noisy=0
        C2 op 0 {{1 / (2 * Math.PI * lowpass * 1e3):R}}
        """;

    private static double Decibels(double ratio) => 20 * Math.Log10(ratio);

    private static string Note(Datasheet sheet, string name) => sheet.Figures.Single(figure => figure.Name == name).Note;

    [Theory]
    [InlineData(0.003, 47e3)]
    [InlineData(0.7, 1234)]
    [InlineData(5, 30)]
    public void CornersAreFoundInsideAndOutsideTheBand(double highpass, double lowpass)
    {
        Datasheet sheet = Measure(Corners, "band=1,100", BandPass(highpass, lowpass));

        // The half-power points of a band-pass lie fh + fl apart, and their product is fh fl.
        double sum = highpass + lowpass, upper = (sum + Math.Sqrt(sum * sum + 4 * highpass * lowpass)) / 2;
        Near.Equal(Decibels(100 * lowpass / sum), sheet["gain_db"].Value, 0, 0.002);
        Near.Equal(upper, sheet["lowpass_hz"].Value, 3e-4);
        Near.Equal(highpass * lowpass / upper, sheet["highpass_hz"].Value, 3e-4);
    }

    [Fact]
    public void AFlatGainHasNoCorners()
    {
        Datasheet sheet = Measure(Basic, "", "E1 op 0 a b 100");

        Near.Equal(40, sheet["gain_db"].Value, 1e-9);
        Assert.All(["highpass_hz", "lowpass_hz", "ripple_v", "nef", "input_impedance_ohm", "cmrr_db"], name =>
            Assert.Null(sheet[name]));
        Assert.All(sheet.Figures.Where(figure => figure.Value is null), figure => Assert.NotEmpty(figure.Note));
    }

    [Fact]
    public void AResonanceBetweenSweepPointsIsFound()
    {
        // Q = 10 at 37 Hz.
        double omega = 2 * Math.PI * 37;
        Datasheet sheet = Measure(Gain, "", $"E1 x 0 a b 1\nR1 x y {omega / 10:R}\nL1 y op 1\nC1 op 0 {1 / (omega * omega):R}");

        Near.Equal(Decibels(10 / Math.Sqrt(1 - 1 / 400.0)), sheet["gain_db"].Value, 0, 0.01);
    }

    [Fact]
    public void NoiseIsReferredToTheInputFrequencyByFrequency()
    {
        // Rn adds white and flicker noise at the input; Rlate adds white noise behind the 3 Hz high-pass.
        Datasheet sheet = Measure(Noise | Corners, "band=0.5,200 supply=vdd,vss density_at=7", """
            .subckt first a b x
            Rn n 0 100k flicker
            In 0 n 10n
            Gin 0 x a b 1
            Gn 0 x n 0 1
            Rx x 0 100 noisy=0
            .ends
            .model flicker r kf=1e-7 af=2
            Xfirst a b x first
            E1 w 0 x 0 1
            C1 w y 1u
            R1 y 0 53051.6477 noisy=0
            E2 z 0 y 0 1
            Rlate z op 200meg
            Vdd vdd 0 1
            Vss vss 0 -0.5
            Ibias vdd vss 2u
            """);

        double white = 4 * KT * 100e3, flicker = 1e-7 * 1e-3 * 1e-3, late = 4 * KT * 200e6 / 1e4;
        double firstThermal = white * 199.5, firstFlicker = flicker * Math.Log(400),
            lateThermal = late * (199.5 + 9 * (2 - 0.005));
        double total = firstThermal + firstFlicker + lateThermal;
        Near.Equal(Math.Sqrt(total), sheet["noise_vrms"].Value, 1e-4);
        Near.Equal(Math.Sqrt(firstFlicker), sheet["flicker_noise_vrms"].Value, 1e-4);
        Near.Equal(Math.Sqrt(white + flicker / 7 + late * (1 + 9 / 49.0)), sheet["noise_density_v_rthz"].Value, 1e-4);
        Assert.Equal(["xfirst", "rlate"], sheet.Noise.Blocks.Select(block => block.Name));
        Near.Equal(lateThermal, sheet.Noise.Sources.Single(source => source.Name == "rlate").Thermal, 3e-4);

        // flicker/f = white + late (1 + 9/f²), at its upper root.
        double floor = white + late;
        Near.Equal((flicker + Math.Sqrt(flicker * flicker - 36 * floor * late)) / (2 * floor),
            sheet["flicker_corner_hz"].Value, 1e-3);

        double nef = Math.Sqrt(total * 2 * 2e-6 / (Math.PI * ThermalVoltage * 4 * KT * 199.5));
        Near.Equal(2e-6, sheet["supply_current_a"].Value, 1e-6);
        Near.Equal(3e-6, sheet["power_w"].Value, 1e-6);
        Near.Equal(nef, sheet["nef"].Value, 1e-4);
        Near.Equal(nef * nef * 1.5, sheet["pef"].Value, 2e-4);
    }

    [Fact]
    public void ImpedanceOffsetAndRejection()
    {
        Datasheet sheet = Measure(Basic, "supply=vdd impedance_at=60", """
            Ra a 0 10meg
            Rb b 0 10meg
            Cab a b 100p
            Vdd vdd 0 1
            B1 op 0 v=100*(v(a,b) + 1e-4*(v(a)+v(b))/2 + 1e-3*v(vdd))
            """);

        Near.Equal(1 / new Complex(1 / 20e6, 2 * Math.PI * 60 * 100e-12).Magnitude, sheet["input_impedance_ohm"].Value, 1e-5);
        Near.Equal(1e-3, sheet["offset_v"].Value, 1e-6);
        Near.Equal(80, sheet["cmrr_db"].Value, 1e-6);
        Near.Equal(60, sheet["psrr_db"].Value, 1e-6);
    }

    [Fact]
    public void ASymmetricCircuitHasACmrrOnlyUnderMismatch()
    {
        Datasheet sheet = Measure(SmallSignal, "mismatch=r1 mismatch_by=1%",
            "R1 a p 1k\nR2 b m 1k\nR3 p 0 1k\nR4 m 0 1k\nE1 op 0 p m 10");

        Assert.Null(sheet["cmrr_db"]);
        Assert.Contains("symmetric", Note(sheet, "cmrr_db"));
        double plus = 1 / 2.01, minus = 0.5;
        Near.Equal(Decibels((plus + minus) / 2 / (minus - plus)), sheet["cmrr_mismatch_db"].Value, 1e-6);
        Assert.Contains("r1 1 % high", Note(sheet, "cmrr_mismatch_db"));
    }

    [Fact]
    public void TheDefaultMismatchIsOneKilohmInALeadAndATenthOfAPercentInEachPair()
    {
        Datasheet sheet = Measure(Mismatch, "", "R1 a 0 1meg\nR2 b 0 1meg\nE1 op 0 a b 10");

        double plus = 1.001e6 / (1.001e6 + 1e3);
        Near.Equal(Decibels((plus + 1) / 2 / (1 - plus)), sheet["cmrr_mismatch_db"].Value, 1e-6);
    }

    [Fact]
    public void MismatchBetweenChoppersSendsCommonModeToTheSidebands()
    {
        Datasheet sheet = Measure(Mismatch, "mismatch=g1", """
            Vck ck 0 pulse(-1 1 0 1n 1n 99.999u 200u)
            Bp p 0 v=(v(a)+v(b))/2 + v(a,b)/2*v(ck)
            Bm m 0 v=(v(a)+v(b))/2 - v(a,b)/2*v(ck)
            G1 0 x p 0 1m
            G2 x 0 m 0 1m
            Rx x 0 100k
            Bout op 0 v=v(x)*v(ck)
            """);

        Assert.Null(sheet["cmrr_mismatch_db"]);
        Assert.StartsWith("over 160 dB", Note(sheet, "cmrr_mismatch_db"));
        Near.Equal(Decibels(1.0005 / (0.001 * 2 / Math.PI)), sheet["cmrr_sideband_db"].Value, 0, 1e-3);
    }

    [Fact]
    public void ASmallDutyCycleErrorGivesATrueCmrr()
    {
        // The clock is high for 100.01 of 200 µs, so its mean is 1e-4.
        Datasheet sheet = Measure(Rejection, "", """
            Vck ck 0 pulse(-1 1 0 1n 1n 100.009u 200u)
            Bout op 0 v=100*v(a,b) + (v(a)+v(b))/2*v(ck)
            """);

        Near.Equal(120, sheet["cmrr_db"].Value, 0, 0.01);
    }

    [Fact]
    public void UnequalElectrodesDivideTheSignalAndTheCommonMode()
    {
        Datasheet sheet = Measure(Electrodes, "electrode=1k,2meg,5n imbalance=0.3", "Ra a 0 10meg\nRb b 0 10meg\nE1 op 0 a b 10");

        static Complex Divider(double frequency, double scale) =>
            10e6 / (10e6 + scale * (1e3 + 2e6 / new Complex(1, 2 * Math.PI * frequency * 2e6 * 5e-9)));
        Complex plus = Divider(50, 1.15), minus = Divider(50, 0.85);
        Near.Equal(Decibels(((plus + minus) / 2 / (plus - minus)).Magnitude), sheet["system_cmrr_db"].Value, 1e-5);
        Near.Equal(-Decibels(((Divider(10, 1.15) + Divider(10, 0.85)) / 2).Magnitude), sheet["signal_loss_db"].Value, 1e-4);
    }

    [Theory]
    [InlineData("wet", true)]
    [InlineData("dry", false)]
    public void ANegativeInputResistanceIsUnstableBehindALargerElectrode(string electrode, bool stable)
    {
        Datasheet sheet = Measure(Gain, $"electrode={electrode}", "Ga a 0 a 0 -1u\nGb b 0 b 0 -1u\nE1 op 0 a b 10");

        Assert.Equal(stable, sheet.IsStable);
    }

    [Fact]
    public void AnUnstableAmplifierHasNoOtherFigures()
    {
        Datasheet sheet = Measure(All, "", "G1 0 op a b 1u\nG2 op 0 op 0 -1n\nC1 op 0 1n");

        Assert.False(sheet.IsStable);
        Near.Equal(Math.Exp(1 / sheet.SteadyState.Fundamental), sheet["largest_multiplier"].Value, 1e-8);
        Assert.Equal(["largest_multiplier"], sheet.Figures.Where(figure => figure.Value is not null)
            .Select(figure => figure.Name));
    }

    [Theory]
    [InlineData(4, true)]
    [InlineData(12, false)]
    public void AMarkedLoopHasMarginsEvenWhenItIsUnstable(double gain, bool stable)
    {
        // Three equal poles at 1 kHz: the phase turns by 180° where the gain has fallen eightfold.
        Datasheet sheet = Measure(Loops, "loop_main=vprobe", $"""
            G1 0 x a b 1m
            G2 x 0 back 0 {gain}m
            G3 0 y x 0 1m
            G4 0 z y 0 1m
            Eout op 0 z 0 1
            Vprobe op back 0
            Rback back 0 1meg
            {string.Concat("xyz".Select(node => $"R{node} {node} 0 1k\nC{node} {node} 0 159.155n\n"))}
            """);

        Assert.Equal(stable, sheet.IsStable);
        double crossover = Math.Sqrt(Math.Pow(gain, 2 / 3.0) - 1);
        Near.Equal(180 - 3 * double.RadiansToDegrees(Math.Atan(crossover)), sheet["phase_margin_deg"].Value, 0, 0.05);
        Near.Equal(Decibels(8 / gain), sheet["loop_main_gain_margin_db"].Value, 0, 0.02);
    }

    [Fact]
    public void ADeadOutputGivesNoGain()
    {
        Datasheet sheet = Measure(All, "", "Ra a b 1k\nR1 op 0 1k");

        Assert.Null(sheet["gain_db"]);
        Assert.Null(sheet["noise_vrms"]);
        Assert.Contains(sheet.Warnings, warning => warning.Contains("nothing of the input reaches"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.005)]
    [InlineData(-0.005)]
    public void OffsetToleranceIsTheWorseOfBothSigns(double offset)
    {
        Datasheet sheet = Measure(OffsetTolerance, "", $"B1 op 0 v=tanh((v(a,b)+({offset}))/0.05)");

        double edge = 0.05 * Math.Acosh(Math.Cosh(offset / 0.05) * Math.Pow(10, 1 / 40.0));
        Near.Equal(edge - Math.Abs(offset), sheet["electrode_offset_v"].Value, 1e-3);
    }

    [Fact]
    public void OffsetToleranceSaysWhereTheSteadyStateEndsInstead()
    {
        // A node apart from the signal path runs away once the input passes what its leak can carry.
        Datasheet sheet = Measure(OffsetTolerance, "", "E1 op 0 a b 10\nB1 x 0 i=1m*(0.05*tanh(v(x)) - v(a,b))\nC1 x 0 1n");

        Near.Equal(0.05, sheet["electrode_offset_v"].Value, 0.01);
        Assert.Contains("no stable steady state", Note(sheet, "electrode_offset_v"));
    }

    [Fact]
    public void CommonModeToleranceIsNotMisledByManyDecayingModes()
    {
        string ladder = string.Concat(Enumerable.Range(0, 12).Select(k => $"R{k} n{k} n{k + 1} 5k\nC{k} n{k + 1} 0 100n\n"));
        Datasheet sheet = Measure(CommonModeTolerance, "common_mode_at=500", $"""
            Vck ck 0 pulse(0 1 0 1u 1u 49u 100u)
            B1 op 0 v=100*v(a,b)*(1 - ((v(a)+v(b))/1.2)**8)
            En n0 0 op 0 1
            {ladder}
            """);

        // The probe, sin 2θ, keeps 1 - A⁸ × the mean of 2 sin²2θ sin⁸θ, which is 21/128.
        Near.Equal(1.2 * Math.Pow((1 - Math.Pow(10, -1 / 20.0)) * 128 / 21, 1 / 8.0), sheet["common_mode_vpp"].Value, 0.03);
    }

    [Fact]
    public void CommonModeToleranceIsWhereTheMeanGainHasDroppedOneDecibel()
    {
        Datasheet sheet = Measure(CommonModeTolerance, "", "B1 op 0 v=100*v(a,b)*(1 - ((v(a)+v(b))/2)**2) + 0.01*v(a)");

        Near.Equal(2 * Math.Sqrt(2 * (1 - Math.Pow(10, -1 / 20.0))), sheet["common_mode_vpp"].Value, 0.01);
    }

    [Theory]
    [InlineData("")]
    [InlineData("Vck ck 0 pulse(-1 1 13u 1u 1u 99u 200u)")]
    public void DistortionOfAPolynomialIgnoresRippleAndASlowServo(string clock)
    {
        string ripple = clock.Length > 0 ? "+0.3*v(ck)" : "";
        Datasheet sheet = Measure(Distortion, "thd_at=70 thd_input=0.2",
            $"{clock}\nB1 x 0 v=v(a,b) + 0.02*v(a,b)*v(a,b) + 0.3*v(a,b)*v(a,b)*v(a,b) {ripple}\nC1 x op 1u\nR1 op 0 160k");

        double second = 0.02 * 0.01 / 2, third = 0.3 * 0.001 / 4;
        Near.Equal(Decibels(double.Hypot(second, third) / (0.1 + 3 * third)), sheet["thd_db"].Value, 0, 0.05);
    }

    [Fact]
    public void ALinearAmplifierHasNoLargeSignalLimits()
    {
        Datasheet sheet = Measure(LargeSignal, "", BandPass(1, 1000));

        Assert.All(["thd_db", "electrode_offset_v", "common_mode_vpp"], name => Assert.Null(sheet[name]));
    }

    [Fact]
    public void CrosstalkAndGainMismatchAreTheWorstOverChannels()
    {
        Datasheet sheet = Measure(Crosstalk, "\n.amplifier input=c output=o2", """
            Vc c 0 0
            B1 op 0 v=100*v(a,b) + 0.099*v(c)
            B2 o2 0 v=99*v(c) + 0.01*v(a,b)
            """);

        Near.Equal(-60, sheet["crosstalk_db"].Value, 1e-6);
        Near.Equal(1 / 99.5, sheet["gain_mismatch"].Value, 1e-6);
    }

    [Fact]
    public void RippleIsReadAtTheClockOfTheInputSwitches()
    {
        Datasheet sheet = Measure(None, "", """
            Vslow slow 0 pulse(0 1 0 1n 1n 499.999u 1m)
            Vfast fast 0 pulse(-1 1 0 1n 1n 124.999u 250u)
            Ebuffer ck 0 fast 0 1
            Rlead a p 1k
            S1 p q ck 0 sw
            Rq q 0 1k
            .model sw sw vt=0 ron=1 roff=1g
            B1 op 0 v=v(q) + 1m*v(fast) + v(slow)
            """);

        Near.Equal(4000, sheet.ChoppingFrequency.Value, 1e-9);
        Near.Equal(4e-3 / Math.PI, sheet["ripple_v"].Value, 1e-4);
        Near.Equal(1.002, sheet["ripple_vpp"].Value, 1e-4);
    }
}
