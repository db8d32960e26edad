namespace Chopsim.Numerics;

/// <summary>Refactors matrices of one pattern, keeping a few pivot orders and making a new one only when none holds.</summary>
/// <param name="pattern">The matrices' positions.</param>
/// <param name="growthLimit">
/// How much larger than its pivot a row may be; about that many rounding errors enter a solution.
/// </param>
internal sealed class Factoriser(SparsePattern pattern, double growthLimit = 1e6)
{
    private const int PlansKept = 8;

    private List<EliminationPlan> plans = [];

    /// <summary>After a failure, an unknown that the matrix leaves open; 0 if its values were not finite.</summary>
    public int Undetermined { get; private set; }

    /// <summary>A copy for another thread, so that its pivots do not depend on what other threads meet.</summary>
    public Factoriser Fork() => new(pattern, growthLimit) { plans = [.. plans] };

    public bool TryFactor<T, TMatrix>(SparseLu<T> factors, in TMatrix matrix)
        where T : struct, IEntry<T>
        where TMatrix : struct, ISlotValues<T>
    {
        for (int i = 0; i < plans.Count; i++)
        {
            EliminationPlan plan = plans[i];
            if (!factors.TryFactor(plan, matrix, growthLimit))
                continue;
            if (i > 0)
            {
                plans.RemoveAt(i);
                plans.Insert(0, plan);
            }
            return true;
        }
        return Reorder(factors, matrix);
    }

    private bool Reorder<T, TMatrix>(SparseLu<T> factors, TMatrix matrix)
        where T : struct, IEntry<T>
        where TMatrix : struct, ISlotValues<T>
    {
        Undetermined = 0;
        for (int slot = 1; slot < pattern.SlotCount; slot++)
        {
            if (!double.IsFinite(matrix[slot].Size))
                return false;
        }
        EliminationPlan? plan = MarkowitzOrdering.Plan(pattern, matrix.Representative, out int undetermined);
        Undetermined = undetermined;
        if (plan is null || !factors.TryFactor(plan, matrix, double.PositiveInfinity))
            return false;
        plans = [plan, .. plans.Take(PlansKept - 1)];
        return true;
    }
}
