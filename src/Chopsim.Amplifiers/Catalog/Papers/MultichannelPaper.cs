using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Diagrams;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Amplifiers.Diagrams.Part;

namespace Chopsim.Amplifiers.Catalog.Papers;

internal sealed class MultichannelPaper : Paper
{
    private const string NefNote = "The paper's own noise and one channel's current give twice its printed NEF: 6.1 and 8.7.";

    private const string SharingNote = "Each channel's noise is raised by both channels' capacitors at the summing node. "
        + "With the paper's own gm and γ that is 143 nV/√Hz before any parasitic; "
        + "as printed, its equation 5 leaves the factor out. The deck assumes a cgate of 200 fF, where compact-ccia fits 1.9 pF.";

    public override string Name => "multichannel-ccia";

    public override string Summary => "2, 4 or 8 channels share one input stage, chopped at orthogonal frequencies";

    public override string Source => CompactPaper.Authors;

    public override IReadOnlyList<PublishedFigure> Figures =>
    [
        new(FigureTable.Gain, 39.5),
        new(FigureTable.Lowpass, 1e3) { Note = CompactPaper.BandwidthNote },
        new(FigureTable.Highpass, 0.75, "highest setting") { FittedBy = "fhp" },
        new(FigureTable.Highpass, 0.16, "lowest setting", "fhp=0.16") { FittedBy = "fhp" },
        new(FigureTable.Highpass, 0.75, "printed resistor", "rint=12.3g")
        {
            Note = "The paper's 12.3 GΩ does not give its measured corners.",
            IsTheDesignAsBuilt = false,
        },
        new(FigureTable.NoiseDensity, 136e-9, "no servo", "servo=0") { Assumes = "cgate", Note = SharingNote },
        new(FigureTable.NoiseDensity, 168e-9) { Assumes = "cgate", Note = SharingNote },
        new(FigureTable.Noise, 2.67e-6, "no servo", "servo=0") { Assumes = "cgate", Note = CompactPaper.ExcessNote },
        new(FigureTable.Noise, 3.81e-6) { Assumes = "cgate", Note = CompactPaper.ExcessNote },
        new(FigureTable.Power, 1.42e-6, "both channels"),
        new(FigureTable.Nef, 3.0, "no servo", "servo=0") { Assumes = "cgate", Note = NefNote },
        new(FigureTable.Nef, 4.4) { Assumes = "cgate", Note = NefNote },
        new(FigureTable.Crosstalk, -58.3) { FittedBy = "clock_duty" },
        new(FigureTable.GainMismatch, 0.0029)
        {
            Assumes = "fchop",
            Note = "The deck's capacitors match; what is left comes from the channels' different clocks.",
        },
        new(FigureTable.ElectrodeOffset, 0.05) { Note = OffsetNote },
        new(FigureTable.CmrrWithMismatch, 82) { Assumes = "mismatch", Note = MismatchNote },
        new(FigureTable.PsrrWithMismatch, 75) { Assumes = "mismatch", Note = MismatchNote },
    ];

    public override Dictionary<FigureDefinition, double> Estimate(IReadOnlyDictionary<string, double> p, AmplifierSetup setup)
    {
        double current = 2 * p["id1"] + p["icmfb1"] + p["channels"] * (2 * p["id2"] + p["servo"] * p["iservo"]);
        return CompactPaper.EstimateChannels(p, setup, p["rint"], p["rbias"], current, p["channels"]);
    }

    public override Diagram Diagram(IReadOnlyDictionary<string, double> p)
    {
        Part chopper = new(Glyph.Chopper, Show(p["fchop"], "Hz"));
        string others = p["channels"] == 2
            ? $"channel 2, at {Show(2 * p["fchop"], "Hz")}"
            : $"channels 2 to {(int)p["channels"]}, an octave apart";
        return new(
            [
                chopper, Capacitor("Cin", p["cin"]), Node("sum"), Amplifier("shared inverters"),
                Capacitor("Cb", p["cblock"]), chopper, Amplifier("Miller stage"), Node("out"),
            ],
            [
                new("feedback", "out", "sum", Chopper, Capacitor("Cfb", p["cfb"])),
                new(others, null, "sum", Box("own input"), Chopper, Part.Capacitor("Cin, Cfb, Chp")),
            ],
            [new SidePath("DC servo", "out", "sum", Box("integrator"), Chopper, Capacitor("Chp", p["chp"])).If(p["servo"])]);
    }
}
