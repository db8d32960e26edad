using Chopsim.Amplifiers.Catalog.ClosedForms;
using static Chopsim.Amplifiers.Catalog.ClosedForms.ChopperForms;
using static Chopsim.Amplifiers.Design.Flows.CommonSteps;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Design.Flows;

/// <summary>
/// First sizing of Abdelfattah and others' amplifier. Its loops are switched on only where the impedance needs them.
/// </summary>
internal static class NegativeCapacitanceFlow
{
    /// <summary>The share of a capacitance that its loop cancels. All of it would be the edge of stability.</summary>
    private const double Cancelled = 0.95;

    private const double LargestCode = 511;

    public static void Size(Flow flow, Targets targets)
    {
        double output = flow.Ratio("id2", "id1"), gain = targets.Gain;
        double pin = (flow["cablep"] + flow["cablem"]) / 2 + flow["cpad"];
        flow.Supply(targets);
        flow.OffsetRange = _ => 1;
        double clock = flow.Clock(targets, flow["cbottom"] * (1 - Cancelled) * 4);
        double least = gain * SmallestCapacitor;
        double c1 = flow.Vary("c1", "F", Math.Max(40 * flow["cgate"], 2 * least), least, Math.Max(LargestCapacitor, 2 * least),
            $"large enough that the summing node's {Brief(flow["cgate"], "F", 3)} adds little noise; loop 1 returns its charge");
        double c2 = flow.Derive("c2", "F", $"c1 over the gain of {gain:G4}, less what the open-loop gain takes",
            values => Feedback(values["c1"], values["cgate"], gain, values["gain1_db"] + values["gain2_db"]));
        double total = c1 + c2 + flow["cgate"];
        double current = flow.Bias(targets, StageNoise(flow["gmid1"], flow["nf1"]), total / c1, share: 0.9);
        flow.Vary("flowpass", "Hz", targets.Lowpass, targets.Lowpass / 2, 2 * targets.Lowpass,
            "the output filter sets the bandwidth");
        double inner = Math.Max(3 * targets.Lowpass, 1000);
        flow.Vary("cmiller", "F", Bandwidth(c2 / total, flow["gmid1"] * current, inner), 0.2e-12, LargestCapacitor,
            $"keeps the core's bandwidth at {Brief(inner, "Hz", 3)}, above the filter's and fast enough for the loops");
        flow.Follower("id2", output, "output stage");
        flow.Direction("input capacitors", "c1");
        flow.Direction("clock", "fchop");

        bool cable = 2 / (2 * Math.PI * targets.ImpedanceFrequency * pin) < 1.5 * targets.Impedance;
        flow.Set("loop2", "", cable ? 1 : 0,
            $"the pins' {Brief(pin, "F", 3)} {(cable ? "must be cancelled" : "leave enough impedance")}");
        foreach (string side in flow["loop2"] != 0 ? "pm".Select(letter => $"{letter}") : [])
        {
            flow.Set($"code2{side}", "",
                Code(Cancelled * NegativeCapacitanceForms.CancellingBank(flow[$"cable{side}"] + flow["cpad"], gain)),
                $"cancels {100 * Cancelled:F0} % of that pin's capacitance; calibrate goes closer");
        }
        bool plate = InputResistance(clock, Switched(name => flow[name])) < 1.5 * targets.Impedance;
        flow.Set("loop3", "", plate ? 1 : 0,
            $"the charge that loop 1 leaves {(plate ? "must be cancelled" : "allows the impedance")}");
        if (flow["loop3"] != 0)
        {
            flow.Derive("tap3", "", $"makes the bank cancel {100 * Cancelled:F0} % of that charge at its present code", values =>
                Math.Min(1, (1
                    + Cancelled * Switched(name => values[name]) / NegativeCapacitanceForms.Bank(values["code3"])) / gain));
        }

        // Loop 1 returns c2·(gain - 1), where c1 draws c2·gain; each chopper adds its own parasitic.
        static double Switched(Func<string, double> value) => value("cbottom") + value("c2");
    }

    private static double Code(double capacitance) => Math.Clamp(Math.Floor(
        (capacitance - NegativeCapacitanceForms.Bank(0)) / (NegativeCapacitanceForms.Bank(1) - NegativeCapacitanceForms.Bank(
            0))), 0, LargestCode);
}
