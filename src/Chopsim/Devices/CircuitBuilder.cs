using Chopsim.Netlists;

namespace Chopsim.Devices;

/// <summary>Hands out unknowns, Jacobian slots, noise sources and discrete states while devices are set up.</summary>
internal sealed class CircuitBuilder(FlatNetlist netlist, IReadOnlyDictionary<Jump, Ramp> ramps)
{
    private readonly List<Unknown> unknowns = [new("0", UnknownKind.Node, default)];
    private readonly Dictionary<(string Name, UnknownKind Kind), int> unknownByName = new() { [("0", UnknownKind.Node)] = 0 };
    private readonly List<(int Row, int Column)> slots = [(0, 0)];
    private readonly Dictionary<long, int> slotByPosition = [];
    private readonly List<Device> devices = [];
    private readonly List<IndependentSource> sources = [];
    private readonly List<NoiseSource> noiseSources = [];
    private readonly List<DiscreteState> discrete = [];
    private readonly List<(int A, int B)> dcPaths = [];
    private readonly List<InitialValue> initialValues = [];
    private readonly List<string> warnings = [];
    private Dictionary<string, FlatElement>? elementByName;

    public FlatNetlist Netlist => netlist;

    /// <summary>The jumps to build as ramps.</summary>
    public IReadOnlyDictionary<Jump, Ramp> Ramps => ramps;

    public List<Capacitor> Capacitors { get; } = [];

    /// <summary>The unknowns that nonlinear expressions read.</summary>
    public HashSet<int> ExpressionInputs { get; } = [];

    public IReadOnlyList<Unknown> Unknowns => unknowns;

    public IReadOnlyList<IndependentSource> Sources => sources;

    /// <summary>The row and column of each slot.</summary>
    public IReadOnlyList<(int Row, int Column)> Positions => slots;

    public IReadOnlyList<Device> Devices => devices;

    public IReadOnlyList<NoiseSource> NoiseSources => noiseSources;

    public IReadOnlyList<DiscreteState> DiscreteStates => discrete;

    public IReadOnlyList<InitialValue> InitialValues => initialValues;

    public IReadOnlyList<string> Warnings => warnings;

    public IReadOnlyList<(int A, int B)> DcPaths => dcPaths;

    public FlatElement? Element(string name) =>
        (elementByName ??= netlist.Elements.DistinctBy(element => element.Name).ToDictionary(element => element.Name))
            .GetValueOrDefault(name);

    /// <summary>The unknown of one of the element's terminals.</summary>
    public int Terminal(FlatElement element, int index) => Node(element.Nodes[index], element.Location);

    public int Node(string name, SourceLocation location) => Find(name, UnknownKind.Node, location);

    public int InternalNode(FlatElement element, string role) =>
        Find($"{element.Name}#{role}", UnknownKind.InternalNode, element.Location);

    public int InternalBranch(FlatElement element) =>
        Find($"{element.Name}#current{unknowns.Count}", UnknownKind.InternalBranch, element.Location);

    /// <summary>The current of the named element, whether it or an element that senses it asks first.</summary>
    public int Branch(string element, SourceLocation location) => Find(element, UnknownKind.Branch, location);

    public int Slot(int row, int column)
    {
        if (row == 0 || column == 0)
            return 0;
        long position = row * 1_000_000_007L + column;
        if (slotByPosition.TryAdd(position, slots.Count))
            slots.Add((row, column));
        return slotByPosition[position];
    }

    /// <summary>Slots for a flow from plus to minus that depends on the voltage from controlPlus to controlMinus.</summary>
    public BranchSlots Slots(int plus, int minus, int controlPlus, int controlMinus) =>
        new(Slot(plus, controlPlus), Slot(plus, controlMinus), Slot(minus, controlPlus), Slot(minus, controlMinus));

    public BranchSlots Slots(int plus, int minus) => Slots(plus, minus, plus, minus);

    /// <summary>Declares that direct current can flow between two nodes, other than from an independent current source.</summary>
    public void Conducts(int a, int b) => dcPaths.Add((a, b));

    /// <summary>Returns the source's index in the amplitudes that <see cref="Device.Noise"/> writes.</summary>
    public int AddNoise(string element, string mechanism, int plus, int minus, double exponent = 0)
    {
        noiseSources.Add(new NoiseSource(element, plus, minus, exponent) { Mechanism = mechanism });
        return noiseSources.Count - 1;
    }

    /// <summary>Returns the discrete state's index in <see cref="DeviceState.Discrete"/> and in the margins.</summary>
    public int AddDiscreteState(string element, bool initial, IReadOnlyList<int> controls, Jump? jump)
    {
        discrete.Add(new DiscreteState(element, initial, controls) { Jump = jump });
        return discrete.Count - 1;
    }

    public void Add(Device device) => devices.Add(device);

    public void Add(IndependentSource source) => sources.Add(source);

    public void Add(InitialValue value) => initialValues.Add(value);

    public void Warn(SourceLocation location, string message) => warnings.Add($"{location}: {message}");

    private int Find(string name, UnknownKind kind, SourceLocation location)
    {
        if (unknownByName.TryAdd((name, kind), unknowns.Count))
            unknowns.Add(new Unknown(name, kind, location));
        return unknownByName[(name, kind)];
    }
}
