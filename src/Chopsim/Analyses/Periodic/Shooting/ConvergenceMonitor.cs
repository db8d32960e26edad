namespace Chopsim.Analyses.Periodic.Shooting;

internal enum Convergence
{
    NotYet,

    /// <summary>The update is within <see cref="OrbitUpdate.ToleranceVolts"/>.</summary>
    Converged,

    /// <summary>Rounding, magnified by a very slow mode, has set a floor under the update, low enough to accept.</summary>
    Stalled,
}

/// <summary>
/// Decides when the shooting method has converged, and when it gives up. Convergence is judged by the Newton update, since
/// a mode that hardly decays leaves hardly any mismatch between the period's start and its end.
/// </summary>
internal sealed class ConvergenceMonitor(Attempt attempt)
{
    /// <summary>About a thermal voltage: a smaller change leaves every device much as it was.</summary>
    public const double NearVolts = 0.03;

    // An update that has failed to halve so many times in a row has stalled, and is accepted below this size.
    private const int StalledIterations = 3;
    private const double LargestStalledVolts = 1e-3;

    // A search whose full steps keep shrinking gets this many times the iterations.
    private const int ExtensionWhenClosingIn = 3;

    private (double Smallest, int Since) mismatches = (double.PositiveInfinity, 0), updates = (double.PositiveInfinity, 0);
    private bool isClosingIn;

    /// <summary>Counts from one.</summary>
    public int Iteration { get; private set; }

    /// <summary>The size of the previous iteration's update; infinite if there was none, or it was taken back.</summary>
    public double LastUpdateVolts { get; private set; } = double.PositiveInfinity;

    /// <summary>False once the iterations are spent, or period after period has ended far from its start.</summary>
    public bool BeginIteration() =>
        ++Iteration <= (isClosingIn ? ExtensionWhenClosingIn : 1) * attempt.MostPasses && mismatches.Since < attempt.Patience;

    /// <summary>Takes how far a period ended from its start, V.</summary>
    public void RecordMismatch(double volts) => mismatches = volts < Math.Max(mismatches.Smallest / 2, NearVolts)
        ? (Math.Min(mismatches.Smallest, volts), 0)
        : (mismatches.Smallest, mismatches.Since + 1);

    public void RecordUpdate(OrbitUpdate update, bool isDamped) =>
        (LastUpdateVolts, isClosingIn) = (update.Volts, !isDamped && update.Volts < LastUpdateVolts);

    public void RecordRejection() => (LastUpdateVolts, isClosingIn) = (double.PositiveInfinity, false);

    /// <summary>Takes the update of a full Newton step.</summary>
    public Convergence Judge(OrbitUpdate update)
    {
        updates = (Math.Min(updates.Smallest, update.Volts), update.Volts < updates.Smallest / 2 ? 0 : updates.Since + 1);
        return update.IsWithinTolerance ? Convergence.Converged
            : updates.Since >= StalledIterations && update.Volts < LargestStalledVolts ? Convergence.Stalled
            : Convergence.NotYet;
    }

    /// <summary>A linear circuit is solved by its first step, and its second only follows a change of grid.</summary>
    public bool IsTooSlowToBeLinear(OrbitUpdate update) =>
        Iteration > 2 && update.Volts > LastUpdateVolts / 2 && update.Volts > NearVolts;
}
