using System.Runtime.Intrinsics;
using Chopsim.Numerics;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>
/// How a discrete state's flip answers to a small signal. A change δx at the flip moves it later by Σ Delay × δx, and for that
/// long the old currents flow in place of the new, which leaves Current × delay of extra charge.
/// </summary>
internal sealed record FlipSensitivity((int Unknown, double SecondsPerUnit)[] Delay, (int Row, double Amperes)[] Current);

/// <summary>The solution across one time step.</summary>
internal sealed record Step
{
    /// <summary>The lane of <see cref="Values"/> that holds the value at the start.</summary>
    public const int StartLane = 3;

    public const int EndLane = 2;

    public double Start { get; set; }

    public double Length { get; set; }

    /// <summary>Each unknown at the three stages and at the start.</summary>
    public required StageValues[] Values { get; init; }

    /// <summary>Never changed in place, so steps share it.</summary>
    public bool[] Discrete { get; set; } = [];

    /// <summary>A source's slope jumps at the start, and with it the current in any capacitor across that source.</summary>
    public bool AfterCorner { get; set; }

    /// <summary>A discrete state flipped at the start, so that voltages may jump too.</summary>
    public bool AfterFlip { get; set; }

    public FlipSensitivity[] Flips { get; set; } = [];

    /// <summary>Where something sudden happens at the start, a step short enough for the fastest node; otherwise zero.</summary>
    public double SharpLength { get; set; }

    /// <summary>The length came from the growth after a flip, not from the error.</summary>
    public bool IsGraded { get; set; }

    /// <summary>The error estimate, over what was allowed.</summary>
    public double Error { get; set; }

    /// <summary>The factors of the stage equations' Jacobian, where the step is kept for small-signal use.</summary>
    public SparseLu<Block>? Factors { get; set; }

    /// <summary>dq/dx at the end, by slot; kept with <see cref="Factors"/>.</summary>
    public double[] EndCapacitance { get; set; } = [];

    public double End => Start + Length;

    public double Time(int stage) => Start + Length * Radau.Positions[stage];

    public double[] Lane(int lane)
    {
        double[] x = new double[Values.Length];
        for (int i = 1; i < x.Length; i++)
            x[i] = Values[i][lane];
        return x;
    }

    public CircuitState EndState => new(Lane(EndLane), Discrete);

    /// <summary>
    /// Weights on the four lanes that give the value at a position in the step: the cubic through all of them, or the
    /// parabola through the stages where the value jumped at the start.
    /// </summary>
    public Vector256<double> Weights(double position, bool isVoltage)
    {
        if (AfterFlip || (AfterCorner && !isVoltage))
            return Radau.Parabola(position);
        Vector256<double> rises = Radau.Cubic(position);
        return rises.WithElement(StartLane, 1 - Vector256.Sum(rises));
    }

    public CircuitState StateAt(double time)
    {
        Vector256<double> weights = Weights((time - Start) / Length, isVoltage: true);
        return new CircuitState([.. Values.Select(value => Vector256.Dot(weights, value.Values))], Discrete);
    }
}
