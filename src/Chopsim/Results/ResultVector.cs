using System.Numerics;

namespace Chopsim.Results;

/// <summary>A named column of real or complex values, in SI units.</summary>
public sealed class ResultVector
{
    /// <summary>A real vector.</summary>
    public ResultVector(string name, IReadOnlyList<double> real) => (Name, Real) = (name, real);

    /// <summary>A complex vector.</summary>
    public ResultVector(string name, IReadOnlyList<Complex> values)
    {
        Name = name;
        Real = values.Select(value => value.Real).ToArray();
        Imaginary = values.Select(value => value.Imaginary).ToArray();
    }

    /// <summary>The lower-case name, such as <c>v(out)</c>, <c>i(vdd)</c> or <c>time</c>.</summary>
    public string Name { get; }

    /// <summary>The values, or their real parts. A value that does not exist is not finite.</summary>
    /// <remarks>Those of a long transient are in a temporary file, and are quickest to read in order.</remarks>
    public IReadOnlyList<double> Real { get; }

    /// <summary>The imaginary parts; null for a real vector.</summary>
    public IReadOnlyList<double>? Imaginary { get; }

    /// <summary>The number of values.</summary>
    public int Count => Real.Count;

    /// <summary>One value.</summary>
    public Complex this[int index] => new(Real[index], Imaginary?[index] ?? 0);
}
