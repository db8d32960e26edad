using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Chopsim.Amplifiers.Variation;

/// <summary>The share of runs that pass, with its exact (Clopper-Pearson) two-sided interval.</summary>
/// <param name="Passed">The runs that pass.</param>
/// <param name="Total">All runs, those that failed to converge too.</param>
public sealed record Yield(int Passed, int Total)
{
    /// <summary>The probability that the interval holds the true yield.</summary>
    public const double Confidence = 0.95;

    /// <summary>From 0 to 1.</summary>
    public double Fraction => (double)Passed / Total;

    /// <summary>The interval's lower end.</summary>
    public double Low => LowerEnd(Passed);

    /// <summary>The interval's upper end.</summary>
    public double High => 1 - LowerEnd(Total - Passed);

    // The yield at which so many passes, or more, have half of the excluded probability.
    private double LowerEnd(int passed) => passed == 0 ? 0
        : Bisection.FindRoot(p => SpecialFunctions.BetaRegularized(passed, Total - passed + 1, p) - (1 - Confidence) / 2, 0, 1,
            1e-10, 200);
}
