using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Scripting.Readings;

/// <summary>Puts the circuit back into its state at each point of a finished analysis.</summary>
internal sealed class SweptCircuit(Deck deck, AnalysisCard? card, AnalysisResult result, CancellationToken cancellation)
{
    private readonly Dictionary<string, ResultVector> vectors =
        result.Vectors.DistinctBy(each => each.Name).ToDictionary(each => each.Name);
    private (int Point, bool[] Discrete) followed = (-1, []);
    private (Circuit Circuit, double Inner, double Outer)? compiled;
    private ResultVector?[]? unknowns;

    /// <summary>A node's voltage; not a number if the analysis did not record it.</summary>
    public double Volts(string node, int point) =>
        node == "0" ? 0 : vectors.GetValueOrDefault($"v({node})")?.Real[point] ?? double.NaN;

    /// <summary>What a DC sweep set a source, a resistor or <c>temp</c> to; null if it was not swept.</summary>
    public double? Swept(string name, int point) => card is not DcCard dc ? null
        : dc.Inner.Name == name ? dc.Inner.Values[point % dc.Inner.Values.Count]
        : dc.Outer?.Name == name ? dc.Outer.Values[point / dc.Inner.Values.Count] : null;

    /// <summary>An independent source's DC value, and its value at the point.</summary>
    public (double Dc, double Present) Source(string name, int point)
    {
        IndependentSource source = CircuitAt(point).Sources.First(each => each.Name == name);
        double dc = Swept(name, point) ?? source.Dc;
        return (dc, card is TranCard tran ? source.Waveform?.Invoke(tran.Step, tran.Stop).At(Time(point)) ?? dc : dc);
    }

    /// <summary>What an element reports; null if nothing. Whatever depends on an unrecorded signal is not a number.</summary>
    public IReadOnlyDictionary<string, double>? Observe(string element, int point)
    {
        Circuit circuit = CircuitAt(point);
        unknowns ??= [.. circuit.Unknowns.Select(unknown => vectors.GetValueOrDefault(unknown.Label))];
        double[] x = new double[circuit.Size];
        for (int i = 1; i < x.Length; i++)
            x[i] = unknowns[i]?.Real[point] ?? double.NaN;
        var state = new DeviceState(
            x, Discrete(circuit, x, Time(point), point), Time(point), circuit.Netlist.Options.GetValueOrDefault("gmin"));
        foreach (Device device in circuit.Devices)
        {
            if (device.Observe(element, state) is { } seen)
                return seen;
        }
        return null;
    }

    private double Time(int point) => card is TranCard ? result.Vectors[0].Real[point] : 0;

    // Results do not record discrete states, so they are followed from the first point, which keeps a switch's hysteresis.
    private bool[] Discrete(Circuit circuit, double[] x, double time, int point)
    {
        if (circuit.DiscreteStates.Count == 0)
            return [];
        if (point == followed.Point)
            return followed.Discrete;
        if (point < followed.Point)
            followed = (-1, []);
        for (int earlier = followed.Point + 1; earlier < point; earlier++)
        {
            cancellation.ThrowIfCancellationRequested();
            Observe("", earlier);
        }
        bool[] discrete = followed.Discrete.Length == circuit.DiscreteStates.Count
            ? [.. followed.Discrete] : [.. circuit.DiscreteStates.Select(each => each.Initial)];
        double[] margins = new double[discrete.Length];
        for (int round = 0; round < 20 && (round == 0 || margins.Any(margin => margin < 0)); round++)
        {
            circuit.Margins(new DeviceState(x, discrete, time, 0), margins);
            for (int i = 0; i < discrete.Length; i++)
                discrete[i] ^= margins[i] < 0;
        }
        followed = (point, discrete);
        return discrete;
    }

    // A sweep of a resistor or of the temperature changes the devices themselves.
    private Circuit CircuitAt(int point)
    {
        var dc = card as DcCard;
        double inner = Rebuilds(dc?.Inner) ? dc!.Inner.Values[point % dc.Inner.Values.Count] : 0;
        double outer = Rebuilds(dc?.Outer) ? dc!.Outer!.Values[point / dc.Inner.Values.Count] : 0;
        if (compiled is not { } known || (known.Inner, known.Outer) != (inner, outer))
        {
            compiled = (CircuitCompiler.Compile(Set(Set(deck, dc?.Inner, inner), dc?.Outer, outer).Flat), inner, outer);
            unknowns = null;
        }
        return compiled.Value.Circuit;

        static bool Rebuilds(DcSweep? swept) =>
            swept is { Name: var name } && (name == "temp" || name[name.LastIndexOf('.') + 1] == 'r');

        static Deck Set(Deck deck, DcSweep? swept, double value) =>
            !Rebuilds(swept) ? deck : swept!.Name == "temp" ? deck.WithTemperature(value) : deck.WithValue(swept.Name, value);
    }
}
