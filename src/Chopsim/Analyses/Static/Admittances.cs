using System.Numerics;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Static;

/// <summary>The matrix G + jωC.</summary>
internal readonly struct Admittances(double[] g, double[] c, double omega) : ISlotValues<ComplexEntry>
{
    public ComplexEntry this[int slot] => new(Representative(slot));

    public Complex Representative(int slot) => new(g[slot], omega * c[slot]);
}
