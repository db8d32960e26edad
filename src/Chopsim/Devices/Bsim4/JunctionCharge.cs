using System.Runtime.CompilerServices;
using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.DualMath;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>The depletion charge between the body and one diffusion, wall by wall.</summary>
internal struct JunctionCharge
{
    private Wall bottom, sidewall, gateEdge;
    private Real4 atZero, growth, negativePart;

    public void Set(int lane, Transistor t, End end)
    {
        Diffusion shape = Diffusion.Of(t, end);
        Totals total = default;
        bottom.Set(lane, t, "", end, shape.Area, ref total);
        sidewall.Set(lane, t, "sw", end, shape.Perimeter, ref total);
        gateEdge.Set(lane, t, "swg", end, shape.GateEdge, ref total);
        atZero.Set(lane, total.Capacitance);
        growth.Set(lane, total.Growth);
        negativePart.Set(lane, total.Negative);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly Dual1 Charge(Real4 bodyToEnd)
    {
        // Under forward bias the capacitance follows its tangent at zero. So it does, to 1e-8, for a tenth of a millivolt
        // the other way, which spares the powers where a source is tied to its body.
        Dual1 bias = Dual1.Variable(bodyToEnd);
        Dual1 forward = bias * (atZero - (negativePart & (bodyToEnd < 0)) + 0.5 * growth * bias);
        Real4 isReverse = bodyToEnd < -1e-4;
        if (!Any(isReverse))
            return forward;
        Dual1 reverse = Dual1.Variable(Min(bodyToEnd, 0));
        // All the logarithms come before the exponentials, so that the processor can overlap the walls.
        Dual1 below = bottom.Widening(reverse), beside = sidewall.Widening(reverse), underGate = gateEdge.Widening(reverse);
        return Dual1.Select(isReverse, bottom.Charge(below) + sidewall.Charge(beside) + gateEdge.Charge(underGate), forward);
    }

    /// <summary>A wall of negative extent counts only under forward bias.</summary>
    private record struct Totals(double Capacitance, double Growth, double Negative);

    private struct Wall
    {
        private Real4 scale, perPotential, exponent;

        public void Set(int lane, Transistor t, string wall, End end, double extent, ref Totals total)
        {
            string suffix = wall + Diffusion.Letter(end);
            double warmer = t.Kelvin - t.NominalKelvin, grading = Math.Min(0.99, t[$"mj{suffix}"]);
            double capacitance = extent * t.Element.Multiplicity * t[$"cj{suffix}"] * Math.Max(0, 1 + t[$"tcj{wall}"] * warmer);
            double potential = Math.Max(0.01, Math.Max(0.1, t[$"pb{suffix}"]) - t[$"tpb{wall}"] * warmer);
            scale.Set(lane, Math.Max(0, capacitance) * potential / (1 - grading));
            perPotential.Set(lane, 1 / potential);
            exponent.Set(lane, 1 - grading);
            total.Capacitance += capacitance;
            total.Growth += capacitance * grading / potential;
            total.Negative += Math.Min(0, capacitance);
        }

        /// <summary>The logarithm of (1 - V / PB)^(1 - MJ).</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Dual1 Widening(Dual1 bias) => exponent * Log(1 - perPotential * bias);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Dual1 Charge(Dual1 widening) => scale * (1 - Exp(widening));
    }
}
