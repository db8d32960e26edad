using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog.ClosedForms;
using Chopsim.Amplifiers.Diagrams;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Amplifiers.Diagrams.Part;

namespace Chopsim.Amplifiers.Catalog.Papers;

internal sealed class CurrentServoPaper : Paper
{
    // The paper prints topology II's noise, and the steps of 36 % and 49 % that lead down to it.
    private const double TopologyTwo = 0.59e-6, TopologyOne = TopologyTwo / (1 - 0.49), Unchopped = TopologyOne / (1 - 0.36);

    public override string Name => "current-servo-cbia";

    public override string Summary => "Current-balancing; a transconductor cancels electrode offset, chopped before or after";

    public override string Source => VoltageServoPaper.Authors;

    public override IReadOnlyList<PublishedFigure> Figures =>
    [
        new(FigureTable.Gain, 40),
        new(FigureTable.Highpass, 1) { Assumes = "fhp", Note = VoltageServoPaper.CornerNote },
        new(FigureTable.Lowpass, 1e3) { Note = "The paper's own R2 and C1 put this pole at 1.27 kHz." },
        new(FigureTable.Noise, TopologyTwo, "topology II") { FittedBy = "fhp" },
        new(FigureTable.Noise, TopologyOne, "topology I", "topology=1") { FittedBy = "fc2" },
        new(FigureTable.Noise, Unchopped, "not chopped", "topology=0") { FittedBy = "fc1" },
        new(FigureTable.Noise, TopologyTwo, "corner at 1 Hz", "fhp=1")
        {
            Note = VoltageServoPaper.OneHertzNote,
            IsTheDesignAsBuilt = false,
        },
        new(FigureTable.SupplyCurrent, 7.7e-6),
        new(FigureTable.Nef, 6.42) { FittedBy = "fhp" },
        new(FigureTable.InputImpedance, 64.34e6) { FittedBy = "cgate" },
        new(FigureTable.ElectrodeOffset, 0.05) { Note = OffsetNote },
        new(FigureTable.CmrrWithMismatch, 120) { Assumes = "mismatch", Note = MismatchNote },
    ];

    public override IReadOnlyList<PaperCurve> Curves =>
    [
        new SpectrumCurve("Noise of the three servo variants", IsNoise: true,
            ("not chopped", "topology=0"), ("topology I", "topology=1"), ("topology II", "")),
        new SweepCurve("Noise against the servo's transconductance", FigureTable.Noise, new("Gm2", "S", IsLogarithmic: true),
            [1e-6, 2e-6, 5e-6, 10e-6, 20e-6, 50e-6, 100e-6], gm => $"gm2={gm} rint=7.958t"),
    ];

    public override Dictionary<FigureDefinition, double> Estimate(IReadOnlyDictionary<string, double> p, AmplifierSetup setup)
    {
        bool chopped = p["topology"] > 0, servo = p["servo"] != 0;
        double tau = p["rint"] * p["cint"], pair = ChopperForms.StageNoise(p["gmid1"] * p["id1"], p["nf1"]);
        double gm2White = ChopperForms.StageNoise(p["gm2"], p["nf2"]);
        double current = 2 * p["id1"] * (1 + p["k1"]) + (servo ? 2 * p["idsl"] + p["iservo"] : 0);

        var figures = NoiseAndPower(Density, current, current * p["vsupply"], setup);
        figures[FigureTable.Gain] = Decibels(ServoForms.BalancingGain(0, p["k1"], p["r1"], p["r2"], p["c1"]).Magnitude);
        figures[FigureTable.Lowpass] = 1 / (2 * Math.PI * p["r2"] * p["c1"]);
        if (chopped)
            figures[FigureTable.InputImpedance] = ChopperForms.InputResistance(p["fchop"], p["cgate"]);
        if (servo)
        {
            figures[FigureTable.Highpass] = ServoForms.CurrentModeCorner(tau, p["gm2"], p["r2"], p["k1"]);
            figures[FigureTable.ElectrodeOffset] = ServoForms.CurrentModeOffsetRange(p["idsl"], p["r1"]);
        }
        return figures;

        double Density(double f)
        {
            double transistors = chopped
                ? ChopperForms.Chopped(pair, p["fc1"], p["fchop"])
                : ChopperForms.WithFlicker(pair, p["fc1"], f);
            double integrator = VoltageServoPaper.IntegratorNoise(p, f);
            double loop = p["topology"] == 2
                ? ServoForms.TopologyTwoNoise(f, tau, integrator, gm2White, p["fc2"], p["fchop"])
                : ServoForms.TopologyOneNoise(f, tau, integrator, gm2White, p["fc2"]);
            return ServoForms.BalancingNoise(transistors, p["r1"], p["r2"])
                + (servo ? ServoForms.CurrentModeInputNoise(f, tau, loop, 1 / p["r1"], p["gm2"]) : 0);
        }
    }

    public override Diagram Diagram(IReadOnlyDictionary<string, double> p)
    {
        Part chopper = Chopper.If(p["topology"]), gm2 = Amplifier($"Gm2 {Show(p["gm2"], "S")}");
        Part[] servo = p["topology"] == 2 ? [Box("integrator"), chopper, gm2] : [Box("integrator"), gm2, chopper];
        return new(
            [
                chopper, Amplifier("followers"), Box($"R1 {Show(p["r1"], "Ω")}"), Node("sum"), Amplifier("mirror"), chopper,
                Box("R2 ∥ C1"), Node("out"),
            ],
            [],
            [new SidePath("DC servo", "out", "sum", servo).If(p["servo"])]);
    }
}
