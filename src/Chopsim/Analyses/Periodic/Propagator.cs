using System.Runtime.Intrinsics;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>Receives one step's small-signal solution, by unknown (forward) or by equation (adjoint).</summary>
internal delegate void StepVisitor(int step, StageLanes[] solution);

/// <summary>One group of columns on its way through a period; <paramref name="State"/> changes in place.</summary>
/// <remarks><c>Force</c> may add to each step's right-hand side, for inputs that are no sinusoids.</remarks>
internal sealed record Passage(Propagator Propagator, Lanes[] State, Drive? Drive, StepVisitor? Visit, StepVisitor? Force = null);

/// <summary>
/// Carries small signals through an orbit's steps with their stored factors. With J the stage Jacobian, w the row sums of
/// the inverse Butcher matrix and b the quadrature weights, a step forward and its exact transpose are
/// <code>
/// J δX = w δQ / h - u,            δQ' = C₃ δX₃
/// Jᵀ μ = C₃ᵀ ψ' - h b c,          ψ = Σ wᵢ μᵢ / h,    λᵢ = μᵢ / (h bᵢ)
/// </code>
/// where λ is the output's sensitivity to a current injected at that time. One instance serves one thread.
/// </summary>
internal sealed class Propagator(Orbit orbit)
{
    private readonly StageLanes[] right = new StageLanes[orbit.Size], solution = new StageLanes[orbit.Size];
    private readonly (int Slot, int Row, int Column)[] chargeSlots = orbit.ChargeSlots;

    /// <summary>
    /// Divides work among the threads in bundles. A large circuit's factors come from main memory, which is slower than
    /// the arithmetic, so a bundle shares each step while it is in the cache.
    /// </summary>
    public static T[][] Bundles<T>(Orbit orbit, IReadOnlyList<T> groups)
    {
        const long CacheBytes = 4 << 20;
        const int MostInBundle = 4;
        int most = orbit.Steps[0].Factors!.Bytes * orbit.Steps.Length > CacheBytes ? MostInBundle : 1;
        int threads = orbit.Context.Threads;
        int count = Math.Min(groups.Count, (groups.Count + most * threads - 1) / (most * threads) * threads);
        return [.. Enumerable.Range(0, count).Select(bundle => groups.Where((_, i) => i % count == bundle).ToArray())];
    }

    public static void Together(Orbit orbit, Passage[] passages, bool backward)
    {
        orbit.Context.CheckCancellation();
        for (int count = orbit.Steps.Length, i = 0; i < count; i++)
        {
            foreach (var (propagator, state, drive, visit, force) in passages)
            {
                if (backward)
                    propagator.StepBack(count - 1 - i, state, drive, visit, force);
                else
                    propagator.StepForward(i, state, drive, visit, force);
            }
        }
    }

    /// <summary>The solution that repeats, apart from the drive's own phase advance, from one period to the next.</summary>
    public void Periodic(Drive drive, StepVisitor visit) =>
        Periodic(new Passage(this, new Lanes[orbit.Size], drive, visit), drive.PhasePerPeriod, drive.IsAdjoint);

    /// <summary>The same for an input of any shape, which <paramref name="force"/> adds to each step's right-hand side.</summary>
    public void Periodic(StepVisitor force, Lanes phasePerPeriod, bool adjoint, StepVisitor visit) =>
        Periodic(new Passage(this, new Lanes[orbit.Size], null, visit, force), phasePerPeriod, adjoint);

    /// <summary>Turns the charges at the period's start into those at its end.</summary>
    public void Forward(Lanes[] charge, Drive? drive, StepVisitor? visit, StepVisitor? force = null) =>
        Together(orbit, [new(this, charge, drive, visit, force)], backward: false);

    private void Periodic(Passage fromRest, Lanes phasePerPeriod, bool adjoint)
    {
        Together(orbit, [fromRest with { Visit = null }], adjoint);
        Lanes[] repeating = new PeriodicBoundary(orbit).Solve(fromRest.State, phasePerPeriod, adjoint);
        Together(orbit, [fromRest with { State = repeating }], adjoint);
    }

    private void StepForward(int index, Lanes[] charge, Drive? drive, StepVisitor? visit, StepVisitor? force)
    {
        Step step = orbit.Steps[index];
        if (index > 0)
            ShiftFlips(step, charge, drive?.Particular(index - 1));
        drive?.Particular(index)?.Enter(charge);
        Vector256<double> weight = Radau.SlopeFromStart / step.Length;
        var (first, second, third) = (weight[0], weight[1], weight[2]);
        for (int i = 1; i < right.Length; i++)
            right[i] = new StageLanes(first * charge[i], second * charge[i], third * charge[i]);
        drive?.Force(index, right);
        force?.Invoke(index, right);
        step.Factors!.Solve<StageLanes>(right, solution);

        Array.Clear(charge);
        double[] capacitance = step.EndCapacitance;
        foreach (var (slot, row, column) in chargeSlots)
            charge[row] = Lanes.AddProduct(charge[row], capacitance[slot], solution[column].Third);
        drive?.Particular(index)?.Leave(charge);
        visit?.Invoke(index, solution);
    }

    private void StepBack(int index, Lanes[] sensitivity, Drive? drive, StepVisitor? visit, StepVisitor? force)
    {
        Step step = orbit.Steps[index];
        Array.Clear(right);
        if (index + 1 < orbit.Steps.Length)
            SenseFlips(orbit.Steps[index + 1], sensitivity);
        drive?.Particular(index)?.Enter(sensitivity);
        double[] capacitance = step.EndCapacitance;
        foreach (var (slot, row, column) in chargeSlots)
        {
            ref Lanes end = ref right[column].Third;
            end = Lanes.AddProduct(end, capacitance[slot], sensitivity[row]);
        }
        drive?.Force(index, right);
        force?.Invoke(index, right);
        step.Factors!.SolveTransposed<StageLanes>(right, solution);

        StageValues weight = new(Radau.SlopeFromStart / step.Length);
        StageValues density = new(Vector256<double>.One / (Radau.Weights * step.Length));
        for (int i = 1; i < right.Length; i++)
        {
            sensitivity[i] = solution[i].Combine(weight[0], weight[1], weight[2]);
            if (visit is not null)
                solution[i] = solution[i].Scaled(density);
        }
        drive?.Particular(index)?.Leave(sensitivity);
        visit?.Invoke(index, solution);
    }

    // The solution still holds the step before, whose end is the instant of the flip.
    private void ShiftFlips(Step step, Lanes[] charge, ParticularSolution? particular)
    {
        foreach (var (delays, currents) in step.Flips)
        {
            Lanes delay = default;
            foreach (var (unknown, secondsPerUnit) in delays)
                delay = Lanes.AddProduct(
                    delay, secondsPerUnit, solution[unknown].Third + (particular?.AtEnd(unknown) ?? default));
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
