using Chopsim.Amplifiers.Catalog.ClosedForms;
using static Chopsim.Amplifiers.Catalog.ClosedForms.ChopperForms;
using static Chopsim.Amplifiers.Design.Flows.CommonSteps;

namespace Chopsim.Amplifiers.Design.Flows;

/// <summary>First sizing of Pham and others' three amplifiers, by the same method.</summary>
internal static class InverterFlows
{
    private const double LeastIntegratorCurrent = 2.5e-9;

    public static void Compact(Flow flow, Targets targets)
    {
        SharedStage(flow, targets, channels: 1);
        double loopGain = flow.Ratio("chp", "cfb");
        double resistance = InverterForms.ChargeSharingResistance(flow["fchop"] / flow["csr_divide"], flow["cunit"]);
        // The resistance is fixed by the clock here, so corner and noise both fall with the capacitor.
        double quiet = Math.Sqrt(loopGain / (2 * Math.PI * resistance) / QuietCorner(targets, loopGain, 1));
        flow.Vary("cint", "F", Math.Max(quiet, loopGain / (2 * Math.PI * resistance * targets.Highpass.Most)), 0.5e-12,
            LargestCapacitor,
            "large enough for the high-pass corner, and that the charge-sharing resistors add a tenth of the noise power");
        Integrator(flow);
    }

    public static void Multichannel(Flow flow, Targets targets)
    {
        SharedStage(flow, targets, flow["channels"]);
        flow.Corner(targets, flow.Ratio("chp", "cfb"));
        Integrator(flow);
    }

    public static void Squeezed(Flow flow, Targets targets)
    {
        var (later, pairShare) = (flow.Ratio("istage2", "id1"), flow.Ratio("id2", "istage2"));
        double parasitic = 2 * flow["cgate"], firstGain = Math.Pow(10, flow["gain1_db"] / 20);
        flow.Supply(targets, "vhigh");
        double cin = flow.ClockAndInput(targets, parasitic);
        double feedback = flow.Derive("cfb", "F", $"cin over the gain of {targets.Gain:G4}",
            values => values["cin"] / targets.Gain);
        double total = cin + feedback + parasitic;
        // There is no servo: the offset is amplified until the output runs out of swing.
        flow.OffsetRange = values => values["cfb"] / values["cin"];
        // The inverters' gates divide the signal with their coupling capacitors, and the second stage adds its share.
        flow.Bias(targets, InverterForms.SqueezedStageNoise(1, flow["slope1"]), total / cin, share: 0.65);
        flow.Follower("istage2", later, "folded cascode", least: 10e-9);
        flow.Miller(targets, feedback / total, firstGain * flow["gmid2"] * pairShare * flow["istage2"]);
        flow.Direction("input capacitors", "cin");
        flow.Direction("clock", "fchop");
    }

    private static void SharedStage(Flow flow, Targets targets, double channels)
    {
        var (servoRatio, output) = (flow.Ratio("chp", "cin"), flow.Ratio("id2", "id1"));
        flow.Supply(targets);
        double cin = flow.ClockAndInput(targets, flow["cgate"]), total = flow.ServoAndFeedback(targets, servoRatio, channels);
        double current = flow.Bias(targets, StageNoise(flow["gmid1"], flow["nf1"]), total / cin);
        flow.Miller(targets, flow["cfb"] / total, flow["gmid1"] * current / channels);
        flow.Follower("id2", output, "output stage");
    }

    private static void Integrator(Flow flow)
    {
        double rest = flow["iservo"] - 2 * flow["idint"];
        flow.Vary("idint", "A", flow["id1"] / 100, LeastIntegratorCurrent, MostCurrent,
            "a hundredth of id1: the integrator's noise reaches the input only as chp/cin");
        flow.Derive("iservo", "A", "the integrator's pair, and the published current of its other branches",
            values => rest + 2 * values["idint"]);
    }
}
