using Chopsim.Circuits;
using Chopsim.Devices;

namespace Chopsim.Analyses;

/// <summary>
/// Holds an island's total charge: Rate × (total - Charge) joins its first node's row. The island's currents sum to
/// zero, so the term vanishes in any solution and changes nothing but the freedom that made the equations singular.
/// </summary>
internal sealed record ChargePin(Island Island, double Charge, double Rate);

/// <summary>The complete equations of one analysis: devices, sources and pinned charges. Threads may share them.</summary>
internal sealed record Equations(SimulationContext Context, Excitation Excitation)
{
    private readonly ChargePin[] pins = [];
    private readonly (int From, int To, double Rate)[] pinSlots = [];

    public Circuit Circuit => Context.Circuit;

    public double Gmin { get; init; } = Context.Gmin;

    /// <summary>The fraction of their values at which the sources stand.</summary>
    public double SourceFraction { get; init; } = 1;

    /// <summary>The tone for which the Jacobians hold; null gives the exact slopes that Newton's method needs.</summary>
    public Swing? Swing { get; init; }

    public ChargePin[] Pins
    {
        get => pins;
        init
        {
            pins = value;
            var rates = value.ToDictionary(pin => pin.Island.Nodes[0], pin => pin.Rate);
            pinSlots =
            [
                .. Circuit.IslandSlots
                    .Where(slot => rates.ContainsKey(slot.Row))
                    .Select(slot => (slot.From, slot.To, rates[slot.Row])),
            ];
        }
    }

    public DeviceState State(ReadOnlySpan<double> x, bool[] discrete, double time) => new(x, discrete, time, Gmin, Swing);

    public Evaluation Evaluate(CircuitState state, double time)
    {
        var evaluation = new Evaluation(Circuit);
        Evaluate(state.X, state.Discrete, time, evaluation);
        return evaluation;
    }

    public void Evaluate(ReadOnlySpan<double> x, bool[] discrete, double time, Evaluation into)
    {
        Circuit.Load(State(x, discrete, time), into.Stamps);
        Context.Strays.Load(x, into);
        Excitation.Add(time, SourceFraction, into.F);
        foreach (var (island, charge, rate) in pins)
        {
            double excess = -charge;
            for (int i = 0; i < island.Nodes.Count; i++)
                excess += into.Q[island.Nodes[i]];
            into.F[island.Nodes[0]] += rate * excess;
        }
        foreach (var (from, to, rate) in pinSlots)
            into.G[to] += rate * into.C[from];
    }
}
