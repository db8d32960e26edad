using Chopsim.Amplifiers.Catalog;

namespace Chopsim.Amplifiers.Design.Flows;

/// <summary>Which closed-form flow sizes which block-level deck.</summary>
internal static class Topologies
{
    public static Action<Flow, Targets>? Find(BuiltInAmplifier amplifier) =>
        amplifier.Process is not null ? null : amplifier.Name switch
        {
            "voltage-servo-ccia" => ServoFlows.VoltageServo,
            "current-servo-cbia" => ServoFlows.CurrentServo,
            "negative-capacitance-ccia" => NegativeCapacitanceFlow.Size,
            "compact-ccia" => InverterFlows.Compact,
            "multichannel-ccia" => InverterFlows.Multichannel,
            "squeezed-inverter-ccia" => InverterFlows.Squeezed,
            _ => null,
        };
}
