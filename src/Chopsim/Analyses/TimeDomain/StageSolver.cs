using System.Runtime.Intrinsics;
using Chopsim.Numerics;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>
/// Solves one Radau step by Newton's method. With W the inverse Butcher matrix and Q₀ the charge at the start, stage i obeys
/// <code>Σⱼ Wᵢⱼ (q(Xⱼ) - Q₀) / h + f(Xᵢ) + u(tᵢ) = 0,</code>
/// so the Jacobian has the circuit's own pattern with the 3×3 block Wᵢⱼ Cⱼ / h + δᵢⱼ Gᵢ in each place. Only charge
/// passes from step to step, which conserves it exactly and lets a step follow any discontinuity.
/// </summary>
internal sealed class StageSolver
{
    // Newton's error is about the square of its update over twice the thermal voltage: a five-hundredth of this one.
    private const double SmallUpdate = 1e-4;

    private readonly Equations equations;
    private readonly SimulationContext context;
    private readonly Factoriser factoriser;
    private readonly Evaluation[] stages;
    private readonly StepLimiter[] limiters;
    private readonly double[][] x;
    private readonly double[] change;
    private readonly StageValues[] residual, update, chargeRise;

    public StageSolver(Equations equations, Factoriser factoriser)
    {
        (this.equations, this.factoriser, context) = (equations, factoriser, equations.Context);
        int size = equations.Circuit.Size;
        stages = [.. Enumerable.Range(0, Radau.Stages).Select(_ => new Evaluation(equations.Circuit))];
        limiters = [.. stages.Select(_ => new StepLimiter(context, firstReach: 0.4, growth: 1.5))];
        x = [.. stages.Select(_ => new double[size])];
        change = new double[size];
        residual = new StageValues[size];
        update = new StageValues[size];
        chargeRise = new StageValues[size];
    }

    public SparseLu<Block> Factors { get; set; } = new();

    /// <summary>The equations at the step's end, as of the last iteration.</summary>
    public Evaluation End => stages[^1];

    /// <summary>The unknown that a singular matrix left open in the latest step, or 0.</summary>
    public int Undetermined { get; private set; }

    public string WorstNodes => context.Signals.Worst(i => !double.IsFinite(End.F[i]) ? double.NaN
        : context.Signals.IsVoltage[i] ? Vector256.Sum(Vector256.Abs(update[i].Values)) : 0);

    /// <summary>The solved unknowns at one stage.</summary>
    public double[] X(int stage) => x[stage];

    /// <summary>
    /// Refines the guess in <paramref name="step"/> until no update exceeds <paramref name="tolerance"/> times its allowed error.
    /// </summary>
    public bool Solve(
        Step step, double[] startCharge, ErrorScale scale, double tolerance, int mostIterations, StageValues[]? injected = null)
    {
        Undetermined = 0;
        foreach (StepLimiter limiter in limiters)
            limiter.Reset();
        Scatter(step);
        for (int iteration = 0; iteration < mostIterations; iteration++)
        {
            Load(step, startCharge);
            for (int i = 1; i < injected?.Length; i++)
                residual[i].Values -= injected[i].Values;
            if (!factoriser.TryFactor(Factors, new StageJacobian(stages, step.Length)))
            {
                Undetermined = factoriser.Undetermined;
                return false;
            }
            Factors.Solve<StageValues>(residual, update);
            var (relative, largest) = UpdateSize(step, scale);
            if (!double.IsFinite(relative))
                return false;
            bool limited = !context.IsLinear && largest > 0.02 && Limit();
            for (int i = 1; i < update.Length; i++)
                step.Values[i].Values += update[i].Values;
            Scatter(step);
            if (context.IsLinear
                || (!limited && (relative <= tolerance || (largest <= SmallUpdate && relative <= 100 * tolerance))))
            {
                FollowUpdate();
                return true;
            }
        }
        return false;
    }

    /// <summary>
    /// The step's error over what is allowed. The slope of charge that this step implies at its start should be the one
    /// that the last step ended with; the mismatch, passed through the step's own matrix so that stiff modes do not
    /// inflate it, estimates the error. Nodes without charge are judged by how far they are from a parabola.
    /// </summary>
    public double Error(Step step, double[] startSlope, ErrorScale scale)
    {
        Vector256<double> toStart = Radau.Parabola(0);
        var riseToSlope = Vector256.Create(
            Vector256.Dot(toStart, Radau.SlopeFromFirst),
            Vector256.Dot(toStart, Radau.SlopeFromSecond),
            Vector256.Dot(toStart, Radau.SlopeFromThird),
            0) / step.Length;
        for (int i = 1; i < residual.Length; i++)
            residual[i].Values = Vector256.Create(Vector256.Dot(riseToSlope, chargeRise[i].Values) - startSlope[i]);
        Factors.Solve<StageValues>(residual, update);
        Vector256<double> offParabola = toStart.WithElement(Step.StartLane, -1);
        double worst = 0;
        foreach (int i in scale.Watched)
        {
            ref StageValues values = ref step.Values[i];
            double error = (Math.Abs(update[i][0]) + scale.CurveWeights[i] * Math.Abs(Vector256.Dot(offParabola, values.Values)))
                / scale.For(i, values[Step.EndLane] - values[Step.StartLane]);
            if (!(error <= worst))
                worst = error;
        }
        return worst;
    }

    /// <summary>Moves the charge, and its slope, on to the end of the solved step.</summary>
    public void Advance(double length, double[] charge, double[] slope)
    {
        var riseToSlope =
            Vector256.Create(Radau.SlopeFromFirst[2], Radau.SlopeFromSecond[2], Radau.SlopeFromThird[2], 0) / length;
        for (int i = 1; i < charge.Length; i++)
        {
            charge[i] += chargeRise[i][Step.EndLane];
            slope[i] = Vector256.Dot(riseToSlope, chargeRise[i].Values);
        }
    }

    private void Scatter(Step step)
    {
        double[] first = x[0], second = x[1], third = x[2];
        StageValues[] values = step.Values;
        for (int i = 1; i < values.Length; i++)
            (first[i], second[i], third[i]) = (values[i][0], values[i][1], values[i][2]);
    }

    private void Load(Step step, double[] startCharge)
    {
        for (int stage = 0; stage < Radau.Stages; stage++)
            equations.Evaluate(x[stage], step.Discrete, step.Time(stage), stages[stage]);
        double rate = 1 / step.Length;
        var slopes = new Block(Radau.SlopeFromFirst * rate, Radau.SlopeFromSecond * rate, Radau.SlopeFromThird * rate);
        double[] q1 = stages[0].Q, q2 = stages[1].Q, q3 = stages[2].Q, f1 = stages[0].F, f2 = stages[1].F, f3 = stages[2].F;
        for (int i = 1; i < residual.Length; i++)
        {
            double first = q1[i] - startCharge[i], second = q2[i] - startCharge[i], third = q3[i] - startCharge[i];
            chargeRise[i].Values = Vector256.Create(first, second, third, 0);
            residual[i].Values = -(slopes.Times(first, second, third) + Vector256.Create(f1[i], f2[i], f3[i], 0));
        }
    }

    private (double Relative, double Largest) UpdateSize(Step step, ErrorScale scale)
    {
        Vector256<double> relative = default, largest = default, sum = default;
        foreach (int i in scale.Watched)
        {
            Vector256<double> size = Vector256.Abs(update[i].Values);
            double stepRise = step.Values[i][Step.EndLane] - step.Values[i][Step.StartLane];
            relative = Vector256.MaxNative(relative, size * (1 / scale.For(i, stepRise)));
            largest = Vector256.MaxNative(largest, size);
            sum += size;
        }
        static double Max(Vector256<double> lanes) => Math.Max(lanes[0], Math.Max(lanes[1], lanes[2]));
        return double.IsFinite(Vector256.Sum(sum)) ? (Max(relative), Max(largest)) : (double.NaN, double.NaN);
    }

    private bool Limit()
    {
        bool limited = false;
        for (int stage = 0; stage < Radau.Stages; stage++)
        {
            for (int i = 1; i < change.Length; i++)
                change[i] = update[i][stage];
            if (!limiters[stage].Limit(x[stage], change))
                continue;
            limited = true;
            for (int i = 1; i < change.Length; i++)
                update[i].Values = update[i].Values.WithElement(stage, change[i]);
        }
        return limited;
    }

    // The charges follow the last update linearly, as the currents did, so that the two balance without another evaluation.
    private void FollowUpdate()
    {
        int[] rows = equations.Circuit.Pattern.Rows, columns = equations.Circuit.Pattern.Columns;
        double[] c1 = stages[0].C, c2 = stages[1].C, c3 = stages[2].C;
        for (int slot = 1; slot < rows.Length; slot++)
            chargeRise[rows[slot]].Values += Vector256.Create(c1[slot], c2[slot], c3[slot], 0) * update[columns[slot]].Values;
    }
}
