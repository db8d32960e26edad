using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Design.Calibrating;

/// <summary>
/// Calibrates as a test bench does, knowing only the output's amplitude through series resistors and whether the amplifier
/// oscillates. The inner loop comes first: while its conductance is left, the amplitude peaks past the cables' cancellation.
/// </summary>
internal sealed class AmplitudeSearch(Rig rig, double resistance)
{
    public Codes Run()
    {
        if (double.IsInfinity(Amplitude(Codes.Zero)))
        {
            throw new InputException($"Behind {Brief(resistance, "Ω")} resistors the amplifier oscillates with every code at 0, "
                + "so amplitudes cannot calibrate it. Use smaller resistors, or none.");
        }
        int last = 2 * rig.LargestCode;
        int inner = Bisection.First(last, sum => !rig.KeepsMargin(Codes.FromSums(0, sum, 0, rig.LargestCode))) - 1 ?? last;
        Codes start = Codes.FromSums(0, inner, 0, rig.LargestCode);

        // With the resistor in one lead, that side's bank has half the drive to itself, so it peaks at twice its code.
        int plus = Bisection.Peak(rig.LargestCode, code => rig.Amplitude(start with { PinPlus = code }, resistance, 0));
        int minus = Bisection.Peak(rig.LargestCode, code => rig.Amplitude(start with { PinMinus = code }, 0, resistance));
        int pins = Bisection.Peak(last, sum => Amplitude(Setting(sum, inner)));
        if (!rig.IsSafe(Setting(pins, inner)))
            pins -= Bisection.First(pins, by => rig.IsSafe(Setting(pins - by, inner))) ?? pins;

        // Past the point where the resistors lose nothing, the amplitude goes on rising while the impedance falls.
        return Bisection.First(inner + 1, count => IsUsable(Setting(pins, inner + 1 - count))) is { } steps
            ? Setting(pins, inner + 1 - steps)
            : Codes.Zero;

        Codes Setting(int pinSum, int innerSum) => Codes.FromSums(pinSum, innerSum, (plus - minus) / 2.0, rig.LargestCode);
    }

    private double Amplitude(Codes codes) => rig.Amplitude(codes, resistance, resistance);

    private bool IsUsable(Codes codes) => rig.Reading(codes, resistance) > 0 && rig.IsSafe(codes);
}
