namespace Chopsim.Devices.Waveforms;

/// <summary>EXP: an exponential rise towards the pulsed value, and a later exponential return.</summary>
internal sealed class Exponential(
    double initial, double pulsed, double riseStart, double riseTau, double fallStart, double fallTau)
    : Waveform
{
    public override double At(double time) =>
        time <= riseStart ? initial
            : initial + (pulsed - initial) * (Step(time - riseStart, riseTau) - Step(time - fallStart, fallTau));

    public override double NextCorner(double time) =>
        time < riseStart ? riseStart : time < fallStart ? fallStart : double.PositiveInfinity;

    public override Waveform Settled() => PiecewiseLinear.Constant(initial);

    private static double Step(double elapsed, double tau) => elapsed > 0 ? 1 - Math.Exp(-elapsed / tau) : 0;
}
