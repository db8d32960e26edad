using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog.ClosedForms;
using Chopsim.Amplifiers.Diagrams;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Amplifiers.Diagrams.Part;

namespace Chopsim.Amplifiers.Catalog.Papers;

internal sealed class SqueezedInverterPaper : Paper
{
    private const string Bias = "negative_bias_v";

    private const string NoiseNote = "The published 28 nV/√Hz is the first stage alone. The folded cascode, at the gm that the "
        + "published bandwidths require, adds a quarter of the noise power, and the gates' capacitance raises both.";

    private static readonly (string, string, Func<Datasheet, double?>) BiasReader =
        ("Negative bias", "V", sheet => sheet.SteadyState.Harmonic("v(vneg)", 0).Real);

    public override string Name => "squeezed-inverter-ccia";

    public override string Summary => "Input stage on 0.2 V, with a negative bias generator; three bandwidths";

    public override string Source => "Pham, Kieu and Hoang; 180 nm, simulated";

    public override IReadOnlyList<PublishedFigure> Figures =>
    [
        new(FigureTable.Gain, 40),
        new(FigureTable.Lowpass, 200, "30 pF", "bandwidth=200") { FittedBy = "id2" },
        new(FigureTable.Lowpass, 1e3, "6.2 pF") { FittedBy = "id2" },
        new(FigureTable.Lowpass, 10e3, "0.62 pF", "bandwidth=10k") { FittedBy = "id2" },
        new(FigureTable.Noise, 0.4e-6, "200 Hz", "bandwidth=200") { Note = NoiseNote },
        new(FigureTable.Noise, 0.9e-6, "1 kHz") { Note = NoiseNote },
        new(FigureTable.Noise, 2.8e-6, "10 kHz; simulated to 9 kHz", "bandwidth=10k") { Note = NoiseNote },
        new(FigureTable.NoiseDensity, 28e-9) { Note = NoiseNote },
        new(FigureTable.FlickerCorner, 4) { Note = "The paper does not say what its remaining flicker noise comes from." },
        new(FigureTable.Power, 0.47e-6),
        new(FigureTable.Nef, 1.49) { Note = NoiseNote },
        new(FigureTable.Pef, 0.56) { Note = NoiseNote },
        new(FigureTable.CmrrWithMismatch, 117.7) { Assumes = "mismatch", Note = MismatchNote },
        new(FigureTable.PsrrWithMismatch, 87.6) { Assumes = "mismatch", Note = MismatchNote },
        new(Bias, -0.15, "auxiliary path") { Reader = BiasReader, FittedBy = "vsg1" },
        new(Bias, -0.1, "level shifter on the output", "aux_path=0") { Reader = BiasReader, FittedBy = "cshifter" },
        new(Bias, -0.21, "level shifter on the replica", "aux_path=0 shifter_on_vg=1")
        {
            Reader = BiasReader,
            Note = "The loop holds the replica's mean current, which with equal phases allows a shift of n·kT/q·ln 2 at most.",
        },
    ];

    public override IReadOnlyList<PaperCurve> Curves =>
    [
        new SpectrumCurve("Gain at the three bandwidths", IsNoise: false,
            ("30 pF", "bandwidth=200"), ("6.2 pF", ""), ("0.62 pF", "bandwidth=10k")),
    ];

    public override Dictionary<FigureDefinition, double> Estimate(IReadOnlyDictionary<string, double> p, AmplifierSetup setup)
    {
        double gain1 = Ratio(p["gain1_db"]), gm2 = p["gmid2"] * p["id2"], total = p["cin"] + p["cfb"] + 2 * p["cgate"];
        double white = InverterForms.SqueezedInputNoise(
            InverterForms.SqueezedStageNoise(p["id1"], p["slope1"]), ChopperForms.StageNoise(gm2, p["nf2"]), gain1,
            total / p["cin"]);
        double low = (2 + p["bias_generator"] / 10) * p["id1"];
        double high = p["istage2"] + p["istage3"] + p["icmfb1"] + p["bias_generator"] * p["ibias"];

        var figures = NoiseAndPower(
            f => p["chop"] != 0 ? white : ChopperForms.WithFlicker(white, p["fc1"], f),
            low + high, low * p["vlow"] + high * p["vhigh"], setup);
        figures[FigureTable.Gain] = Decibels(p["cin"] / p["cfb"]);
        figures[FigureTable.Lowpass] = ChopperForms.Bandwidth(p["cfb"] / total, gain1 * gm2, p["cmiller"]);
        if (p["chop"] != 0)
            figures[FigureTable.InputImpedance] = ChopperForms.InputResistance(p["fchop"], p["cin"]);
        return figures;
    }

    public override Diagram Diagram(IReadOnlyDictionary<string, double> p)
    {
        Part chopper = Chopper.If(p["chop"]), inverters = Box($"on {Show(p["vlow"], "V")}");
        Part pump = Box(p["aux_path"] != 0 ? "two pumps" : "one pump");
        return new(
            [
                chopper, Capacitor("Cin", p["cin"]), Node("sum"), inverters, Amplifier("folded cascode"), chopper,
                Amplifier($"Miller {Show(p["cmiller"], "F")}"), Node("out"),
            ],
            [new("feedback", "out", "sum", chopper, Capacitor("Cfb", p["cfb"]))],
            [new SidePath("negative bias", null, inverters.Label, Box("replica"), pump, Box("filter")).If(p["bias_generator"])]);
    }
}
