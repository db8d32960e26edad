using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Netlists.Expressions;
using Chopsim.Results;
using Chopsim.Results.Storage;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Readings;

/// <summary>
/// Works out quantities such as <c>@m1[gm]</c> after an analysis: from the operating point, or from each point of a DC
/// sweep or transient. A device reports its conduction currents and its charges; in a transient the charges' slopes are added.
/// </summary>
internal sealed class DeviceReadings(
    Deck deck, Simulator simulator, AnalysisCard? card, AnalysisResult? sweep, CancellationToken cancellation)
{
    private static readonly Dictionary<char, Pin[]> ChargedPins = new()
    {
        ['c'] = [new("i", "charge", 0, 1)],
        ['d'] = [new("id", "charge", 0, 1)],
        ['q'] = [new("ic", "qc", 0), new("ib", "qb", 1), new("ie", "qe", 2), new("is", "qs", 3)],
    };

    /// <summary>The plot that the analysis made.</summary>
    public DataPlot? Plot { get; init; }

    /// <summary>The plot's times, where they are not those of the transient.</summary>
    public IReadOnlyList<double>? Grid { get; init; }

    private SweptCircuit Circuit => field ??= new SweptCircuit(deck, card, sweep ?? simulator.OperatingPoint(), cancellation);

    private int Count => sweep?.Vectors[0].Count ?? 1;

    public static (string Element, string Quantity) Parse(string name) =>
        name is ['@', _, .., ']'] && name.LastIndexOf('[') is > 1 and int open
            ? (ElementName.FromNgspice(name[1..open]), name[(open + 1)..^1].Trim())
            : throw new CommandException($"Write a device's quantity as @name[quantity], not '{name}'.");

    /// <summary>The currents that <c>savecurrents</c> keeps of an element; <c>savecurrents_bsim4</c> adds leakage.</summary>
    public static string[] SavedCurrents(FlatElement element, bool withLeakage) => Letter(element) switch
    {
        'r' or 'c' or 'l' or 'b' or 'f' or 'g' or 's' or 'w' => ["i"],
        'i' => ["current"],
        'q' => ["ic", "ib", "ie", "is"],
        'm' when withLeakage => ["id", "ibd", "ibs", "isub", "igidl", "igisl", "igs", "igb", "igd", "igcs", "igcd"],
        'm' or 'd' => ["id"],
        _ => [],
    };

    public Vector Latest(string element, string quantity)
    {
        FlatElement flat = deck.Element(element);
        return Named(Vector.Of(Charging(flat, [quantity]).Length > 0
            ? Along(element, quantity).Real[^1] : Pick(At(flat, Count - 1), flat, quantity)), element, quantity);
    }

    /// <summary>Everything that an element reports at the latest point.</summary>
    public IReadOnlyDictionary<string, double> All(string element)
    {
        FlatElement flat = deck.Element(element);
        Dictionary<string, double> seen = At(flat, Count - 1);
        string[] moving = [.. seen.Keys.Where(quantity => Charging(flat, [quantity]).Length > 0)];
        foreach (var (quantity, values) in moving.Length == 0 ? [] : moving.Zip(Along(element, moving)))
            seen[quantity] = values.Real[^1];
        return seen;
    }

    /// <summary>A quantity at every point of the sweep, or its one value at the operating point.</summary>
    public Vector Along(string element, string quantity) => Along(element, [quantity])[0];

    public Vector[] Along(string element, IReadOnlyList<string> quantities)
    {
        Vector?[] stated = [.. quantities.Select(quantity => StatedValues.Find(deck, element, quantity))];
        if (deck.Flat.Elements.FirstOrDefault(each => each.Name == element) is not { } flat)
            return [.. quantities.Select((quantity, k) => Named(stated[k]!, element, quantity))];
        if (card is not (null or OpCard or DcCard or TranCard) && quantities.Any(quantity => quantity is "i" or "p"))
            throw new CommandException($"The current of '{element}' is not known in this analysis. Add .probe i({element}).");

        // Each quantity, and then each pin's charge and voltage.
        Pin[] pins = Charging(flat, quantities);
        double[] row = new double[quantities.Count + 2 * pins.Length];
        var table = new SampleTable(row.Length);
        for (int point = 0; point < Count; point++)
        {
            cancellation.ThrowIfCancellationRequested();
            Dictionary<string, double> seen = At(flat, point);
            for (int k = 0; k < quantities.Count; k++)
                row[k] = Pick(seen, flat, quantities[k], stated[k]?.Real[0]);
            for (int k = 0; k < pins.Length; k++)
                (row[^(2 * k + 1)], row[^(2 * k + 2)]) = (seen[pins[k].Charge], Volts(flat, pins[k], point));
            table.Add(row);
        }
        IReadOnlyList<double>[] columns = table.Finish();
        Vector[] values = [.. columns.Take(quantities.Count).Select(column => new Vector(column))];
        for (int k = 0; k < pins.Length; k++)
        {
            Vector current = VectorFunctions.Derivative(new Vector(columns[^(2 * k + 1)]), sweep!.Vectors[0].Real);
            foreach (var (index, quantity) in quantities.Index().Where(each => pins[k].Adds(Usual(flat, each.Item))))
            {
                values[index] = VectorArithmetic.Apply(Operator.Add, values[index], quantity != "p" ? current
                    : VectorArithmetic.Apply(Operator.Multiply, current, new Vector(columns[^(2 * k + 2)])));
            }
        }
        return [.. values.Select((vector, k) => Named(
            Grid is null ? vector : Interpolator.Resample(vector, sweep!.Vectors[0].Real, Grid), element, quantities[k])
            with { Scale = Count > 1 ? Plot?.Scale : null })];
    }

    // A behavioural source that comes out constant changes its kind, but not its name.
    private static char Letter(FlatElement element) => element.Name[element.Name.LastIndexOf('.') + 1];

    private static string Usual(FlatElement element, string quantity) => ParameterAliases.OfElement(element.Kind, quantity)[0];

    // xschem looks a transistor's values up in a raw file by these types.
    private static Vector Named(Vector vector, string element, string quantity) => vector with
    {
        Name = $"@{ElementName.ToNgspice(element)}[{quantity}]",
        Type = quantity switch { ['i', ..] or "current" => Vector.Current, ['v', ..] => Vector.Voltage, _ => Vector.NoType },
        IsDerived = false,
    };

    private static double Pick(Dictionary<string, double> seen, FlatElement element, string quantity, double? stated = null) =>
        !seen.TryGetValue(Usual(element, quantity), out double value) ? stated ?? throw new CommandException(
            $"'{element.Name}' does not report '{quantity}'; it has {string.Join(", ", seen.Keys.DefaultIfEmpty("nothing"))}.")
        : !double.IsNaN(value) ? value : throw new CommandException(
            $"Save the quantity before the analysis, as in save all @{ElementName.ToNgspice(element.Name)}[{quantity}].");

    private Pin[] Charging(FlatElement element, IReadOnlyList<string> quantities) => card is not TranCard ? []
        : [.. (ChargedPins.GetValueOrDefault(element.Kind) ?? [])
            .Where(pin => quantities.Any(quantity => pin.Adds(Usual(element, quantity))))];

    private double Volts(FlatElement element, Pin pin, int point) =>
        Circuit.Volts(element.Nodes.ElementAtOrDefault(pin.Node) ?? "0", point)
        - (pin.Against is { } other ? Circuit.Volts(element.Nodes[other], point) : 0);

    // What the device reports, and what follows from the sweep and its pins' voltages.
    private Dictionary<string, double> At(FlatElement element, int point)
    {
        Dictionary<string, double> seen =
            (sweep is null ? simulator.Observe(element.Name) : Circuit.Observe(element.Name, point))?.ToDictionary() ?? [];
        if (sweep is not null && Circuit.Swept("temp", point) is { } celsius && !element.Parameters.ContainsKey("temp"))
            seen["temp"] = celsius + element.Parameters.GetValueOrDefault("dtemp");
        switch (element.Kind)
        {
            case 'v' when sweep is not null:
                seen["dc"] = Circuit.Swept(element.Name, point) ?? seen["dc"];
                break;
            case 'i':
                var (dc, present) = Circuit.Source(element.Name, point);
                double volts = Volts(element, new Pin("", "", 0, 1), point), amps = element.Multiplicity * present;
                // ngspice gives an I source's voltage from its second node to its first.
                (seen["dc"], seen["v"], seen["i"], seen["p"]) = (dc, Letter(element) == 'i' ? -volts : volts, amps, volts * amps);
                break;
            case 'c':
                if (!seen.ContainsKey("charge"))
                    seen["charge"] = seen["capacitance"] * element.Multiplicity * seen["v"];
                seen.TryAdd("i", 0);
                seen.TryAdd("p", 0);
                break;
            case 'l':
                seen["flux"] = seen["inductance"] * seen["i"] / element.Multiplicity;
                break;
            case 'd':
                seen["capcur"] = 0;
                break;
        }
        return seen;
    }

    /// <summary>The names of the current and the charge that enter by a node, and leave by another or towards ground.</summary>
    private sealed record Pin(string Current, string Charge, int Node, int? Against = null)
    {
        public bool Adds(string quantity) => quantity == Current || quantity is "p" or "capcur";
    }
}
