using Chopsim.Devices.Linear;

namespace Chopsim.Devices.Bsim4;

/// <summary>
/// One transistor's nodes, and the constant resistances between its pins and the intrinsic device.
/// An inner node is the pin itself where there is no resistance.
/// </summary>
internal sealed class Wiring
{
    /// <summary>Stands in for a resistance that is switched on but comes out as zero, Ω.</summary>
    private const double Smallest = 1e-3;

    private readonly LinearNetwork network;

    public Wiring(LinearNetwork network, Transistor t)
    {
        (this.network, Transistor) = (network, t);
        CircuitBuilder builder = network.Builder;
        DrainPin = builder.Terminal(t.Element, 0);
        SourcePin = builder.Terminal(t.Element, 2);
        Drain = Behind(End.Drain, DrainPin, "drain");
        Source = Behind(End.Source, SourcePin, "source");

        int gatePin = builder.Terminal(t.Element, 1), gateForm = t.Selectors.RgateMod;
        Gate = gateForm == 0 ? gatePin : Inner("gate");
        GateFeed = gateForm == 3 ? Inner("midgate") : gatePin;
        Overlaps = gateForm == 3 ? GateFeed : Gate;
        if (gateForm is 1 or 3)
            Join("rg", gatePin, Overlaps, 1 / ElectrodeResistance(t), t.Kelvin);
        if (gateForm >= 2)
            builder.Conducts(GateFeed, Gate);

        int bodyPin = Body = DrainBody = SourceBody = builder.Terminal(t.Element, 3);
        if (t.Selectors.RbodyMod == 1)
        {
            (Body, DrainBody, SourceBody) = (Inner("body"), Inner("dbody"), Inner("sbody"));
            JoinBody(Body, bodyPin, "rbpb");
            JoinBody(Body, DrainBody, "rbpd");
            JoinBody(Body, SourceBody, "rbps");
            JoinBody(DrainBody, bodyPin, "rbdb");
            JoinBody(SourceBody, bodyPin, "rbsb");
        }
        t.Element.AddInitialVoltage(builder, "icvds", DrainPin, SourcePin);
        t.Element.AddInitialVoltage(builder, "icvgs", gatePin, SourcePin);
        t.Element.AddInitialVoltage(builder, "icvbs", bodyPin, SourcePin);
        builder.Conducts(Drain, Source);
        builder.Conducts(DrainBody, Drain);
        builder.Conducts(SourceBody, Source);
        if (t.Selectors.IgcMod != 0 || t.Selectors.IgbMod != 0)
            builder.Conducts(Gate, Body);
    }

    public Transistor Transistor { get; }

    public int DrainPin { get; }

    public int SourcePin { get; }

    public int Drain { get; }

    public int Gate { get; }

    public int Source { get; }

    public int Body { get; }

    /// <summary>The body's side of the drain junction.</summary>
    public int DrainBody { get; }

    public int SourceBody { get; }

    /// <summary>The node from which the gate's bias-dependent resistance leads in.</summary>
    public int GateFeed { get; }

    /// <summary>The node that holds the gate's overlap charges.</summary>
    public int Overlaps { get; }

    /// <summary>Of one copy, Ω; 0 for none.</summary>
    public static double DiffusionResistance(Transistor t, End end)
    {
        double resistance = Math.Max(0, t["rsh"]) * Math.Max(0, t.Line($"nr{Diffusion.Letter(end)}", 0));
        // From version 4.6, tnoimod=1 needs a resistance to carry part of the channel's noise.
        bool needed = t.Selectors is { RdsMod: 1 } or { TnoiMod: 1, IsVersion45: false };
        return resistance == 0 && needed ? Smallest : resistance;
    }

    /// <summary>Of one copy, Ω.</summary>
    public static double ElectrodeResistance(Transistor t)
    {
        double contacts = t.Own("ngcon") == 2 ? 2 : 1;
        double squares =
            (t.Own("xgw") + t.Size.WeffJunction / (3 * contacts)) / (contacts * t.Fingers * (t.Size.Length - t["xgl"]));
        return t["rshg"] * squares is > 0 and var resistance ? resistance : Smallest;
    }

    private int Inner(string role) => network.Builder.InternalNode(Transistor.Element, role);

    // The noise of these two resistances can depend on the bias, so it is left to the transistor.
    private int Behind(End end, int pin, string role)
    {
        double resistance = DiffusionResistance(Transistor, end);
        if (resistance == 0)
            return pin;
        int inner = Inner(role);
        if (Transistor.Selectors.RdsMod == 0)
            Join($"r{Diffusion.Letter(end)}", pin, inner, 1 / resistance, kelvin: 0);
        else
            network.Builder.Conducts(pin, inner);
        return inner;
    }

    private void JoinBody(int a, int b, string name) =>
        Join(name, a, b, Transistor["gbmin"] + 1 / Math.Max(Smallest, Transistor.Own(name)), Transistor.Kelvin);

    private void Join(string name, int a, int b, double conductance, double kelvin) =>
        network.AddResistance(Transistor.Element, name, a, b, conductance * Transistor.Element.Multiplicity, kelvin);
}
