using System.Runtime.Intrinsics;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>Receives one step's small-signal solution, by unknown (forward) or by equation (adjoint).</summary>
internal delegate void StepVisitor(int step, StageLanes[] solution);

/// <summary>
/// Carries small signals through an orbit's steps with their stored factors. With J the stage Jacobian, w the row sums of
/// the inverse Butcher matrix and b the quadrature weights, a step forward and its exact transpose are
/// <code>
/// J δX = w δQ / h - u,            δQ' = C₃ δX₃
/// Jᵀ μ = C₃ᵀ ψ' - h b c,          ψ = Σ wᵢ μᵢ / h,    λᵢ = μᵢ / (h bᵢ)
/// </code>
/// where λ is the output's sensitivity to a current injected at that time. One instance serves one thread.
/// </summary>
internal sealed class Sweep(Orbit orbit)
{
    private readonly StageLanes[] right = new StageLanes[orbit.Size], solution = new StageLanes[orbit.Size];
    private readonly int[] rows = orbit.Equations.Circuit.Pattern.Rows, columns = orbit.Equations.Circuit.Pattern.Columns;

    /// <summary>The solution that repeats, apart from the drive's own phase advance, from one period to the next.</summary>
    public void Periodic(Drive drive, StepVisitor visit)
    {
        var state = new Lanes[orbit.Size];
        Run(state, drive, null);
        Run(orbit.Map.Close(state, drive.PhasePerPeriod, drive.IsAdjoint), drive, visit);
    }

    /// <summary>Turns the charges at the period's start into those at its end.</summary>
    public void Forward(Lanes[] charge, Drive? drive, StepVisitor? visit, Action<int, StageLanes[]>? force = null)
    {
        for (int index = 0; index < orbit.Steps.Length; index++)
        {
            Step step = orbit.Steps[index];
            if (index > 0)
                ShiftFlips(step, charge, drive?.Particular(index - 1));
            drive?.Particular(index)?.Enter(charge);
            Vector256<double> weight = Radau.SlopeFromStart / step.Length;
            for (int i = 1; i < right.Length; i++)
                right[i] = new StageLanes(weight[0] * charge[i], weight[1] * charge[i], weight[2] * charge[i]);
            drive?.Force(index, right);
            force?.Invoke(index, right);
            step.Factors!.Solve<StageLanes>(right, solution);

            Array.Clear(charge);
            double[] capacitance = step.EndCapacitance;
            for (int slot = 1; slot < capacitance.Length; slot++)
                charge[rows[slot]] = Lanes.AddProduct(charge[rows[slot]], capacitance[slot], solution[columns[slot]].Third);
            drive?.Particular(index)?.Leave(charge);
            visit?.Invoke(index, solution);
        }
    }

    /// <summary>Turns the output's sensitivity to the charges at the period's end into that at its start.</summary>
    public void Backward(Lanes[] sensitivity, Drive? drive, StepVisitor? visit)
    {
        for (int index = orbit.Steps.Length - 1; index >= 0; index--)
        {
            Step step = orbit.Steps[index];
            Array.Clear(right);
            if (index + 1 < orbit.Steps.Length)
                SenseFlips(orbit.Steps[index + 1], sensitivity);
            drive?.Particular(index)?.Enter(sensitivity);
            double[] capacitance = step.EndCapacitance;
            for (int slot = 1; slot < capacitance.Length; slot++)
            {
                ref Lanes end = ref right[columns[slot]].Third;
                end = Lanes.AddProduct(end, capacitance[slot], sensitivity[rows[slot]]);
            }
            drive?.Force(index, right);
            step.Factors!.SolveTransposed<StageLanes>(right, solution);

            Vector256<double> weight = Radau.SlopeFromStart / step.Length;
            for (int i = 1; i < right.Length; i++)
                sensitivity[i] = solution[i].Combine(weight[0], weight[1], weight[2]);
            drive?.Particular(index)?.Leave(sensitivity);
            if (visit is null)
                continue;
            Vector256<double> density = Vector256<double>.One / (Radau.Weights * step.Length);
            foreach (ref StageLanes value in solution.AsSpan())
                value = new StageLanes(density[0] * value.First, density[1] * value.Second, density[2] * value.Third);
            visit(index, solution);
        }
    }

    private void Run(Lanes[] state, Drive drive, StepVisitor? visit)
    {
        orbit.Context.CheckCancellation();
        if (drive.IsAdjoint)
            Backward(state, drive, visit);
        else
            Forward(state, drive, visit);
    }

    // The solution still holds the step before, whose end is the instant of the flip.
    private void ShiftFlips(Step step, Lanes[] charge, ParticularSolution? particular)
    {
        foreach (var (delays, currents) in step.Flips)
        {
            Lanes delay = default;
            foreach (var (unknown, secondsPerUnit) in delays)
                delay = Lanes.AddProduct(delay, secondsPerUnit, solution[unknown].Third + (particular?.AtEnd(unknown) ?? default));
            foreach (var (row, amperes) in currents)
                charge[row] = Lanes.AddProduct(charge[row], amperes, delay);
        }
    }

    private void SenseFlips(Step next, Lanes[] sensitivity)
    {
        foreach (var (delays, currents) in next.Flips)
        {
            Lanes perSecond = default;
            foreach (var (row, amperes) in currents)
                perSecond = Lanes.AddProduct(perSecond, amperes, sensitivity[row]);
            foreach (var (unknown, secondsPerUnit) in delays)
                right[unknown].Third = Lanes.AddProduct(right[unknown].Third, secondsPerUnit, perSecond);
        }
    }
}
