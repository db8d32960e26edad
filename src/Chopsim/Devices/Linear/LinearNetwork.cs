using Chopsim.Netlists;

namespace Chopsim.Devices.Linear;

/// <summary>Collects the terms of every linear, time-invariant element for one <see cref="LinearBatch"/>.</summary>
internal sealed class LinearNetwork(CircuitBuilder builder)
{
    // Above this, a conductance's rounding is a tenth of a picosiemens, and would swamp its nodes' other conductances.
    private const double LargestConductance = 2e3;

    public CircuitBuilder Builder => builder;

    /// <summary>Terms of f: currents in a node's row, voltages in a branch's row.</summary>
    public List<LinearTerm> Currents { get; } = [];

    /// <summary>Terms of q: charges in a node's row, negated flux in a branch's row.</summary>
    public List<LinearTerm> Charges { get; } = [];

    public List<ResistorNoise> Noise { get; } = [];

    public Dictionary<string, LinearProbe> Probes { get; } = [];

    public (int Plus, int Minus) Terminals(FlatElement element) => (builder.Terminal(element, 0), builder.Terminal(element, 1));

    /// <summary>Adds a current that the element carries at DC.</summary>
    public void AddPath(FlatElement element, LinearTerm current, string quantity, double value)
    {
        Currents.Add(current);
        builder.Conducts(current.Plus, current.Minus);
        Probes[element.Name] = new LinearProbe(current, quantity, value);
    }

    /// <summary>
    /// Adds a resistance, with the thermal noise of a temperature in kelvin (0 for none). A very small one gets a current of its
    /// own and the row v+ - v- - R i, in which its noise is a voltage.
    /// </summary>
    public void AddResistance(FlatElement element, string mechanism, int plus, int minus, double conductance, double kelvin)
    {
        builder.Conducts(plus, minus);
        double density = 4 * Physics.Boltzmann * kelvin * Math.Abs(conductance);
        // A behavioural resistor comes here only for its temperature factor and its noise.
        if (Math.Abs(conductance) > LargestConductance && plus != minus && builder.Element(element.Name)?.Behaviour is null)
        {
            int branch = builder.InternalBranch(element);
            Currents.AddRange([new(plus, minus, branch, 0, 1), new(branch, 0, plus, minus, 1), new(branch, 0, -1 / conductance)]);
            (plus, minus, density) = (branch, 0, density / (conductance * conductance));
        }
        else
        {
            Currents.Add(new LinearTerm(plus, minus, conductance));
        }
        if (density > 0)
            Noise.Add(new ResistorNoise(builder.AddNoise(element.Name, mechanism, plus, minus), Math.Sqrt(density), null, 0));
    }

    /// <summary>The node behind a semiconductor's series resistance, or the pin itself where there is none.</summary>
    public int Behind(FlatElement element, int pin, string role, string mechanism, double resistance, double kelvin)
    {
        // Some SKY130 diodes have 1e-10 Ω, which is not worth two more unknowns.
        if (!(resistance > 1e-6))
            return pin;
        int inner = builder.InternalNode(element, role);
        AddResistance(element, mechanism, pin, inner, 1 / resistance, kelvin);
        return inner;
    }

    /// <summary>Gives the element a branch current, whose row starts as v+ - v-, and returns that unknown.</summary>
    public int AddBranch(FlatElement element, string quantity, double value)
    {
        var (plus, minus) = Terminals(element);
        int branch = builder.Branch(element.Name, element.Location);
        AddPath(element, new LinearTerm(plus, minus, branch, 0, 1), quantity, value);
        Currents.Add(new LinearTerm(branch, 0, plus, minus, 1));
        return branch;
    }

    /// <summary>The options rshunt and cshunt: a noiseless resistor or a capacitor from every node to ground.</summary>
    public void AddShunts()
    {
        double resistance = builder.Netlist.Options.GetValueOrDefault("rshunt");
        double capacitance = builder.Netlist.Options.GetValueOrDefault("cshunt");
        double[] strongest = new double[builder.Unknowns.Count];
        foreach (LinearTerm term in Currents.Where(term => resistance > 0 && term.Plus == term.ControlPlus))
        {
            strongest[term.Plus] = Math.Max(strongest[term.Plus], term.Gain);
            strongest[term.Minus] = Math.Max(strongest[term.Minus], term.Gain);
        }
        for (int node = 1; node < builder.Unknowns.Count; node++)
        {
            if (builder.Unknowns[node].Kind != UnknownKind.Node)
                continue;
            if (resistance > 0)
            {
                Currents.Add(new LinearTerm(node, 0, 1 / resistance));
                // A shunt that is lost in the rounding of the node's other conductances sets nothing.
                if (resistance * strongest[node] < 1e15)
                    builder.Conducts(node, 0);
            }
            if (capacitance > 0)
                Charges.Add(new LinearTerm(node, 0, capacitance));
        }
    }
}

/// <summary>What an operating point shows of an element: its current, and its value under ngspice's name for it.</summary>
internal sealed record LinearProbe(LinearTerm Current, string Quantity, double Value);
