using Chopsim.Devices.Diodes;
using Chopsim.Netlists;

namespace Chopsim.Devices.Bipolar;

/// <summary>Reads a Q line and its card at the line's temperature.</summary>
internal sealed class BipolarCard
{
    private static readonly string[] LineParameters = ["area", "areab", "areac", "temp", "dtemp", "off", "icvbe", "icvce"];

    // Each has coefficients tNAME1 and tNAME2. Those of the saturation currents belong to tlev=3, and have no effect.
    private static readonly string[] Drifting =
    [
        "bf", "br", "ikf", "ikr", "irb", "nc", "ne", "nf", "nr", "ns", "rb", "rc", "re", "vaf", "var", "itf", "tf", "tr",
        "mje", "mjc", "mjs", "is", "ise", "isc", "iss",
    ];

    private static readonly string[] ModelParameters =
    [
        .. Drifting, .. Drifting.SelectMany(name => (string[])[$"t{name}1", $"t{name}2"]),
        "level", "subs", "tnom", "tref", "ibe", "ibc", "va", "vb", "ik", "rbm", "trm1", "trm2", "trb", "trc", "tre", "nkf", "nk",
        "cje", "vje", "pe", "me", "cjc", "vjc", "pc", "mc", "xcjc", "cjs", "csub", "ccs", "vjs", "ps", "ms", "fc",
        "xtf", "vtf", "ptf", "xtb", "eg", "xti", "kf", "af", "tlev", "tlevc", "cte", "ctc", "cts", "tvje", "tvjc", "tvjs",
        // These have no effect: limits of the safe area, and the companions of effects that are refused.
        "vbe_max", "vbc_max", "vce_max", "pd_max", "ic_max", "ib_max", "te_max", "rth0", "gap1", "gap2", "dcap",
        "c2", "c4", "rco", "quasimod", "vo", "gamma", "qco", "vg", "cn", "d",
    ];

    private readonly FlatElement element;
    private readonly double nominal;

    public BipolarCard(FlatElement element, CircuitBuilder builder)
    {
        this.element = element.Model is null ? throw element.Fault("needs a model.") : element;
        element.CheckParameters(LineParameters);
        element.RequireSelector("level", 1);
        element.CheckModel(builder, ["npn", "pnp"], ModelParameters);
        element.RequireSelector("tlev", 0, 1);
        element.RequireSelector("tlevc", 0, 1);
        foreach (string name in (ReadOnlySpan<string>)["rco", "quasimod", "c2", "c4"])
            element.RequireSelector(name, 0);
        element.RequirePositive("bf", "br", "nf", "nr", "ne", "nc", "ns", "vje", "vjc", "vjs");
        Kelvin = element.Kelvin(builder.Netlist);
        nominal = Get(builder.Netlist.NominalTemperature, "tnom", "tref") + Physics.ZeroCelsius;
    }

    public double Kelvin { get; }

    /// <summary>The logarithm of the saturation current's growth with temperature.</summary>
    public double Heating => Junction.Heating(Kelvin, nominal, Get(1.11, "eg"), Get(3, "xti"));

    public double BetaGrowth => Get(0, "tlev") == 0 ? Math.Pow(Kelvin / nominal, Get(0, "xtb")) : 1 + Get(0, "xtb") * Rise;

    private double Rise => Kelvin - nominal;

    public double Get(double otherwise, params ReadOnlySpan<string> names) => element.Modelled(names) ?? otherwise;

    /// <summary>A parameter times its own temperature polynomial.</summary>
    public double Drifted(double otherwise, params ReadOnlySpan<string> names) => Get(otherwise, names) * Drift(names[0]);

    public double Drift(string name) => 1 + (Get(0, $"t{name}1", $"t{name}") + Get(0, $"t{name}2") * Rise) * Rise;

    /// <summary>A current gain follows its polynomial where it has one, and otherwise XTB.</summary>
    public double Beta(double otherwise, string name) =>
        element.Modelled($"t{name}1", $"t{name}2") is null ? Get(otherwise, name) * BetaGrowth : Drifted(otherwise, name);

    /// <summary>Of all parallel copies, relative to the card's.</summary>
    public double Area(string name) => (element.Given(name, "area") ?? element.Value ?? 1) is > 0 and var area
        ? area * element.Multiplicity
        : throw element.Fault($"needs a positive {name}.");

    /// <summary>The emitter's, collector's or substrate's depletion layer, by the letter that its parameters carry.</summary>
    public DepletionLayer Layer(char junction, double capacitance, double grading, double knee)
    {
        var layer = new DepletionLayer(
            capacitance, Get(0.75, $"vj{junction}", $"p{junction}"), Drifted(grading, $"mj{junction}", $"m{junction}"), knee);
        return Get(0, "tlevc") == 0
            ? layer.Warmed(Kelvin, nominal)
            : layer.Warmed(Rise, Get(0, $"ct{junction}"), Get(0, $"tvj{junction}"));
    }
}
