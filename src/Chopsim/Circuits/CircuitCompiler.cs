using Chopsim.Devices;
using Chopsim.Devices.Behavioural;
using Chopsim.Devices.Bipolar;
using Chopsim.Devices.Bsim4;
using Chopsim.Devices.Diodes;
using Chopsim.Devices.Linear;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Circuits;

/// <summary>Turns a flat netlist into equations.</summary>
internal static class CircuitCompiler
{
    /// <summary>Stands for every element whose law is an expression, whatever its letter.</summary>
    private const char Behavioural = 'b';

    // No current flows in it, so its size does not matter.
    private const double AnchorSiemens = 1e-3;

    public static Circuit Compile(FlatNetlist netlist, IReadOnlyDictionary<Jump, Ramp>? ramps = null)
    {
        if (netlist.Elements.Count == 0)
            throw new InputException("The deck has no elements. Its first line is the title, and is never read as one.");
        var builder = new CircuitBuilder(netlist, ramps ?? new Dictionary<Jump, Ramp>());
        AddNodes(builder);
        Topology.RefuseVoltageLoops(builder);
        AddDevices(builder);
        Circuit circuit = Assemble(builder);
        Topology.RefuseUndefinedUnknowns(circuit);
        int[][] dummies = Topology.Dummies(circuit);
        var additions = new LinearNetwork(builder);
        Anchor(additions, circuit, dummies);
        if (netlist.Options.GetValueOrDefault(NegativeCapacitors.Option) != 0)
            Cancel(additions, NegativeCapacitors.AtAnyBias(circuit));
        if (additions.Currents.Count + additions.Charges.Count > 0)
        {
            builder.Add(new LinearBatch(additions));
            circuit = Assemble(builder);
        }
        var looseEnds = Topology.LooseEnds(circuit, dummies.SelectMany(group => group));
        return circuit with { Warnings = [.. circuit.Warnings, .. looseEnds] };
    }

    /// <summary>
    /// The equations of some elements alone, under a whole circuit's conditions. Their nodes float, so they can be evaluated
    /// but not solved. The elements whose currents they read come along.
    /// </summary>
    public static Circuit Part(Circuit whole, FlatElement[] elements)
    {
        HashSet<string> sensed = [.. elements.SelectMany(element => new DeckElement(element).SensedElements)
            .Except(elements.Select(element => element.Name))];
        IEnumerable<FlatElement> others =
            sensed.Count == 0 ? [] : whole.Netlist.Elements.Where(each => sensed.Contains(each.Name));
        var builder = new CircuitBuilder(whole.Netlist with { Elements = [.. elements, .. others] }, whole.Ramps);
        AddNodes(builder);
        AddDevices(builder);
        return Assemble(builder);
    }

    private static void Anchor(LinearNetwork network, Circuit circuit, int[][] dummies)
    {
        foreach (int[] group in dummies)
        {
            network.Currents.Add(new LinearTerm(group[0], 0, AnchorSiemens));
            network.Builder.Conducts(group[0], 0);
        }
        if (dummies.Length > 0)
            network.Builder.Warn(circuit.Unknowns[dummies[0][0]].Location, Topology.DescribeDummies(circuit, dummies));
    }

    private static void Cancel(LinearNetwork network, Capacitor[] negative)
    {
        foreach (Capacitor capacitor in negative)
        {
            network.Charges.Add(new LinearTerm(capacitor.Plus, capacitor.Minus, -capacitor.Farads));
            network.Builder.Capacitors.Add(capacitor with { Farads = -capacitor.Farads });
        }
        if (negative.Length > 0)
        {
            network.Builder.Warn(negative[0].Element.Location, $"{NegativeCapacitors.Option}: the negative capacitance of "
                + $"{Topology.Names(negative.Select(each => each.Element.Name))} is raised to zero, by "
                + $"{Engineering.Format(-negative.Sum(each => each.Farads), "F", 3)} in all.");
        }
    }

    private static Nonlinearity[] Nonlinearities(CircuitBuilder builder)
    {
        var pins = builder.Netlist.Elements.Where(element => element.Kind is 'm' or 'd' or 'q')
            .SelectMany(element => element.Nodes).ToHashSet();
        return [.. builder.Unknowns.Select((unknown, i) =>
            unknown.Kind == UnknownKind.InternalNode || (unknown.IsVoltage && pins.Contains(unknown.Name))
                ? Nonlinearity.Semiconductor
                : builder.ExpressionInputs.Contains(i) ? Nonlinearity.Expression : Nonlinearity.None)];
    }

    private static Circuit Assemble(CircuitBuilder builder)
    {
        List<Island> islands = Topology.FindIslands(builder);
        var (unknowns, slots) = (builder.Unknowns, builder.Positions);
        // An island's total charge is stated in its first node's row, which therefore spans all its rows' columns.
        var firstNode = islands.SelectMany(island => island.Nodes.Select(node => (node, first: island.Nodes[0]))).ToDictionary();
        var islandSlots = new List<(int Row, int From, int To)>();
        for (int slot = 1, count = slots.Count; slot < count; slot++)
        {
            if (firstNode.TryGetValue(slots[slot].Row, out int first))
                islandSlots.Add((first, slot, builder.Slot(first, slots[slot].Column)));
        }
        int[] diagonal = [.. Enumerable.Range(0, unknowns.Count).Select(i => unknowns[i].IsVoltage ? builder.Slot(i, i) : 0)];
        return new Circuit
        {
            Netlist = builder.Netlist,
            Unknowns = unknowns,
            Pattern = new Numerics.SparsePattern(unknowns.Count, slots),
            DiagonalSlots = diagonal,
            Devices = [.. builder.Devices],
            Sources = builder.Sources,
            NoiseSources = [.. builder.NoiseSources],
            DiscreteStates = builder.DiscreteStates,
            Capacitors = [.. builder.Capacitors],
            Ramps = builder.Ramps,
            Nonlinearities = Nonlinearities(builder),
            Islands = islands,
            IslandSlots = islandSlots,
            InitialValues = builder.InitialValues,
            Warnings = [.. builder.Warnings.Distinct()],
        };
    }

    // Nodes come first, so that results list them in the deck's order.
    private static void AddNodes(CircuitBuilder builder)
    {
        foreach (FlatElement element in builder.Netlist.Elements)
        {
            foreach (string node in element.Nodes)
                builder.Node(node, element.Location);
        }
    }

    private static void AddDevices(CircuitBuilder builder)
    {
        var linear = new LinearNetwork(builder);
        var kinds = builder.Netlist.Elements
            .Select(element => builder.Ramps.ContainsKey(new Jump(element.Name, Jump.Whole))
                ? SwitchBatch.AsResistor(element, builder.Netlist) : element)
            .ToLookup(element => element.Behaviour is null ? element.Kind : Behavioural);
        foreach (var kind in kinds)
        {
            List<FlatElement> elements = [.. kind];
            switch (kind.Key)
            {
                case 'r':
                    elements.ForEach(element => Resistors.Add(linear, element));
                    break;
                case 'c':
                    elements.ForEach(element => Capacitors.Add(linear, element));
                    break;
                case 'v' or 'i':
                    elements.ForEach(element => IndependentSources.Add(linear, element));
                    break;
                case 'e' or 'f' or 'g' or 'h':
                    elements.ForEach(element => ControlledSources.Add(linear, element));
                    break;
                case 's' or 'w':
                    SwitchBatch.Add(builder, elements);
                    break;
                case Behavioural:
                    BehaviouralBatch.Add(builder, elements);
                    break;
                case 'm':
                    Bsim4Batch.Add(linear, elements);
                    break;
                case 'd':
                    DiodeBatch.Add(linear, elements);
                    break;
                case 'q':
                    BipolarBatch.Add(linear, elements);
                    break;
                case 'l' or 'k':
                    // Added together below, since a coupling needs its inductors.
                    break;
                default:
                    throw elements[0].Fault($"is of kind {char.ToUpperInvariant(kind.Key)}, which is not supported.");
            }
        }
        Inductors.Add(linear, kinds['l'], kinds['k']);
        linear.AddShunts();
        builder.Add(new LinearBatch(linear));
    }
}
