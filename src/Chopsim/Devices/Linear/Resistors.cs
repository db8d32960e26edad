using Chopsim.Netlists;

namespace Chopsim.Devices.Linear;

/// <summary>R elements of constant value, with thermal and flicker noise.</summary>
internal static class Resistors
{
    /// <summary>What ngspice puts in place of zero ohms.</summary>
    private const double ShortCircuit = 1e-3;

    private const double DefaultSize = 10e-6;

    private static readonly string[] ModelTypes = ["r", "res"];

    private static readonly string[] LineParameters =
        ["r", "resistance", "ac", "temp", "dtemp", "l", "w", "tc", "tc1", "tc2", "tce", "bv_max", "scale", "noisy", "noise"];

    private static readonly string[] ModelParameters =
    [
        "rsh", "narrow", "dw", "short", "dlr", "tc1", "tc1r", "tc2", "tc2r", "tce", "defw", "w", "l", "tnom", "r", "res",
        "kf", "af", "ef", "lf", "wf", "bv_max",
    ];

    public static void Add(LinearNetwork network, FlatElement element)
    {
        element.CheckParameters(LineParameters);
        element.CheckModel(network.Builder, ModelTypes, ModelParameters);
        if (element.Given("ac") is not null)
            network.Builder.Warn(element.Location, $"'{element.Name}': ac= is ignored; every analysis uses the DC resistance.");

        double resistance =
            element.Finite(NominalResistance(element) * element.ValueFactor(network.Builder.Netlist), "resistance");
        if (resistance == 0)
            resistance = ShortCircuit;
        var (plus, minus) = network.Terminals(element);
        var current = new LinearTerm(plus, minus, element.Finite(element.Multiplicity / resistance, "conductance"));
        bool isNoisy = element.Given("noisy", "noise") is not 0;
        double kelvin = isNoisy ? element.Celsius(network.Builder.Netlist) + Physics.ZeroCelsius : 0;
        if (kelvin < 0)
            throw element.Fault("is colder than absolute zero.");
        network.AddResistance(element, "thermal", plus, minus, current.Gain, kelvin);
        network.Probes[element.Name] = new LinearProbe(current, "resistance", resistance);
        if (isNoisy)
            AddFlicker(network, element, current);
    }

    private static double NominalResistance(FlatElement element)
    {
        if ((element.Value ?? element.Given("r", "resistance")) is { } value)
            return value;
        if (element.Modelled("rsh") is { } sheet and not 0)
        {
            var (length, width) = Size(element);
            return sheet * length / width;
        }
        return element.Modelled("r", "res")
            ?? throw element.Fault("has no resistance: give a value, or a model with rsh or res.");
    }

    private static (double Length, double Width) Size(FlatElement element)
    {
        double length = (element.Given("l") ?? element.Modelled("l") ?? DefaultSize)
            - 2 * (element.Modelled("short", "dlr") ?? 0);
        double width = (element.Given("w") ?? element.Modelled("defw", "w") ?? DefaultSize)
            - 2 * (element.Modelled("narrow", "dw") ?? 0);
        return length >= 0 && width > 0
            ? (length, width)
            : throw element.Fault($"has an effective length of {length:G4} m and width of {width:G4} m; both must be positive.");
    }

    private static void AddFlicker(LinearNetwork network, FlatElement element, LinearTerm current)
    {
        if (element.Modelled("kf") is not ({ } coefficient and not 0))
            return;

        // Each of the m copies has the density kf |i/m|^af / (area f^ef). Without a drawn size the area is 1.
        double exponent = element.Modelled("af") ?? 1, area = 1;
        if (element.Given("l", "w") is not null)
        {
            var (length, width) = Size(element);
            area = Math.Pow(length, element.Modelled("lf") ?? 1) * Math.Pow(width, element.Modelled("wf") ?? 1);
        }
        double scale = Math.Sqrt(coefficient * Math.Pow(element.Multiplicity, 1 - exponent) / area);
        int index = network.Builder.AddNoise(element.Name, "1overf", current.Plus, current.Minus, element.Modelled("ef") ?? 1);
        network.Noise.Add(new ResistorNoise(index, element.Finite(scale, "flicker noise"), current, exponent / 2));
    }
}

/// <summary>A noise amplitude: Scale alone, or times |Current|^Power with the current's sign.</summary>
internal readonly record struct ResistorNoise(int Index, double Scale, LinearTerm? Current, double Power)
{
    public double Amplitude(ReadOnlySpan<double> x)
    {
        if (Current is not { } term)
            return Scale;
        double current = term.Flow(x);
        // With af = 0 the noise does not come from the current, so it does not reverse with it.
        return Scale * Power switch
        {
            0 => 1,
            1 => current,
            _ => Math.CopySign(Math.Pow(Math.Abs(current), Power), current),
        };
    }
}
