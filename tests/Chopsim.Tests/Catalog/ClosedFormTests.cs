using Chopsim.Amplifiers.Catalog.ClosedForms;

namespace Chopsim.Tests.Catalog;

/// <summary>Expected values are the papers' own worked numbers, or limits that the equations must reach.</summary>
public class ClosedFormTests
{
    [Fact]
    public void EfficiencyFactorsAreThePrintedOnes()
    {
        Near.Equal(3.75, ChopperForms.Nef(0.66e-6, 2.1e-6, 99), 0.02);
        Near.Equal(6.42, ChopperForms.Nef(0.59e-6, 7.7e-6, 99), 0.02);
        Near.Equal(4.75, ChopperForms.Nef(0.54e-6, 2.46e-6 / 1.2, 39.5), 0.02);
        Near.Equal(0.56, ChopperForms.Pef(0.9e-6, 0.47e-6, 1e3), 0.02);
    }

    [Fact]
    public void ChoppedNoiseIsTheSumOverHarmonics()
    {
        double summed = ChopperForms.Folded(f => ChopperForms.WithFlicker(1, 5e3, f), 1, 5e3, 99_999);
        Near.Equal(summed, ChopperForms.Chopped(1, 5e3, 5e3), 1e-5);
        Near.Equal(1 + 17 / (2 * Math.PI * Math.PI), summed, 0.005);
    }

    [Fact]
    public void RmsIntegratesWhiteAndFlickerNoise() =>
        Near.Equal(Math.Sqrt(99 + 1e3 * Math.Log(100)), ChopperForms.Rms(f => ChopperForms.WithFlicker(1, 1e3, f), 1, 100),
            1e-7);

    [Fact]
    public void ServoResponseHasItsThreeRegions()
    {
        Near.Equal(1e-3, ServoForms.Response(0, 100, 1e6, 1000, 1e-5), 1e-4);
        Near.Equal(100 / Math.Sqrt(2), ServoForms.Response(1, 100, 1e6, 1000, 1e-5).Magnitude, 1e-4);
        Near.Equal(100, ServoForms.Response(1e3, 100, 1e6, 1000, 1e-5).Magnitude, 2e-3);
        Near.Equal(-1, ServoForms.NoiseTransfer(100, 1000), 1e-4);
        Near.Equal(0.5, ServoForms.OutputNoise(3, 1, 3), 1e-12);
    }

    [Fact]
    public void ServoDesignsMeetTheirPrintedValues()
    {
        Near.Equal(0.1, ServoForms.VoltageModeOffsetRange(1.8, 500e-15, 9e-12), 1e-9);
        Near.Equal(0.05, ServoForms.CurrentModeOffsetRange(2e-6, 25e3), 1e-9);
        Near.Equal(100, ServoForms.BalancingGain(0, 0.4, 25e3, 6.25e6, 20e-12), 1e-9);
        Near.Equal(10.3, ServoForms.VoltageModeCorner(15.5e9 * 5e-12, 200e-15, 40e-15), 0.01);
        Near.Equal(0.4 * 0.6 * 6.25e6 / 60e3 / (2 * Math.PI), ServoForms.CurrentModeCorner(1, 10e-6, 6.25e6, 0.4), 1e-9);
        Near.Equal(35.07e3, ServoForms.MatchingResistance(2.5e-6, 21), 1e-3);
        Near.Equal(54, ServoForms.SystemCmrrDb(1e6, 1e9, 60), 1e-3);
    }

    [Fact]
    public void TwoPapersAgreeOnTheFoldedCascode()
    {
        static (double, double) Transistor(double gm) => (gm, ServoForms.StrongInversionNoise(gm));
        double noise = NegativeCapacitanceForms.StageNoise(13.33e-6, 13.82e-6 + 2.75e-6);
        Near.Equal(3.71e-15, noise, 0.005);
        Near.Equal(noise, ServoForms.FoldedCascodeNoise(Transistor(13.33e-6), Transistor(13.82e-6), Transistor(2.75e-6)), 1e-12);
        Near.Equal(0.38e-6, ChopperForms.Rms(_ => noise, 0.5, 40), 0.01);
    }

    [Fact]
    public void BankCancelsWhereTheLoopGainReachesOne()
    {
        double gain = NegativeCapacitanceForms.Gain(Math.Pow(10, (59.9 + 13.3) / 20), 50e-12, 300e-15).Real;
        double bank = NegativeCapacitanceForms.CancellingBank(150e-12, gain);
        Near.Equal(160.8, gain, 1e-3);
        Near.Equal(0.939e-12, bank, 1e-3);
        Near.Equal(1.6e9, NegativeCapacitanceForms.InputImpedance(10, 1.6e9, 150e-12, bank, gain), 1e-9);
        Near.Equal(1, NegativeCapacitanceForms.LoopGain(1e4, 1.6e9, 150e-12, bank, gain), 1e-4);
        Near.Equal(1.02, NegativeCapacitanceForms.LoopGain(1e4, 1.6e9, 150e-12, 0.96e-12, gain).Magnitude, 0.005);
        Near.Equal(5.21e-12, NegativeCapacitanceForms.Bank(511), 1e-9);
        Near.Equal(2.5e6, ChopperForms.InputResistance(4e3, 50e-12), 1e-9);
    }

    [Fact]
    public void MeasuredImpedanceUndoesTheDivider() =>
        Near.Equal(1.9e9, NegativeCapacitanceForms.MeasuredImpedance(400e6, 1e-3, 0.16 * 1.9 / 2.3, 160), 1e-9);

    [Fact]
    public void InverterStagesMeetTheirPrintedValues()
    {
        Near.Equal(51.9, 20 * Math.Log10(InverterForms.InverterGain(10.4e-6 * 52.1e6, 11.2e-6 * 28.3e6)), 0, 0.2);
        Near.Equal(200e9, InverterForms.ChargeSharingResistance(1.25e3, 40e-15), 1e-9);
        Near.Equal(79.6, InverterForms.CommonModeCorner(500e6, 4e-12), 1e-3);
        Near.Equal(28e-9, Math.Sqrt(InverterForms.SqueezedStageNoise(0.8e-6, 1.5)), 0.02);
        Near.Equal(89e-9, Density(0), 0.01);
        Near.Equal(125e-9, Density(1.9e-12), 0.01);

        static double Density(double parasitic) => Math.Sqrt(InverterForms.InputNoise(
            ChopperForms.StageNoise(21.6e-6, 4), 4.24e-12 + parasitic, 4e-12, 500e6, 0.25e-12, 0, 200e-15, 10e3));
    }
}
