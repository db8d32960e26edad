namespace Chopsim.Devices.Linear;

/// <summary>A flow of Gain × (x[ControlPlus] - x[ControlMinus]) that leaves row Plus and enters row Minus.</summary>
internal readonly record struct LinearTerm(int Plus, int Minus, int ControlPlus, int ControlMinus, double Gain)
{
    /// <summary>A conductance or capacitance between two nodes.</summary>
    public LinearTerm(int plus, int minus, double gain) : this(plus, minus, plus, minus, gain) { }

    public double Flow(ReadOnlySpan<double> x) => Gain * (x[ControlPlus] - x[ControlMinus]);
}

/// <summary>Linear terms of f, or of q, with their constant Jacobian summed once.</summary>
internal sealed class LinearTerms
{
    private readonly LinearTerm[] terms;
    private readonly (int Slot, double Slope)[] entries;

    public LinearTerms(CircuitBuilder builder, List<LinearTerm> terms)
    {
        this.terms = [.. terms];
        var slopes = new Dictionary<int, double>();
        foreach (LinearTerm term in terms)
        {
            // These contribute nothing, and adding then removing a large slope would round away its neighbours.
            if (term.Plus == term.Minus || term.ControlPlus == term.ControlMinus)
                continue;
            BranchSlots slots = builder.Slots(term.Plus, term.Minus, term.ControlPlus, term.ControlMinus);
            Accumulate(slots.PlusPlus, term.Gain);
            Accumulate(slots.PlusMinus, -term.Gain);
            Accumulate(slots.MinusPlus, -term.Gain);
            Accumulate(slots.MinusMinus, term.Gain);
        }
        slopes.Remove(0);
        entries = [.. slopes.Select(entry => (entry.Key, entry.Value))];

        void Accumulate(int slot, double slope) => slopes[slot] = slopes.GetValueOrDefault(slot) + slope;
    }

    /// <summary>Each flow is formed once and given to both rows, so rounding creates no charge.</summary>
    public void Add(ReadOnlySpan<double> x, Span<double> rows, Span<double> jacobian)
    {
        foreach (ref readonly LinearTerm term in terms.AsSpan())
        {
            double flow = term.Flow(x);
            rows[term.Plus] += flow;
            rows[term.Minus] -= flow;
        }
        foreach (var (slot, slope) in entries)
            jacobian[slot] += slope;
    }
}
