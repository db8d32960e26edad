namespace Chopsim.Devices.Waveforms;

/// <summary>SIN: holds its starting value until the delay. The phase is in turns and the damping in 1/s.</summary>
internal sealed class Sine(double offset, double amplitude, double frequency, double delay, double damping, double phase)
    : Waveform
{
    private const int FewestStepsInPeriod = 16;

    public override double LongestStep => 1 / (FewestStepsInPeriod * Math.Abs(frequency));

    public override double? Period => damping == 0 ? 1 / Math.Abs(frequency) : null;

    public override double At(double time)
    {
        double elapsed = Math.Max(time - delay, 0);
        double envelope = damping == 0 ? amplitude : amplitude * Math.Exp(-damping * elapsed);
        return offset + envelope * double.SinPi(2 * (frequency * elapsed + phase));
    }

    public override double NextCorner(double time) => time < delay ? delay : double.PositiveInfinity;

    public override Waveform? Settled() => damping switch
    {
        0 => new Sine(offset, amplitude, frequency, 0, 0, (phase - frequency * delay) % 1),
        > 0 => PiecewiseLinear.Constant(offset),
        _ => null,
    };
}
