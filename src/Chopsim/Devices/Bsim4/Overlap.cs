using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>The gate's overlap and fringe charge at one end, where the lightly doped extension can deplete.</summary>
internal struct Overlap
{
    private Real4 fixedPart, extension, kappa, perKappa;

    public void Set(int lane, Transistor t, End end)
    {
        char side = Diffusion.Letter(end);
        double width = t.Size.WeffCV * t.AllFingers, depletion = Math.Max(0.02, t[$"ckappa{side}"]);
        fixedPart.Set(lane, width * (t[$"cg{side}o"] + t["cf"]));
        extension.Set(lane, width * t[$"cg{side}l"]);
        kappa.Set(lane, depletion);
        perKappa.Set(lane, 1 / depletion);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly Dual1 Charge(Real4 gateToEnd)
    {
        const double Rounding = 0.02;
        Dual1 voltage = Dual1.Variable(gateToEnd);
        if (extension == Real4.Zero)
            return fixedPart * voltage;
        Dual1 depleting = SmoothPositive(-Rounding - voltage, All(4 * Rounding));
        return fixedPart * voltage + extension * (voltage + depleting - 0.5 * kappa * (Sqrt(1 + 4 * perKappa * depleting) - 1));
    }
}
