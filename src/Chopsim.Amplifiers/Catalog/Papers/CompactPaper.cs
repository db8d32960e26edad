using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog.ClosedForms;
using Chopsim.Amplifiers.Diagrams;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Amplifiers.Diagrams.Part;

namespace Chopsim.Amplifiers.Catalog.Papers;

internal sealed class CompactPaper : Paper
{
    public const string Authors = "Pham, Nguyen, Nguyen and Lee; 28 nm, measured";

    public const string BandwidthNote = "The paper's own gm and Miller capacitors give several kilohertz; "
        + "nothing that it prints explains 1 kHz.";

    public const string ExcessNote = "The measured rms is above the measured density over 200 Hz, "
        + "so the chip has low-frequency noise that the paper does not account for.";

    /// <summary>Gate leakage of one switch, A, as the paper gives it.</summary>
    private const double GateCurrent = 0.25e-12;

    private const string ResistorNote = "The paper's R = 10/(f C) spans 200 to 25 GΩ, which the deck follows; "
        + "its corners need the 847 to 15.5 GΩ that it simulates.";

    public override string Name => "compact-ccia";

    public override string Summary => "Inverter input at 1 µW; offset blocking, common-mode high-pass, switched-capacitor servo";

    public override string Source => Authors;

    public override IReadOnlyList<PublishedFigure> Figures =>
    [
        new(FigureTable.Gain, 39.5),
        new(FigureTable.Lowpass, 1e3) { Note = BandwidthNote },
        new(FigureTable.Highpass, 0.1, "resistor clock 1.25 kHz", "csr_divide=8") { Note = ResistorNote },
        new(FigureTable.Highpass, 10.5, "resistor clock 10 kHz", "csr_divide=1") { Note = ResistorNote },
        new(FigureTable.NoiseDensity, 139e-9, "no servo", "servo=0") { FittedBy = "cgate" },
        new(FigureTable.NoiseDensity, 160e-9) { FittedBy = "cgate" },
        new(FigureTable.Noise, 2.15e-6, "no servo", "servo=0") { FittedBy = "cgate", Note = ExcessNote },
        new(FigureTable.Noise, 2.74e-6) { FittedBy = "cgate" },
        new(FigureTable.Power, 1e-6),
        new(FigureTable.Nef, 5.8, "no servo", "servo=0") { FittedBy = "cgate", Note = ExcessNote },
        new(FigureTable.Nef, 7.5) { FittedBy = "cgate" },
        new(FigureTable.Ripple, 112e-6)
        {
            Assumes = "vos1",
            Note = "Set by the offset, the leakage and the charge injection, none of which the paper gives.",
        },
        new(FigureTable.ElectrodeOffset, 0.05) { Note = OffsetNote },
        new(FigureTable.CommonModeTolerance, 1.5)
        {
            Assumes = "cm_range1",
            Note = "The paper's test is a spectrum; this one is 1 dB of gain lost.",
        },
        new(FigureTable.CmrrWithMismatch, 94) { Assumes = "mismatch", Note = MismatchNote },
        new(FigureTable.PsrrWithMismatch, 79) { Assumes = "mismatch", Note = MismatchNote },
        new(FigureTable.Thd, -52.6) { Assumes = "vswing", Note = DistortionNote },
    ];

    public override Dictionary<FigureDefinition, double> Estimate(IReadOnlyDictionary<string, double> p, AmplifierSetup setup)
    {
        if (p["chop"] == 0)
            return new() { [FigureTable.Gain] = Decibels(p["cin"] / p["cfb"]) };
        double resistance = InverterForms.ChargeSharingResistance(p["fchop"] / p["csr_divide"], p["cunit"]);
        double current = 2 * p["id1"] + 2 * p["id2"] + p["icmfb2"] + p["servo"] * p["iservo"];
        return EstimateChannels(p, setup, resistance, p["cm_highpass"] != 0 ? p["rhp"] : p["rbias"], current, channels: 1);
    }

    /// <summary>The closed forms for one channel, or for several that share the input stage.</summary>
    public static Dictionary<FigureDefinition,
        double> EstimateChannels(IReadOnlyDictionary<string, double> p, AmplifierSetup setup,
        double servoResistance, double biasResistance, double current, double channels)
    {
        double gm = p["gmid1"] * p["id1"], tau = servoResistance * p["cint"];
        double total = channels * (p["cin"] + p["cfb"] + p["servo"] * p["chp"]) + p["cgate"];
        double halfAmplifier = ChopperForms.StageNoise(p["gmid1"] / 2 * p["idint"], p["nf1"]) / 2;

        var figures = NoiseAndPower(Density, current, current * p["vsupply"], setup);
        figures[FigureTable.Gain] = Decibels(p["cin"] / p["cfb"]);
        figures[FigureTable.Lowpass] = ChopperForms.Bandwidth(p["cfb"] / total, gm / channels, p["cmiller"]);
        figures[FigureTable.InputImpedance] = ChopperForms.InputResistance(p["fchop"], p["cin"]);
        if (p["servo"] != 0)
        {
            figures[FigureTable.Highpass] = ServoForms.VoltageModeCorner(tau, p["chp"], p["cfb"]);
            figures[FigureTable.ElectrodeOffset] = ServoForms.VoltageModeOffsetRange(p["vsupply"], p["chp"], p["cin"]);
        }
        return figures;

        double Density(double f)
        {
            double servo = InverterForms.ServoNoise(f, 1 / (2 * Math.PI * tau),
                ChopperForms.WithFlicker(halfAmplifier, p["fcint"], f), ChopperForms.ResistorNoise(servoResistance));
            return InverterForms.InputNoise(ChopperForms.StageNoise(gm, p["nf1"]), total, p["cin"], biasResistance, GateCurrent,
                p["servo"] * servo, p["chp"], p["fchop"]);
        }
    }

    public override Diagram Diagram(IReadOnlyDictionary<string, double> p)
    {
        Part chopper = Chopper.If(p["chop"]);
        return new(
            [
                chopper, Capacitor("Cin", p["cin"]), Node("sum"), Box("CM filter").If(p["cm_highpass"] * p["chop"]),
                Amplifier("inverters"), Capacitor("Cb", p["cblock"]).If(p["offset_blocking"] * p["chop"]), chopper,
                Amplifier("Miller stage"), Node("out"),
            ],
            [new("feedback", "out", "sum", chopper, Capacitor("Cfb", p["cfb"]))],
            [
                new SidePath("DC servo", "out", "sum", Box("switched R"), Box("integrator"), Chopper, Capacitor("Chp", p["chp"]))
                    .If(p["servo"] * p["chop"]),
            ]);
    }
}
