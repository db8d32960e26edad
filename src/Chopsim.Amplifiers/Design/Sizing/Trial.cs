using Chopsim.Analyses;

namespace Chopsim.Amplifiers.Design.Sizing;

/// <summary>One simulated design.</summary>
/// <param name="Point">The variables' coordinates.</param>
/// <param name="LogPower">The logarithm of its power; infinite for a design that is unstable or cannot be simulated.</param>
/// <param name="Excesses">
/// By goal. Those that were not measured are carried over from the design that it was stepped from.
/// </param>
internal sealed record Trial(double[] Point, double LogPower, double[] Excesses)
{
    /// <summary>How much power, as a logarithm, a unit of excess is worth. No real trade-off is as steep.</summary>
    public const double Penalty = 12;

    public SteadyState? Orbit { get; init; }

    /// <summary>Why it could not be simulated.</summary>
    public Exception? Failure { get; init; }

    /// <summary>Whether every requirement that was measured is met.</summary>
    public bool Passed { get; init; }

    /// <summary>The weighted sum of the excesses above zero.</summary>
    public double Shortfall { get; init; } = double.PositiveInfinity;

    public bool Works => double.IsFinite(LogPower);

    public double Merit => LogPower + Penalty * Shortfall;
}
