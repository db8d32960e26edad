using Chopsim.Netlists;

namespace Chopsim.Devices.Linear;

/// <summary>C elements of constant value.</summary>
internal static class Capacitors
{
    private const double DefaultWidth = 10e-6;
    private const double VacuumPermittivity = 8.8541878128e-12;
    private const double OxideRelativePermittivity = 3.9;

    private static readonly string[] ModelTypes = ["c", "cap"];

    private static readonly string[] LineParameters =
        ["c", "cap", "capacitance", "ic", "temp", "dtemp", "w", "l", "tc", "tc1", "tc2", "bv_max", "scale"];

    private static readonly string[] ModelParameters =
    [
        "cap", "cj", "cox", "cjsw", "capsw", "defw", "w", "defl", "l", "narrow", "short", "del", "tc1", "tc2", "tnom",
        "di", "thick", "bv_max",
    ];

    public static void Add(LinearNetwork network, FlatElement element)
    {
        element.CheckParameters(LineParameters);
        element.CheckModel(network.Builder, ModelTypes, ModelParameters);
        double nominal = element.Value ?? element.Given("c", "cap", "capacitance") ?? element.Modelled("cap")
            ?? FromGeometry(element);
        double capacitance = element.Finite(nominal * element.ValueFactor(network.Builder.Netlist), "capacitance");
        var (plus, minus) = network.Terminals(element);
        network.Charges.Add(new LinearTerm(plus, minus, capacitance * element.Multiplicity));
        // A behavioural capacitor comes here only for its checks and its temperature factor.
        if (network.Builder.Element(element.Name)?.Behaviour is null)
            network.Builder.Capacitors.Add(new Capacitor(element, plus, minus, capacitance * element.Multiplicity));
        network.Probes[element.Name] = new LinearProbe(new LinearTerm(plus, minus, 0), "capacitance", capacitance);
        if (element.Given("ic") is { } volts)
            network.Builder.Add(new InitialValue(plus, minus, volts));
    }

    private static double FromGeometry(FlatElement element)
    {
        double? perArea = element.Modelled("cj", "cox")
            ?? VacuumPermittivity * (element.Modelled("di") ?? OxideRelativePermittivity) / element.Modelled("thick");
        double? perEdge = element.Modelled("cjsw", "capsw");
        if (perArea is null && perEdge is null)
            throw element.Fault("has no capacitance: give a value, or a model with cap, cox or capsw.");
        double etch = 2 * (element.Modelled("del") ?? 0);
        double width = (element.Given("w") ?? element.Modelled("defw", "w") ?? DefaultWidth)
            - (element.Modelled("narrow") ?? etch);
        double length = (element.Given("l") ?? element.Modelled("defl", "l") ?? 0) - (element.Modelled("short") ?? etch);
        return (perArea ?? 0) * width * length + 2 * (perEdge ?? 0) * (width + length);
    }
}
