using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Chopsim.Numerics;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>The Jacobian of a step's stage equations: the block Wᵢⱼ Cⱼ / h + δᵢⱼ Gᵢ in each of the circuit's slots.</summary>
internal readonly struct StageJacobian(Evaluation[] stages, double length) : ISlotValues<Block>
{
    private readonly double[] g1 = stages[0].G, g2 = stages[1].G, g3 = stages[2].G;
    private readonly double[] c1 = stages[0].C, c2 = stages[1].C, c3 = stages[2].C;
    private readonly Vector256<double> first = Radau.SlopeFromFirst / length, second = Radau.SlopeFromSecond / length;
    private readonly Vector256<double> third = Radau.SlopeFromThird / length;

    public Block this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(
            first * c1[slot] + Vector256.Create(1.0, 0, 0, 0) * g1[slot],
            second * c2[slot] + Vector256.Create(0, 1.0, 0, 0) * g2[slot],
            third * c3[slot] + Vector256.Create(0, 0, 1.0, 0) * g3[slot]);
    }

    // One of the complex eigenvalues of W, which cannot cancel against a conductance.
    public Complex Representative(int slot) => g2[slot] + new Complex(2.68, 3.05) * (c2[slot] / length);
}
