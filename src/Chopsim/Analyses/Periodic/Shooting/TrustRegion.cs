namespace Chopsim.Analyses.Periodic.Shooting;

/// <summary>How far a Newton step may move the circuit's lasting state, V. A linear circuit needs no bound.</summary>
internal sealed class TrustRegion(bool isLinear)
{
    public const double SmallestRadius = 1e-4;

    private const double FirstRadius = 0.5, LargestRadius = 2;

    // The linear model's grades, by the contraction that its step achieved.
    private const double Excellent = 0.1, Good = 0.4, Poor = 1;

    public double Radius { get; private set; } = isLinear ? double.PositiveInfinity : FirstRadius;

    public bool IsUnbounded => double.IsPositiveInfinity(Radius);

    /// <summary>The limit on any one voltage, which within the period may move further than the lasting state does.</summary>
    public double LargestChange => 2 * Math.Max(Radius, FirstRadius);

    public void Bound() => Radius = FirstRadius;

    public void ShrinkTo(double volts) => Radius = volts;

    public void Adapt(NewtonStep step, double contraction, bool madeWorse)
    {
        if (contraction < Good)
        {
            double wider = step.IsDamped ? (contraction < Excellent ? 4 : 2) * Radius : Math.Max(Radius, 2 * step.Volts);
            Radius = Math.Min(LargestRadius, wider);
        }
        else if (!(contraction < Poor) && madeWorse)
        {
            Radius = Math.Max(SmallestRadius, Math.Min(Radius, step.Volts) / 2);
        }
    }
}
