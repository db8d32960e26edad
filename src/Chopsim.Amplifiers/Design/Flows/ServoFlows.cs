using Chopsim.Amplifiers.Catalog.ClosedForms;
using static Chopsim.Amplifiers.Catalog.ClosedForms.ChopperForms;
using static Chopsim.Amplifiers.Design.Flows.CommonSteps;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Design.Flows;

/// <summary>First sizing of Huang and Rodriguez's two amplifiers, in their order.</summary>
internal static class ServoFlows
{
    private const double LeastServoCurrent = 30e-9;

    public static void VoltageServo(Flow flow, Targets targets)
    {
        var (servoRatio, output, integrator) = (flow.Ratio("chp", "cin"), flow.Ratio("id2", "id1"), flow.Ratio("iservo", "id1"));
        flow.Supply(targets);
        double cin = flow.ClockAndInput(targets, flow["cgate"]), total = flow.ServoAndFeedback(targets, servoRatio);
        double current = flow.Bias(targets, StageNoise(flow["gmid1"], flow["nf1"]), total / cin);
        flow.Miller(targets, flow["cfb"] / total, flow["gmid1"] * current);
        flow.Corner(targets, flow.Ratio("chp", "cfb"));
        flow.Follower("id2", output, "output stage");
        flow.Follower("iservo", integrator, "servo integrator", LeastServoCurrent);
    }

    public static void CurrentServo(Flow flow, Targets targets)
    {
        // The pair and R1 are equally noisy, and the servo, whose noise is a current, takes the larger part of the rest.
        const double PairShare = 0.3;
        var (perAmpere, integrator) = (flow.Ratio("gm2", "idsl"), flow.Ratio("iservo", "id1"));
        double offset = targets.ElectrodeOffset ?? ServoForms.CurrentModeOffsetRange(flow["idsl"], flow["r1"]);
        flow.Supply(targets);
        flow.Clock(targets, flow["cgate"]);
        double current = flow.Bias(targets, StageNoise(flow["gmid1"], flow["nf1"]), 1, PairShare);
        double r1 = flow.Vary("r1", "Ω", ServoForms.MatchingResistance(current, flow["gmid1"]), 500, 5e6,
            "as noisy as the input pair");
        double r2 = flow.Vary("r2", "Ω", targets.Gain * r1 / flow["k1"], 10e3, 200e6,
            $"gives the gain of {targets.Gain:G4}, k1·r2/r1");
        flow.Vary("c1", "F", 1 / (2 * Math.PI * r2 * targets.Lowpass), 0.2e-12, LargestCapacitor,
            $"sets the bandwidth, 1/(2π·r2·c1), to {Brief(targets.Lowpass, "Hz", 3)}");

        string reason = $"supplies the current that {Brief(offset, "V")} of electrode offset draws through r1";
        if (targets.ElectrodeOffset is null)
            flow.Derive("idsl", "A", $"{reason}, as published", values => offset / values["r1"]);
        else
            flow.Vary("idsl", "A", offset / r1, LeastCurrent, 10 * MostCurrent, reason);
        flow.OffsetRange = values =>
            ServoForms.CurrentModeOffsetRange(values["idsl"], values["r1"]) + Headroom(values["vswing"], targets);
        double gm2 =
            flow.Derive("gm2", "S", "the published ratio to idsl: more brings up the integrator's noise, less gains little",
            values => perAmpere * values["idsl"]);
        flow.Corner(targets, flow["k1"] * gm2 * r2);
        flow.Follower("iservo", integrator, "servo integrator", LeastServoCurrent);
        flow.Direction("clock", "fchop");
    }
}
