using Chopsim.Netlists;

namespace Chopsim.Devices.Linear;

/// <summary>E, F, G and H elements of constant gain.</summary>
internal static class ControlledSources
{
    public static void Add(LinearNetwork network, FlatElement element)
    {
        element.CheckParameters("gain");
        double gain = element.Finite(element.Value ?? element.Given("gain") ?? throw element.Fault("has no gain."), "gain");
        var control = Control.Of(network.Builder, element);
        if (element.Kind is 'e' or 'h')
        {
            int branch = network.AddBranch(element, "gain", gain);
            network.Currents.Add(new LinearTerm(branch, 0, control.Plus, control.Minus, -gain * control.Scale));
            return;
        }
        var (plus, minus) = network.Terminals(element);
        double total = gain * control.Scale * element.Multiplicity;
        network.AddPath(element, new LinearTerm(plus, minus, control.Plus, control.Minus, total), "gain", gain);
    }
}

/// <summary>The voltage or current that controls an element: Scale × (x[Plus] - x[Minus]).</summary>
internal readonly record struct Control(int Plus, int Minus, double Scale)
{
    public static Control Of(CircuitBuilder builder, FlatElement element)
    {
        if (element.References.Count == 0)
            return new Control(builder.Terminal(element, 2), builder.Terminal(element, 3), 1);
        // A branch carries the current of all its parallel copies, and the element senses one of them.
        string sensed = element.References[0];
        return new Control(builder.Branch(sensed, element.Location), 0, 1 / (builder.Element(sensed)?.Multiplicity ?? 1));
    }
}
