using Chopsim.Netlists;
using Chopsim.Numerics.Duals;

namespace Chopsim.Devices.Diodes;

/// <summary>The laws of one D line (levels 1 and 3) at its temperature, for all its parallel copies together.</summary>
internal sealed class Diode
{
    private static readonly string[] LineParameters = ["area", "pj", "perim", "w", "l", "temp", "dtemp", "off", "ic"];
    private static readonly string[] Unimplemented = ["lm", "lp", "wm", "wp", "xw", "rth0"];

    private static readonly string[] ModelParameters =
    [
        "level", "is", "js", "jsw", "tnom", "tref", "rs", "trs", "trs1", "trs2", "n", "ns", "tt", "ttt1", "ttt2", "area", "pj",
        "cjo", "cj0", "cj", "vj", "pb", "m", "mj", "tm1", "tm2", "cjp", "cjsw", "php", "mjsw", "ikf", "ik", "ikr", "fc", "fcs",
        "tlev", "tlevc", "eg", "xti", "cta", "ctc", "ctp", "tpb", "tvj", "tphp", "jtun", "jtunsw", "ntun", "xtitun", "keg",
        "kf", "af", "nbv", "bv", "ibv", "ib", "tcv", "isr", "nr",
        // These have no effect: limits of the safe area, and the companions of effects that are refused.
        "fv_max", "bv_max", "id_max", "te_max", "pd_max", "cth0", "xom", "xoi", "xm", "xp", "gap1", "gap2", "minr",
        .. Unimplemented,
    ];

    private readonly Junction bottom, sidewall, recombination, breakdown;
    private readonly DepletionLayer bottomLayer, sidewallLayer;
    private readonly double breakdownVoltage, tunnelling, tunnellingSwing, forwardKnee, reverseKnee, transitTime;
    private readonly double flicker, flickerPower;

    public Diode(FlatElement element, CircuitBuilder builder)
    {
        Check(element, builder);
        double Card(double otherwise, params ReadOnlySpan<string> names) => element.Modelled(names) ?? otherwise;
        Kelvin = element.Kelvin(builder.Netlist);
        double nominal = Card(builder.Netlist.NominalTemperature, "tnom", "tref") + Physics.ZeroCelsius, rise = Kelvin - nominal;
        double Drift(string linear, string quadratic) => 1 + (Card(0, linear) + Card(0, quadratic) * rise) * rise;
        double thermal = Junction.ThermalVoltage(Kelvin), gap = Card(1.11, "eg"), emission = Card(1, "n");
        (double area, double perimeter) = Shape(element);

        double heating = Junction.Heating(Kelvin, nominal, gap, Card(3, "xti"));
        Junction Warm(double current, double n) => new(current * Math.Exp(heating / n), n * thermal);
        bottom = Warm(area * Card(1e-14, "is", "js"), emission);
        sidewall = Warm(perimeter * Card(0, "jsw"), Card(1, "ns"));
        recombination = Warm(area * Card(0, "isr"), Card(1, "nr"));
        breakdown = new Junction(bottom.Saturation + sidewall.Saturation, Card(emission, "nbv") * thermal);
        double voltage = Card(double.PositiveInfinity, "bv"), slope = Card(0, "tcv") * rise;
        breakdownVoltage = BreakdownOnset(
            Card(0, "tlev") == 0 ? voltage - slope : voltage * (1 - slope),
            Card(1e-3, "ibv", "ib") * (Card(1, "level") == 1 ? element.Multiplicity : area));
        if (element.Modelled("ns") is null)
            (bottom, sidewall) = (bottom with { Saturation = breakdown.Saturation }, default);

        double tunnellingHeat = Junction.Heating(Kelvin, nominal, Card(1, "keg") * gap, Card(3, "xtitun")) / Card(30, "ntun");
        tunnelling = (area * Card(0, "jtun") + perimeter * Card(0, "jtunsw")) * Math.Exp(tunnellingHeat);
        tunnellingSwing = Card(30, "ntun") * thermal;
        forwardKnee = area * Knee(Card(0, "ikf", "ik"));
        reverseKnee = area * Knee(Card(0, "ikr"));
        transitTime = Card(0, "tt") * Drift("ttt1", "ttt2");
        Resistance = Card(0, "rs") * (1 + (Card(0, "trs", "trs1") + Card(0, "trs2") * rise) * rise) / area;
        flickerPower = Card(1, "af") / 2;
        flicker = Math.Sqrt(Card(0, "kf") * Math.Pow(element.Multiplicity, 1 - Card(1, "af")));

        // ngspice measures these slopes from 27 °C, whatever the card's own temperature.
        double warmer = Kelvin - DepletionLayer.Reference;
        DepletionLayer Warmed(DepletionLayer layer, double capacitanceSlope, double potentialSlope) =>
            Card(0, "tlevc") == 0 ? layer.Warmed(Kelvin, nominal) : layer.Warmed(warmer, capacitanceSlope, potentialSlope);
        bottomLayer = Warmed(
            new(area * Card(0, "cjo", "cj0", "cj"), Card(1, "vj", "pb"),
                Card(0.5, "m", "mj") * Drift("tm1", "tm2"), Card(0.5, "fc")),
            Card(0, "cta", "ctc"), Card(0, "tpb", "tvj"));
        sidewallLayer = Warmed(
            new(perimeter * Card(0, "cjp", "cjsw"), Card(1, "php"), Card(0.33, "mjsw"), Card(0.5, "fcs")),
            Card(0, "ctp"), Card(0, "tphp"));
    }

    public double Kelvin { get; }

    /// <summary>In series with the anode, Ω.</summary>
    public double Resistance { get; }

    public bool HasFlicker => flicker > 0;

    public ScalarDual Current(ScalarDual volts)
    {
        bool reverse = volts.Value < bottom.ReverseOnset;
        ScalarDual current = reverse && volts.Value < -breakdownVoltage
            ? -breakdown.Saturation * ScalarDual.Exp(-(volts + breakdownVoltage) / breakdown.Swing)
            : bottom.Current(volts) + sidewall.Current(volts);
        if (!reverse && recombination.Saturation > 0)
        {
            ScalarDual barrier = 1 - volts / bottomLayer.Potential;
            current += recombination.Current(volts) * ScalarDual.Pow(barrier * barrier + 0.005, bottomLayer.Grading / 2);
        }
        if (tunnelling > 0)
            current -= tunnelling * (ScalarDual.Exp(-volts / tunnellingSwing) - 1);

        // High injection: beyond the knee the current grows as its square root.
        double knee = reverse ? -reverseKnee : forwardKnee;
        return current.Value * knee > 0 ? current / (1 + ScalarDual.Sqrt(current / knee)) : current;
    }

    public ScalarDual Charge(ScalarDual volts, ScalarDual current) =>
        bottomLayer.Charge(volts) + sidewallLayer.Charge(volts) + transitTime * current;

    /// <summary>
    /// A²/Hz. The net current is the difference of two flows that each have shot noise, so a junction at zero bias
    /// has the thermal noise of its conductance.
    /// </summary>
    public double ShotDensity(double volts, double current)
    {
        double net = Math.Abs(current), ratio = Math.Abs(volts) / (2 * Junction.ThermalVoltage(Kelvin));
        return ratio > 1e-6
            ? 2 * Physics.ElementaryCharge * net / Math.Tanh(ratio)
            : 4 * Physics.Boltzmann * Kelvin * Current(ScalarDual.X(volts)).Dx;
    }

    public double FlickerAmplitude(double current) => Math.CopySign(flicker * Math.Pow(Math.Abs(current), flickerPower), current);

    public double SafeFraction(double volts, double step) => step > 0
        ? Math.Min(bottom.SafeFraction(volts, step), sidewall.SafeFraction(volts, step))
        : double.IsFinite(breakdownVoltage) ? breakdown.SafeFraction(-volts - breakdownVoltage, -step) : 1;

    // Cards switch a knee off with a value such as 1e-30.
    private static double Knee(double current) => current < 1e-28 ? 0 : current;

    private static void Check(FlatElement element, CircuitBuilder builder)
    {
        if (element.Model is null)
            throw element.Fault("needs a model.");
        element.CheckParameters(LineParameters);
        element.CheckModel(builder, ["d"], ModelParameters);
        element.RequireSelector("level", 1, 3);
        element.RequireSelector("tlev", 0, 1);
        element.RequireSelector("tlevc", 0, 1);
        foreach (string name in Unimplemented)
            element.RequireSelector(name, 0);
        element.RequirePositive("n", "ns", "nr", "nbv", "ntun", "vj", "pb", "php");
    }

    private static (double Area, double Perimeter) Shape(FlatElement element)
    {
        double area = element.Given("area") ?? element.Value ?? element.Modelled("area") ?? 1;
        double perimeter = element.Given("pj", "perim") ?? element.Modelled("pj") ?? 0;
        if (element.Modelled("level") == 3 && element.Given("w") is { } width && element.Given("l") is { } length)
            (area, perimeter) = (width * length, 2 * (width + length));
        return area > 0 && perimeter >= 0
            ? (area * element.Multiplicity, perimeter * element.Multiplicity)
            : throw element.Fault($"has area={area:G4} and pj={perimeter:G4}; it needs a positive area and pj ≥ 0.");
    }

    /// <summary>
    /// The voltage at which the breakdown exponential starts, so that it passes the given current at the given voltage.
    /// </summary>
    private double BreakdownOnset(double voltage, double current)
    {
        double thermal = Junction.ThermalVoltage(Kelvin), ratio = current / bottom.Saturation, onset = voltage;
        if (!(ratio >= voltage / thermal) || double.IsInfinity(ratio))
            return voltage;
        for (int i = 0; i < 25; i++)
            onset = voltage - breakdown.Swing * Math.Log(ratio + 1 - onset / thermal);
        return onset;
    }
}
