using System.Numerics;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Static;

/// <summary>The matrix G + sC.</summary>
internal readonly struct Admittances(double[] g, double[] c, Complex s) : ISlotValues<ComplexEntry>
{
    /// <summary>At s = jω.</summary>
    public Admittances(double[] g, double[] c, double omega) : this(g, c, new Complex(0, omega)) { }

    public ComplexEntry this[int slot] => new(Representative(slot));

    public Complex Representative(int slot) => new(g[slot] + s.Real * c[slot], s.Imaginary * c[slot]);
}
