using System.ComponentModel;
using Chopsim.Netlists.Expressions;

namespace Chopsim.Netlists;

/// <summary>One call of a random function such as <c>agauss</c>.</summary>
/// <param name="Name">
/// Its parameter or element, such as <c>xa.x1.mis_vth</c> or <c>xa.m1:delvto</c>; a second call adds <c>#2</c>.
/// </param>
/// <param name="Value">In standard deviations; for a uniform draw, from -1 to 1.</param>
/// <param name="IsGlobal">Whether it is in a top-level <c>.param</c>, which all instances share.</param>
/// <param name="Location">The line that calls the function.</param>
public sealed record RandomDraw(string Name, double Value, bool IsGlobal, SourceLocation Location)
{
    /// <summary>The standard deviation of <see cref="Value"/>: one, or less for a uniform draw.</summary>
    public double Deviation { get; internal init; } = 1;

    /// <summary>The name that seeds it, and its place in that name's sequence.</summary>
    internal (string Stream, int Place) Key { get; init; }

    /// <summary>What the name of every element that it can change starts with: the path of its subcircuit.</summary>
    internal string Reach { get; init; } = "";

    /// <summary>A standard normal number that depends only on a seed and a name, as a deck's own draws do.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static double Normal(int seed, string name) => new RandomDraws(seed, name).Normal();
}
