using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

// BSIM4 measures everything from whichever end of the channel is lower. So the charges at the gate and the body, and the
// leakage through the oxide, each have a term in |Vds|, which no real transistor has.
internal sealed partial class Quad
{
    // A channel that charges its own gate sooner than this, s, is a closed switch: no tone builds a voltage across it.
    private const double ClosedSwitchTime = 1e-9;

    // The charges are a smooth part plus B |Vds| only about this near, V. Taking B off a slope further away, where the channel
    // has saturated, would leave a negative capacitance.
    private const double WidestKink = 0.025;

    /// <summary>Adds those of these transistors whose Vds is within a laboratory's tone of zero.</summary>
    public void Kinks(in DeviceState state, List<Kink> kinks)
    {
        ChannelState c = default;
        ReadVoltages(state.X, ref c);
        Real4 vds = c.Vds;
        MoveToKink(ref c);
        Real4 jump = fingers * (Abs(Flows.AcrossChannel(c.Charges.Gate)) + Abs(Flows.AcrossChannel(c.Charges.Body)));
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            if (vds[lane] < Swing.LaboratoryVolts)
                kinks.Add(new Kink(lanes[lane].Transistor.Element.Name, vds[lane], Peak(state.Swing!, lane), jump[lane]));
        }
    }

    private double Peak(Swing swing, int lane) => swing.Across(terminals.Drain[lane], terminals.Source[lane]);

    // Evaluates the channel with both its ends at their mean.
    private void MoveToKink(ref ChannelState c)
    {
        (c.Vgs, c.Vbs, c.Vds) = (c.Vgs - 0.5 * c.Vds, c.Vbs - 0.5 * c.Vds, Real4.Zero);
        Run([this], new Span<ChannelState>(ref c), CurrentStages);
        Run([this], new Span<ChannelState>(ref c), ChargeStages);
    }

    // Replaces the slope of each term in |Vds| by its describing function.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AverageKinks(Swing swing, ref ChannelState c)
    {
        Real4 lost = Real4.Zero;
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            if (c.Conductance.Value[lane] * fingers[lane] * ClosedSwitchTime < Math.Abs(c.Charges.Gate.Dx[lane]))
                lost.Set(lane, 1 - Swing.GainOfKink(c.Vds[lane], Math.Min(Peak(swing, lane), WidestKink)));
        }
        if (lost == Real4.Zero)
            return;
        ChannelState atKink = c;
        MoveToKink(ref atKink);
        c.Charges += Flows.KinkSlopes(atKink.Charges.Gate, atKink.Charges.Body, -lost * fingers, c.Reversed);
        if (gateLeakage is null)
            return;
        // The leakage's own slope is weakened, not that at the kink: below threshold it can have a spike nanovolts wide there.
        gateLeakage.Evaluate(c, out GateCurrents gate);
        c.Currents += Flows.KinkSlopes(
            gate.ChannelToSource + gate.ChannelToDrain + gate.ToBody, -gate.ToBody, -lost * fingers, c.Reversed);
    }
}
