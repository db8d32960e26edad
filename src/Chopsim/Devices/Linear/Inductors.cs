using Chopsim.Netlists;

namespace Chopsim.Devices.Linear;

/// <summary>L and K elements. An inductor's branch row is v+ - v- - d(flux)/dt = 0.</summary>
internal static class Inductors
{
    private static readonly string[] ModelTypes = ["l", "ind"];
    private static readonly string[] LineParameters = ["l", "inductance", "ic", "temp", "dtemp", "tc", "tc1", "tc2", "scale"];
    private static readonly string[] ModelParameters = ["ind", "tc1", "tc2", "tnom"];
    private static readonly string[] WindingParameters = ["csect", "dia", "length", "nt", "mu"];

    public static void Add(LinearNetwork network, IEnumerable<FlatElement> inductors, IEnumerable<FlatElement> couplings)
    {
        var windings = new Dictionary<string, Winding>();
        foreach (FlatElement inductor in inductors)
            windings[inductor.Name] = AddWinding(network, inductor);
        foreach (FlatElement coupling in couplings)
            AddCoupling(network, coupling, windings);
    }

    private static Winding AddWinding(LinearNetwork network, FlatElement element)
    {
        element.CheckParameters(LineParameters);
        if (element.Modelled(WindingParameters) is not null)
            throw element.Fault("has a model that describes a winding's shape, which is not supported. Give the inductance.");
        element.CheckModel(network.Builder, ModelTypes, ModelParameters);
        double nominal = element.Value ?? element.Given("l", "inductance") ?? element.Modelled("ind")
            ?? throw element.Fault("has no inductance: give a value, or a model with ind.");
        double each = nominal * element.ValueFactor(network.Builder.Netlist);
        double inductance = element.Finite(each / element.Multiplicity, "inductance");
        int branch = network.AddBranch(element, "inductance", each);
        network.Charges.Add(new LinearTerm(branch, 0, -inductance));
        if (element.Given("ic") is { } amps)
            network.Builder.Add(new InitialValue(branch, 0, amps));
        return new Winding(branch, inductance);
    }

    private static void AddCoupling(LinearNetwork network, FlatElement element, Dictionary<string, Winding> windings)
    {
        element.CheckParameters("k", "coefficient");
        double coupling = element.Value ?? element.Given("k", "coefficient")
            ?? throw element.Fault("has no coupling coefficient.");
        if (!(Math.Abs(coupling) <= 1))
            throw element.Fault($"has a coupling of {coupling:G4}; it must lie between -1 and 1.");
        Winding[] coupled = [.. element.References.Select(name => windings.GetValueOrDefault(name)
            ?? throw element.Fault($"couples '{name}', which is not an inductor.{Spelling.Suggest(name, windings.Keys)}"))];
        if (coupled.Length < 2 || coupled.Distinct().Count() < coupled.Length)
            throw element.Fault("must name at least two different inductors.");
        foreach (Winding own in coupled)
        {
            foreach (Winding other in coupled.Where(other => other != own))
            {
                double mutual = coupling * Math.Sqrt(Math.Abs(own.Inductance * other.Inductance));
                network.Charges.Add(new LinearTerm(own.Branch, 0, other.Branch, 0, -mutual));
            }
        }
    }

    private sealed record Winding(int Branch, double Inductance);
}
