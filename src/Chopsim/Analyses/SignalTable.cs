using System.Numerics;
using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Results;

namespace Chopsim.Analyses;

/// <summary>The difference of two unknowns, under the name by which it is reported.</summary>
internal readonly record struct Signal(string Name, int Plus, int Minus)
{
    public Term[] Terms => [new(Plus, 1), new(Minus, -1)];
}

/// <summary>One entry of a sparse vector over the unknowns, or over their equations.</summary>
internal readonly record struct Term(int Index, Complex Weight);

/// <summary>Finds a circuit's signals and sources by the names that users write.</summary>
internal sealed class SignalTable
{
    private const int NamesShown = 4;

    private readonly Circuit circuit;
    private readonly Dictionary<string, int> indexByLabel = [];

    public SignalTable(Circuit circuit, Func<Unknown, bool>? reports = null)
    {
        this.circuit = circuit;
        for (int i = 0; i < circuit.Size; i++)
            indexByLabel.TryAdd(circuit.Unknowns[i].Label, i);
        Signal[] Of(UnknownKind kind) =>
            [.. Enumerable.Range(1, circuit.Size - 1).Where(i => circuit.Unknowns[i].Kind == kind)
                .Select(i => new Signal(Label(i), i, 0))];
        Reported = [.. Of(UnknownKind.Node), .. Of(UnknownKind.Branch)];
        if (reports is not null)
            Reported = [.. Reported.Concat(Of(UnknownKind.InternalNode)).Where(signal => reports(circuit.Unknowns[signal.Plus]))];
        IsVoltage = [.. circuit.Unknowns.Select(unknown => unknown.IsVoltage)];
    }

    /// <summary>Every node voltage, then every branch current.</summary>
    public Signal[] Reported { get; }

    public bool[] IsVoltage { get; }

    public string Label(int unknown) => circuit.Unknowns[unknown].Label;

    public bool TryIndex(string label, out int unknown) => indexByLabel.TryGetValue(label, out unknown);

    public Signal Find(string name)
    {
        var (plus, minus) = SignalName.Terms(name);
        return new Signal(name.ToLowerInvariant(), Index(plus), Index(minus));
    }

    public IndependentSource Source(string name) =>
        circuit.Sources.FirstOrDefault(source => source.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"The circuit has no independent source '{name}'."
            + Spelling.Suggest(name, circuit.Sources.Select(source => source.Name)));

    /// <summary>The small-signal u of one source at unit value.</summary>
    public static Term[] UnitDrive(IndependentSource source) =>
        [new(source.Plus, source.Scale), new(source.Minus, -source.Scale)];

    /// <summary>The small-signal u of one named source at unit value, or else of every source at its <c>ac</c> value.</summary>
    public Term[] Drive(string? source) => source is not null
        ? UnitDrive(Source(source))
        : [.. circuit.Sources.Where(each => each.Ac != 0)
            .SelectMany(each => UnitDrive(each).Select(term => term with { Weight = term.Weight * each.Ac }))];

    /// <summary>Names the unknowns with the highest scores, for a message.</summary>
    public string Worst(Func<int, double> score) => string.Join(", ", Enumerable.Range(1, circuit.Size - 1)
        .Select(i => (Index: i, Score: score(i) is var value && double.IsNaN(value) ? double.MaxValue : value))
        .Where(each => each.Score > 0).OrderByDescending(each => each.Score)
        .OrderBy(each => circuit.Unknowns[each.Index].Kind == UnknownKind.InternalNode)
        .Take(NamesShown).Select(each => Label(each.Index)).DefaultIfEmpty("none"));

    /// <summary>The error for equations that leave an unknown open.</summary>
    public InputException Singular(int unknown, string when)
    {
        Unknown open = circuit.Unknowns[unknown];
        return new InputException(open.Location, open.IsVoltage
            ? $"the circuit is singular {when}: nothing sets the voltage of node '{open.Name}'. "
                + "Give it a resistive path or an .ic value."
            : $"the circuit is singular {when}: nothing sets the current in '{open.Name}'. It lies in a loop of voltage sources, "
                + "or its own voltage is already fixed.");
    }

    private int Index(string label) => TryIndex(label, out int unknown)
        ? unknown
        : throw new InputException(
            $"The circuit has no signal '{label}'.{Spelling.Suggest(label, Reported.Select(signal => signal.Name))}");
}
