using Chopsim.Netlists;
using static Chopsim.Devices.Bsim4.Constants;

namespace Chopsim.Devices.Bsim4;

/// <summary>One M line at its temperature: the quantities that several effects are set up from.</summary>
internal sealed class Transistor
{
    private static readonly string[] LineParameters =
    [
        "l", "w", "m", "nf", "ad", "as", "pd", "ps", "nrd", "nrs", "sa", "sb", "sd", "sc", "sca", "scb", "scc", "min",
        "delvto", "delvt0", "mulu0", "temp", "dtemp", "xgw", "ngcon", "rbpb", "rbpd", "rbps", "rbdb", "rbsb",
        "geomod", "rgeomod", "rbodymod", "rgatemod", "trnqsmod", "acnqsmod", "off", "wnflag", "icvds", "icvgs", "icvbs",
    ];

    public Transistor(FlatElement element, Model model, FlatNetlist netlist)
    {
        Element = element;
        Model = model;
        element.CheckParameters(LineParameters);
        Selectors = Selectors.Of(element, model);
        Fingers = Line("nf", 1);
        DrawnLength = Line("l", netlist.Options.GetValueOrDefault("defl", 5e-6));
        DrawnWidth = Line("w", netlist.Options.GetValueOrDefault("defw", 5e-6));
        if (!(Fingers is >= 1 and <= 1e5))
            throw Fault($"nf must be from 1 to 100000, but is {Fingers:G4}");
        Size = model.At(DrawnLength, DrawnWidth / Fingers);
        if (Size.Fault is { } cause)
            throw Fault($"with model {model.Card.Name} at l={DrawnLength:G4} and w={DrawnWidth:G4}, {cause}");
        Kelvin = element.Kelvin(netlist);
        NominalKelvin = model["tnom"] + Physics.ZeroCelsius;
        Stress = Stress.Of(this);
    }

    public FlatElement Element { get; }

    public Model Model { get; }

    public Selectors Selectors { get; }

    public Size Size { get; }

    public Stress Stress { get; }

    public double DrawnLength { get; }

    public double DrawnWidth { get; }

    public double Fingers { get; }

    /// <summary>Fingers in all the parallel copies. Effects are evaluated for one finger and scaled by this.</summary>
    public double AllFingers => Fingers * Element.Multiplicity;

    public double Kelvin { get; }

    public double NominalKelvin { get; }

    /// <summary>T / Tnom - 1.</summary>
    public double Warming => Kelvin / NominalKelvin - 1;

    public double ThermalVoltage => VoltsPerKelvin * Kelvin;

    public double Leff => Size.Leff;

    public double Weff => Size.Weff;

    public double Phi => Size.Phi;

    public double Coxe => Model.OxideCapacitance;

    /// <summary>The long-channel threshold, positive for an enhancement device of either type.</summary>
    public double Vth0 => Model.Polarity * (this["vth0"] + Stress.ThresholdShift + ThresholdOffset);

    public double FlatBand => this["vfb"] + Model.Polarity * ThresholdOffset;

    /// <summary>Between the gate and the source and drain extensions.</summary>
    public double OverlapFlatBand => this["ngate"] > 0 ? Size.NominalThermalVoltage * Math.Log(this["ngate"] / this["nsd"]) : 0;

    public double K1ox => this["k1"] * this["toxe"] / this["toxm"];

    public double K2 => this["k2"] + Stress.K2Shift;

    public double K2ox => K2 * this["toxe"] / this["toxm"];

    /// <summary>The length over which the drain's field reaches into the channel (litl), m.</summary>
    public double DrainFieldLength => Math.Sqrt(3 * this["xj"] * this["toxe"]);

    public double SaturationVelocity => (this["vsat"] - this["at"] * Warming) * Stress.VelocityFactor;

    private double ThresholdOffset => Line("delvto", Line("delvt0", 0));

    /// <summary>A model parameter at this size.</summary>
    public double this[string name] => Size[name];

    public double Line(string name, double otherwise) => Element.Parameters.GetValueOrDefault(name, otherwise);

    /// <summary>A parameter that the line may set in place of the model's.</summary>
    public double Own(string name) => Line(name, this[name]);

    /// <summary>A resistance per unit width, such as RDSW, for one finger at this temperature, Ω.</summary>
    public double PerFinger(string name) =>
        Math.Max(0, this[name] + this["prt"] * Warming) / Math.Pow(Size.WeffJunction * 1e6, this["wr"]);

    public InputException Fault(string cause) => Element.Fault($"cannot be modelled: {cause}.");
}
