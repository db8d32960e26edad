using System.Numerics;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog.ClosedForms;
using Chopsim.Amplifiers.Diagrams;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Amplifiers.Diagrams.Part;
using Forms = Chopsim.Amplifiers.Catalog.ClosedForms.NegativeCapacitanceForms;

namespace Chopsim.Amplifiers.Catalog.Papers;

internal sealed class NegativeCapacitancePaper : Paper
{
    private const string MeasuredNote = "The chip is noisier than the paper's own simulation, which the deck follows.";

    private const string CodeNote = "The default codes land between the paper's two values. What is left is 0.1 % of the charge "
        + "that C1 draws, so the closed form, which omits the switches' capacitance, is only a guide.";

    public override string Name => "negative-capacitance-ccia";

    public override string Summary => "Capacitively coupled; three positive feedback loops raise input impedance past 1 GΩ";

    public override string Source => "Abdelfattah, Mirchandani, Shrivastava and Onabajo; 65 nm, measured";

    public override IReadOnlyList<PublishedFigure> Figures =>
    [
        new(FigureTable.Gain, 44),
        new(FigureTable.Lowpass, 40) { FittedBy = "flowpass" },
        new(FigureTable.Noise, 0.40e-6, "their simulation"),
        new(FigureTable.Noise, 0.54e-6, "measured") { Note = MeasuredNote },
        new(FigureTable.InputImpedance, 2.5e6, "no loops", "loop1=0 loop2=0 loop3=0 cable=0") { IsByConstruction = true },
        new(FigureTable.InputImpedance, 161.7e6, "loop 1", "loop2=0 loop3=0 cable=0") { FittedBy = "cbottom" },
        new(FigureTable.InputImpedance, 1.47e9, "all loops, their simulation") { FittedBy = "code3", Note = CodeNote },
        new(FigureTable.InputImpedance, 1.9e9, "all loops, measured") { FittedBy = "code2", Note = CodeNote },
        new(FigureTable.Power, 2.26e-6, "their simulation") { FittedBy = "ibuffer" },
        new(FigureTable.Power, 2.46e-6, "measured") { FittedBy = "ibuffer" },
        new(FigureTable.Nef, 3.12, "their simulation") { FittedBy = "ibuffer",
            Note = "The paper's own noise and power give 3.34." },
        new(FigureTable.Nef, 4.75, "measured") { FittedBy = "ibuffer", Note = MeasuredNote },
        new(FigureTable.CmrrWithMismatch, 121, "their simulation") { Assumes = "mismatch", Note = MismatchNote },
        new(FigureTable.CmrrWithMismatch, 90.9, "measured lower bound") { Assumes = "mismatch", Note = MismatchNote },
        new(FigureTable.PsrrWithMismatch, 83, "their simulation") { Assumes = "mismatch", Note = MismatchNote },
        new(FigureTable.PsrrWithMismatch, 92.3, "measured") { Assumes = "mismatch", Note = MismatchNote },
        new(FigureTable.Thd, -86.4, "their simulation") { Assumes = "vswing", Note = DistortionNote },
        new(FigureTable.Thd, -44.3, "measured") { Assumes = "vswing", Note = DistortionNote },
    ];

    public override IReadOnlyList<PaperCurve> Curves =>
    [
        new SweepCurve("Input impedance against the code of loop 2", FigureTable.InputImpedance,
            new("Code", "", IsLogarithmic: false),
            [0, 15, 30, 40, 46, 50, 53, 56, 59, 62, 66, 72, 85, 100, 120], code => $"code2={code}"),
    ];

    public override Dictionary<FigureDefinition, double> Estimate(IReadOnlyDictionary<string, double> p, AmplifierSetup setup)
    {
        double gm = p["gmid1"] * p["id1"], total = p["c1"] + p["c2"] + p["cgate"];
        double stage = ChopperForms.StageNoise(gm, p["nf1"]);
        double current = 2 * p["id1"] + p["ifold"] + 2 * p["id2"] + 2 * p["ibuffer"] * (p["loop2"] + p["loop3"])
            + p["ifilter"] * p["output_filter"];

        double corner = p["chop"] != 0 ? 0 : p["fc1"];
        // From a stiff source, the filters' and bias resistors' terms of equation 15 vanish.
        var figures = NoiseAndPower(
            f => Forms.InputNoise(ChopperForms.WithFlicker(stage, corner, f), total / p["c1"], 0, 0, 0, 0),
            current, current * p["vsupply"], setup);
        figures[FigureTable.Gain] = Decibels(Forms.Gain(OpenLoopGain(p, 0), p["c1"], p["c2"]).Magnitude);
        if (p["output_filter"] != 0)
            figures[FigureTable.Lowpass] = p["flowpass"];
        if (p["chop"] != 0)
            figures[FigureTable.InputImpedance] = InputImpedance(p, setup.ImpedanceFrequency);
        return figures;
    }

    public override Diagram Diagram(IReadOnlyDictionary<string, double> p)
    {
        Part chopper = Chopper.If(p["chop"]);
        return new(
            [
                Capacitor("Cc", p["ccouple"]), Node("pin"), chopper, Node("plate"), Capacitor("C1", p["c1"]), Node("sum"),
                Amplifier("folded cascode"), Box("high-pass"), chopper, Amplifier("class A"), Node("out"),
                Box($"{Show(p["flowpass"], "Hz")} filter").If(p["output_filter"]),
            ],
            [
                new("feedback", "out", "sum", chopper, Capacitor("C2", p["c2"])),
                new SidePath("loop 1", "out", "plate", chopper, Capacitor("Cfb", p["cpf"])).If(p["loop1"]),
            ],
            [
                new SidePath("loop 3", "out", "plate", Box($"LP {Show(p["flpf3"], "Hz")}"), chopper, Part.Capacitor("bank"))
                    .If(p["loop3"]),
                new SidePath("loop 2", "out", "pin", Box($"LP {Show(p["flpf2"], "Hz")}"), Part.Capacitor("bank")).If(p["loop2"]),
            ]);
    }

    // Equation 6, with the pole of the first stage's output resistance and the Miller capacitance.
    private static Complex OpenLoopGain(IReadOnlyDictionary<string, double> p, double f)
    {
        double first = Ratio(p["gain1_db"]), second = Ratio(p["gain2_db"]);
        return first * second / new Complex(1, 2 * Math.PI * f * first / (p["gmid1"] * p["id1"]) * p["cmiller"] * (1 + second));
    }

    /// <summary>Equation 10 for the pins and loop 2, beside the charge that the chopper draws for what lies behind it.</summary>
    private static double InputImpedance(IReadOnlyDictionary<string, double> p, double f)
    {
        Complex open = OpenLoopGain(p, f), gain = Forms.Gain(open, p["c1"], p["c2"]);
        double bank2 = p["loop2"] * Forms.Bank((p["code2p"] + p["code2m"]) / 2);
        double bank3 = p["loop3"] * Forms.Bank((p["code3p"] + p["code3m"]) / 2);
        Complex chopped = p["c1"] * (1 - gain / open) + p["cbottom"] + p["loop1"] * p["cpf"] * (1 - gain)
            + bank3 * (1 - p["tap3"] * gain * Butterworth(p["flpf3"]));
        Complex pin = Forms.InputImpedance(f, p["rb1"], (p["cablep"] + p["cablem"]) / 2 + p["cpad"], bank2,
            gain * Butterworth(p["flpf2"]));
        return 1 / (1 / (2 * pin) + 2 * p["fchop"] * chopped).Magnitude;

        Complex Butterworth(double corner) => Forms.Filter(f, 1 / (2 * Math.PI * corner), 1 / Math.Sqrt(2), Math.Sqrt(2));
    }
}
