using Chopsim.Amplifiers.Bench.Measurements;
using Chopsim.Amplifiers.Bench.Wiring;
using Chopsim.Amplifiers.Figures;
using Chopsim.Netlists;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench;

/// <summary>The area that each capacitor and transistor takes. Datasheets and specifications both add up this one list.</summary>
internal sealed class ChipArea
{
    private const double LargestOnChip = 1e-9;

    /// <summary>A length above this cannot be in metres, so it is in microns, as SKY130's are.</summary>
    private const double LongestInMetres = 0.05;

    private readonly List<Capacitor> capacitors = [];
    private readonly double transistors, capacitance;

    public ChipArea(Specimen specimen)
    {
        HashSet<string> drawn = [];
        foreach (DeckElement element in specimen.Driven.Elements)
        {
            if (element.Kind == 'm')
            {
                TransistorBias bias = BiasTable.Of(element.Name, specimen.Orbit, specimen.Driven.Temperature);
                if (IsWiredAsCapacitor(element) && bias.Region != TransistorRegion.Switching)
                    capacitors.Add(new(element.Name, 0, bias.Area, IsLoad: false));
                else
                    transistors += bias.Area;
            }
            else if (element.Kind == 'c')
            {
                double farads = element.Multiplicity * Capacitance(element, specimen);
                capacitance += farads;
                // A PDK's capacitor may be several elements, of which the first stands for the instance.
                if (element.Instance is { } instance && DrawnArea(instance) is { } area)
                    capacitors.Add(new(element.Name, 0, drawn.Add(instance.Name) ? area : 0, IsLoad: false));
                else
                    capacitors.Add(new(element.Name, Math.Abs(farads), 0, IsLoad(element, farads / element.Multiplicity)));
            }
        }
    }

    public AreaEstimate Estimate() => new(transistors, capacitance)
    {
        MeasuredCapacitors = capacitors.Sum(capacitor => capacitor.Area(AreaEstimate.CapacitorDensity)),
        Loads = capacitors.Where(capacitor => capacitor.IsLoad).Sum(capacitor => capacitor.Area(AreaEstimate.CapacitorDensity)),
    };

    /// <summary>The area of the capacitors on the chip.</summary>
    /// <param name="names">The elements or instances to count; empty takes all but the loads.</param>
    /// <param name="density">Of capacitors that have no drawn size, F/m².</param>
    public Reading Capacitors(IReadOnlyList<string> names, double density)
    {
        if (names.FirstOrDefault(name => !capacitors.Exists(capacitor => capacitor.IsUnder(name))) is { } unknown)
        {
            throw new InputException($"The specification's capacitors include '{unknown}', but the deck has no capacitor there."
                + Spelling.Suggest(unknown, capacitors.SelectMany(each => new[] { each.Name, each.Name.Split('.')[0] })));
        }
        List<Capacitor> counted = capacitors.FindAll(each => names.Count > 0 ? names.Any(each.IsUnder) : !each.IsLoad);
        double farads = counted.Sum(each => each.Farads), drawn = counted.Sum(each => each.Drawn);
        string?[] parts =
        [
            drawn > 0 ? $"{1e12 * drawn:N0} µm² as drawn" : null,
            farads > 0 ? $"{Brief(farads, "F", 3)} at {density * 1e3:G3} fF/µm²"
                + (names.Count > 0 ? "" : ", of the floating capacitors under 1 nF") : null,
        ];
        return farads + drawn == 0
            ? Reading.NotApplicable("no capacitor is counted; name them with the key capacitors")
            : Reading.Of(drawn + farads / density, 0, string.Join(" and ", parts.OfType<string>()));
    }

    private static double Capacitance(DeckElement element, Specimen specimen) => specimen.Orbit.Readings(element.Name)
        .Sum(each => each.Weight * each.Values.GetValueOrDefault("capacitance")) is var mean
        // The weights add up to one only to rounding, and a plain value should stay as it was written.
        && element.Value is { } written && Math.Abs(mean - written) <= 1e-9 * Math.Abs(written) ? written : mean;

    private static bool IsWiredAsCapacitor(DeckElement transistor) =>
        transistor.Nodes[0] == transistor.Nodes[2] && transistor.Nodes[1] != transistor.Nodes[0];

    private static bool IsLoad(DeckElement element, double farads) =>
        !(element.Instance is { } instance && IsPdkCapacitor(instance))
        && (farads >= LargestOnChip || element.Nodes.Contains(Connectivity.Ground));

    /// <summary>GF180MCU's and IHP's names start with cap_, and SKY130's have it after the library's name.</summary>
    private static bool IsPdkCapacitor(DeckInstance instance) =>
        instance.Subcircuit.StartsWith("sky130_fd_pr__cap_", StringComparison.Ordinal)
        || (instance.Subcircuit.StartsWith("cap_", StringComparison.Ordinal) && Size(instance) is not null);

    private static double? DrawnArea(DeckInstance instance) =>
        IsPdkCapacitor(instance) && Size(instance) is var (width, length)
            ? Metres(width) * Metres(length) * instance.Multiplicity * instance.Parameters.GetValueOrDefault("vm", 1)
            : null;

    private static (double Width, double Length)? Size(DeckInstance instance)
    {
        return Sides("c_width", "c_length") ?? Sides("w", "l");

        (double, double)? Sides(string across, string along) =>
            instance.Parameters.TryGetValue(across, out double width) && instance.Parameters.TryGetValue(along, out double length)
                ? (width, length)
                : null;
    }

    private static double Metres(double length) => length > LongestInMetres ? 1e-6 * length : length;

    /// <summary>A capacitor with either a drawn area, m², or a capacitance from which its area follows.</summary>
    private sealed record Capacitor(string Name, double Farads, double Drawn, bool IsLoad)
    {
        public double Area(double density) => Drawn + Farads / density;

        public bool IsUnder(string name) => Name == name || Name.StartsWith(name + ".", StringComparison.Ordinal);
    }
}
