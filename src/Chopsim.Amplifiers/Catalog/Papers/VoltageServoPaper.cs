using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog.ClosedForms;
using Chopsim.Amplifiers.Diagrams;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Amplifiers.Diagrams.Part;

namespace Chopsim.Amplifiers.Catalog.Papers;

internal sealed class VoltageServoPaper : Paper
{
    public const string Authors = "Huang and Rodriguez; 180 nm, post-layout simulation";

    public const string CornerNote = "The paper gives no resistor value. Its noise needs a corner well below 1 Hz, "
        + "so 1 Hz is read as the edge of the flat band.";

    public const string OneHertzNote = "With the corner really at 1 Hz, the servo resistors' thermal noise, "
        + "which the paper's analysis leaves out, is 0.6 to 1.1 µV by itself.";

    public override string Name => "voltage-servo-ccia";

    public override string Summary => "Capacitively coupled; an integrator cancels electrode offset through capacitors";

    public override string Source => Authors;

    public override IReadOnlyList<PublishedFigure> Figures =>
    [
        new(FigureTable.Gain, 40),
        new(FigureTable.Highpass, 1) { Assumes = "fhp", Note = CornerNote },
        new(FigureTable.Lowpass, 1e3) { FittedBy = "id1" },
        new(FigureTable.Noise, 0.66e-6) { FittedBy = "fhp" },
        new(FigureTable.Noise, 0.66e-6, "corner at 1 Hz", "fhp=1") { Note = OneHertzNote, IsTheDesignAsBuilt = false },
        new(FigureTable.FlickerCorner, 1e3, "not chopped", "chop=0") { FittedBy = "fc1" },
        new(FigureTable.SupplyCurrent, 2.1e-6) { FittedBy = "iservo" },
        new(FigureTable.Nef, 3.75) { FittedBy = "nf1" },
        new(FigureTable.InputImpedance, 10.02e6) { IsByConstruction = true },
        new(FigureTable.ElectrodeOffset, 0.1) { Note = OffsetNote },
        new(FigureTable.CmrrWithMismatch, 106) { Assumes = "mismatch", Note = MismatchNote },
    ];

    public override IReadOnlyList<PaperCurve> Curves =>
    [
        new SpectrumCurve("Noise with and without chopping", IsNoise: true, ("not chopped", "chop=0"), ("chopped", "")),
        new SweepCurve("Noise against clock frequency", FigureTable.Noise, new("Clock", "Hz", IsLogarithmic: true),
            [500, 1e3, 2e3, 5e3, 10e3, 20e3], f => $"fchop={f}"),
        new SweepCurve("Noise against input capacitance, at 40 dB", FigureTable.Noise,
            new("Input capacitance", "F", IsLogarithmic: true),
            [1e-12, 2e-12, 4e-12, 6e-12, 9e-12, 14e-12, 20e-12], c => $"cin={c} cfb={c / 100} rint=1.105t"),
    ];

    public override Dictionary<FigureDefinition, double> Estimate(IReadOnlyDictionary<string, double> p, AmplifierSetup setup)
    {
        bool chopped = p["chop"] != 0, servo = chopped && p["servo"] != 0;
        double gain = p["cin"] / p["cfb"], gm = p["gmid1"] * p["id1"];
        double total = p["cin"] + p["cfb"] + p["cgate"] + (servo ? p["chp"] : 0);
        double white = Square(total / p["cin"]) * ChopperForms.StageNoise(gm, p["nf1"]);
        double corner = ServoForms.VoltageModeCorner(p["rint"] * p["cint"], p["chp"], p["cfb"]);
        double current = 2 * p["id1"] + p["ifold"] + 2 * p["id2"] + (servo ? p["iservo"] : 0);

        var figures = NoiseAndPower(Density, current, current * p["vsupply"], setup);
        figures[FigureTable.Gain] = Decibels(gain);
        figures[FigureTable.Lowpass] = ChopperForms.Bandwidth(p["cfb"] / total, gm, p["cmiller"]);
        if (chopped)
            figures[FigureTable.InputImpedance] = ChopperForms.InputResistance(p["fchop"], p["cin"]);
        if (servo)
        {
            figures[FigureTable.Highpass] = corner;
            figures[FigureTable.ElectrodeOffset] = ServoForms.VoltageModeOffsetRange(p["vsupply"], p["chp"], p["cin"]);
        }
        return figures;

        double Density(double f)
        {
            double core = chopped
                ? ChopperForms.Chopped(white, p["fc1"], p["fchop"])
                : ChopperForms.WithFlicker(white, p["fc1"], f);
            double highpass = 1 / (1 + Square(corner / f));
            return core + (servo ? ServoForms.OutputNoise(f, IntegratorNoise(p, f), corner) / (gain * gain * highpass) : 0);
        }
    }

    /// <summary>At the integrator's input: its two resistors, and its amplifier with a noise gain of 1 + sRC.</summary>
    public static double IntegratorNoise(IReadOnlyDictionary<string, double> p, double f)
    {
        double amplifier = ChopperForms.WithFlicker(ChopperForms.StageNoise(p["gmid1"] * p["iservo"] / 4, 1), p["fcint"], f);
        return 2 * ChopperForms.ResistorNoise(p["rint"]) + amplifier * (1 + Square(2 * Math.PI * f * p["rint"] * p["cint"]));
    }

    public override Diagram Diagram(IReadOnlyDictionary<string, double> p)
    {
        Part chopper = Chopper.If(p["chop"]);
        return new(
            [
                chopper, Capacitor("Cin", p["cin"]), Node("sum"), Amplifier("folded cascode"), chopper,
                Amplifier("Miller stage"), Node("out"),
            ],
            [new("feedback", "out", "sum", chopper, Capacitor("Cf", p["cfb"]))],
            [new SidePath("DC servo", "out", "sum", Box("integrator"), Chopper, Capacitor("Chp", p["chp"]))
                .If(p["servo"] * p["chop"])]);
    }
}
