using Chopsim.Analyses;
using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Netlists;
using Chopsim.Netlists.Expressions;
using Chopsim.Results;
using Chopsim.Results.Storage;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting;

/// <summary>
/// Works out quantities such as <c>@m1[gm]</c> after an analysis: from the operating point, or from each point of a DC
/// sweep or transient.
/// </summary>
internal sealed class DeviceReadings(
    Deck deck, Simulator simulator, AnalysisCard? card, AnalysisResult? sweep, CancellationToken cancellation)
{
    private readonly Dictionary<string, ResultVector> vectors = sweep?.Vectors.DistinctBy(each => each.Name)
        .ToDictionary(each => each.Name) ?? [];
    private (int Point, bool[] Discrete) followed = (-1, []);
    private (Circuit Circuit, double Inner, double Outer)? compiled;

    /// <summary>The plot that the analysis made.</summary>
    public DataPlot? Plot { get; set; }

    public static (string Element, string Quantity) Parse(string name) =>
        name is ['@', _, .., ']'] && name.LastIndexOf('[') is > 1 and int open
            ? (ElementName.FromNgspice(name[1..open]), name[(open + 1)..^1].Trim())
            : throw new CommandException($"Write a device's quantity as @name[quantity], not '{name}'.");

    /// <summary>A value that the element's line or model gives, which needs no analysis.</summary>
    public static Vector? Stated(Deck deck, string name, string quantity)
    {
        if (deck.Flat.Elements.FirstOrDefault(element => element.Name == name) is not { } element)
        {
            return deck.Flat.Elements.Select(each => each.Model).FirstOrDefault(model => model?.Name == name) is not { } card
                ? throw new CommandException("There is no element or model "
                    + $"'{name}'.{Spelling.Suggest(name, deck.Flat.Elements.Select(each => each.Name))}")
                : card.Parameters.TryGetValue(quantity, out double given) ? Vector.Of(given)
                : throw new CommandException(
                    $"Model '{name}' does not give '{quantity}'.{Spelling.Suggest(quantity, card.Parameters.Keys)}");
        }
        if (element.Source is { Arguments.Count: > 0 } shaped && quantity == shaped.Shape)
            return new Vector(shaped.Arguments);
        double? value = (quantity, element.Kind) switch
        {
            ("m", _) => element.Multiplicity,
            ("dc", _) => element.Source?.Dc,
            ("acmag" or "ac", 'v' or 'i') => element.Source?.AcMagnitude,
            ("acphase", _) => element.Source?.AcPhase,
            ("r" or "resistance", 'r') or ("c" or "cap" or "capacitance", 'c') or ("inductance", 'l') or ("gain", _)
                or ("k", 'k') => element.Value,
            _ => element.Parameters.TryGetValue(quantity, out double parameter) ? parameter : null,
        };
        return value is { } number ? Vector.Of(number) : null;
    }

    public Vector Latest(string element, string quantity)
    {
        bool needsSlope = sweep is not null && element[element.LastIndexOf('.') + 1] == 'c';
        double value = needsSlope ? Along(element, quantity).Real[^1] : Pick(All(element), element, quantity);
        return Named(Vector.Of(value), element, quantity);
    }

    /// <summary>Everything that an element reports at the latest point.</summary>
    public IReadOnlyDictionary<string, double> All(string element) => At(element, (sweep?.Vectors[0].Count ?? 1) - 1);

    /// <summary>A quantity at every point of the sweep, or its one value at the operating point.</summary>
    public Vector Along(string element, string quantity) => Along(element, [quantity])[0];

    public Vector[] Along(string element, IReadOnlyList<string> quantities)
    {
        FlatElement? flat = deck.Flat.Elements.FirstOrDefault(each => each.Name == element);
        Vector?[] stated = [.. quantities.Select(quantity => Stated(deck, element, quantity))];
        if (card is not (null or OpCard or DcCard or TranCard) && quantities.Any(quantity => quantity is "i" or "p"))
            throw new CommandException(
                $"The current of '{element}' is not known in this analysis. Put a 0 V source in series, and use its current.");
        int count = sweep?.Vectors[0].Count ?? 1;
        // A capacitor reports its charge, of which the current is the slope.
        bool byCharge = flat?.Kind == 'c' && card is TranCard;
        // Each quantity, and then a capacitor's voltage and charge.
        double[] row = new double[quantities.Count + (byCharge ? 2 : 0)];
        var table = new SampleTable(row.Length);
        for (int point = 0; point < count && (flat is not null || stated.Contains(null)); point++)
        {
            cancellation.ThrowIfCancellationRequested();
            IReadOnlyDictionary<string, double> seen = At(element, point);
            for (int k = 0; k < quantities.Count; k++)
            {
                row[k] = seen.TryGetValue(quantities[k], out double value) ? value
                    : stated[k]?.Real[0]
                    ?? (flat?.Kind == 'c' && quantities[k] is "i" or "p" ? 0 : Pick(seen, element, quantities[k]));
            }
            if (byCharge)
                (row[^2], row[^1]) = (seen["v"],
                    seen.TryGetValue("charge", out double q) ? q : seen["capacitance"] * flat!.Multiplicity * seen["v"]);
            table.Add(row);
        }
        IReadOnlyList<double>[] values = table.Finish();
        Vector? current = byCharge ? VectorFunctions.Derivative(new Vector(values[^1]), sweep!.Vectors[0].Real) : null;
        return [.. quantities.Select((quantity, k) => Named(quantity switch
        {
            _ when flat is null => stated[k]!,
            "i" when current is not null => current,
            "p" when current is not null => VectorArithmetic.Apply(Operator.Multiply, current, new Vector(values[^2])),
            _ => new Vector(values[k]),
        }, element, quantity) with { Scale = count > 1 ? Plot?.Scale : null })];
    }

    // xschem looks a transistor's values up in a raw file by these types.
    private static Vector Named(Vector vector, string element, string quantity) => vector with
    {
        Name = $"@{ElementName.ToNgspice(element)}[{quantity}]",
        Type = quantity switch { ['i', ..] or "current" => Vector.Current, ['v', ..] => Vector.Voltage, _ => Vector.NoType },
    };

    private static double Pick(IReadOnlyDictionary<string, double> seen, string element, string quantity)
    {
        string[] synonyms = quantity switch
        {
            "i" or "current" or "c" => ["i", "id", "ic"],
            "gmb" => ["gmbs"],
            "ids" => ["id"],
            "von" => ["vth"],
            "r" => ["resistance"],
            "cap" => ["capacitance"],
            _ => [],
        };
        return Array.Find([quantity, .. synonyms], seen.ContainsKey) is { } name ? seen[name]
            : throw new CommandException(
                $"'{element}' does not report '{quantity}'; it has {string.Join(", ", seen.Keys.DefaultIfEmpty("nothing"))}.");
    }

    private IReadOnlyDictionary<string, double> At(string element, int point)
    {
        if (sweep is null)
            return simulator.Observe(element) ?? new Dictionary<string, double>();
        Circuit circuit = CircuitAt(point);
        double[] x = new double[circuit.Size];
        for (int i = 1; i < x.Length; i++)
        {
            x[i] = vectors.TryGetValue(circuit.Unknowns[i].Label, out ResultVector? vector) ? vector.Real[point]
                : circuit.Unknowns[i].Name.StartsWith($"{element}#", StringComparison.Ordinal)
                    ? throw new CommandException(
                        $"Save the quantity first, as in save all @{ElementName.ToNgspice(element)}[id].") : 0;
        }
        double time = card is TranCard ? sweep.Vectors[0].Real[point] : 0;
        var state = new DeviceState(
            x, Discrete(circuit, x, time, point), time, circuit.Netlist.Options.GetValueOrDefault("gmin"));
        foreach (Device device in circuit.Devices)
        {
            if (device.Observe(element, state) is { } seen)
                return WithSourceValue(seen, circuit, element, point);
        }
        return new Dictionary<string, double>();
    }

    // A current source's value is no part of the state.
    private IReadOnlyDictionary<string, double> WithSourceValue(
        IReadOnlyDictionary<string, double> seen, Circuit circuit, string element, int point)
    {
        if (element[element.LastIndexOf('.') + 1] != 'i'
            || circuit.Sources.FirstOrDefault(each => each.Name == element) is not { } source)
            return seen;
        double at = sweep!.Vectors[0].Real[point], amps = source.Scale * card switch
        {
            TranCard tran => source.Waveform?.Invoke(tran.Step, tran.Stop).At(at) ?? source.Dc,
            DcCard dc when dc.Inner.Name == element => at,
            DcCard dc when dc.Outer?.Name == element => dc.Outer.Values[point / dc.Inner.Values.Count],
            _ => source.Dc,
        };
        double volts = seen.GetValueOrDefault("v");
        return new Dictionary<string, double> { ["v"] = volts, ["i"] = amps, ["p"] = volts * amps };
    }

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
            At("", earlier);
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
            compiled = (CircuitCompiler.Compile(Set(Set(deck, dc?.Inner, inner), dc?.Outer, outer).Flat), inner, outer);
        return compiled.Value.Circuit;

        static bool Rebuilds(DcSweep? swept) =>
            swept is { Name: var name } && (name == "temp" || name[name.LastIndexOf('.') + 1] == 'r');

        static Deck Set(Deck deck, DcSweep? swept, double value) =>
            !Rebuilds(swept) ? deck : swept!.Name == "temp" ? deck.WithTemperature(value) : deck.WithValue(swept.Name, value);
    }
}
