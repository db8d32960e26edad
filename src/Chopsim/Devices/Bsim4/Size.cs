using System.Runtime.CompilerServices;
using static Chopsim.Devices.Bsim4.Constants;

namespace Chopsim.Devices.Bsim4;

/// <summary>A model at one finger size: effective dimensions, binned parameters, and what follows from the doping.</summary>
internal sealed class Size
{
    private static readonly string[] Positive = ["ndep", "nsub", "nsd", "xj", "delta", "u0", "pclm"];
    private static readonly string[] NotNegative = ["dvt1", "dvt1w", "dsub", "drout", "ngate", "fprout", "pdits", "clc"];
    private readonly double[] values;

    public Size(Model model, double drawnLength, double drawnWidth)
    {
        double length = Length = drawnLength + model["xl"], width = Width = drawnWidth + model["xw"];
        Leff = length - 2 * (model["lint"] + Shrink("l", ""));
        LeffCV = length - 2 * (model["dlc"] + Shrink("l", "c"));
        Weff = width - 2 * (model["wint"] + Shrink("w", ""));
        WeffCV = width - 2 * (model["dwc"] + Shrink("w", "c"));
        WeffJunction = width - 2 * (model["dwj"] + Shrink("w", "c"));
        values = model.Bin(Leff, Weff);
        if (!model.Given("ndep") && model.Given("gamma1"))
            this["ndep"] = 3.01248e22 * Math.Pow(this["gamma1"] * model.OxideCapacitance, 2);

        double kelvin = model["tnom"] + Physics.ZeroCelsius;
        NominalThermalVoltage = VoltsPerKelvin * kelvin;
        double intrinsic =
            1.45e10 * Math.Pow(kelvin / 300.15, 1.5) * Math.Exp(21.5565981 - BandGap(kelvin) / (2 * NominalThermalVoltage));
        Phi = NominalThermalVoltage * Math.Log(this["ndep"] / intrinsic) + this["phin"] + 0.4;
        BuiltIn = NominalThermalVoltage * Math.Log(this["nsd"] * this["ndep"] / (intrinsic * intrinsic));
        DepletionDepth = Math.Sqrt(2 * SiliconPermittivity * Phi / (ElectronCharge * this["ndep"] * 1e6));
        if (!model.Given("k1") && !model.Given("k2"))
            BodyEffectFromDoping(model);
        double aboveFlatBand = Phi + this["k1"] * Math.Sqrt(Phi);
        if (!model.Given("vth0"))
            this["vth0"] = model.Polarity * (this["vfb"] + aboveFlatBand);
        else if (!model.Given("vfb"))
            this["vfb"] = model.Polarity * this["vth0"] - aboveFlatBand;
        Fault = FindFault();

        double Shrink(string side, string suffix)
        {
            double byLength = Math.Pow(length, -model[$"{side}ln"]), byWidth = Math.Pow(width, -model[$"{side}wn"]);
            return model[$"{side}l{suffix}"] * byLength + model[$"{side}w{suffix}"] * byWidth
                + model[$"{side}wl{suffix}"] * byLength * byWidth;
        }
    }

    /// <summary>The drawn length with the mask's bias, m.</summary>
    public double Length { get; }

    public double Width { get; }

    public double Leff { get; }

    public double Weff { get; }

    public double LeffCV { get; }

    public double WeffCV { get; }

    public double WeffJunction { get; }

    public double NominalThermalVoltage { get; }

    /// <summary>The surface potential in strong inversion, V.</summary>
    public double Phi { get; }

    /// <summary>The built-in voltage of source and drain, V.</summary>
    public double BuiltIn { get; }

    /// <summary>At zero body bias, m.</summary>
    public double DepletionDepth { get; }

    public double this[string name]
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        get => values[ParameterTable.Places[name]];
        private set => values[ParameterTable.Places[name]] = value;
    }

    /// <summary>Why the equations cannot be evaluated at this size, if so.</summary>
    public string? Fault { get; }

    private string? FindFault()
    {
        if (!(Leff > 0 && LeffCV > 0))
            return "its effective channel length is not positive";
        if (!(Weff > 0 && WeffCV > 0 && WeffJunction > 0))
            return "its effective channel width is not positive";
        if (Array.Find(Positive, name => !(this[name] > 0)) is { } notPositive)
            return $"{notPositive} must be positive, but is {this[notPositive]:G4}";
        if (Array.Find(NotNegative, name => !(this[name] >= 0)) is { } negative)
            return $"{negative} must not be negative, but is {this[negative]:G4}";
        if (!(this["lpe0"] >= -Leff && this["lpeb"] >= -Leff))
            return "lpe0 and lpeb must not be below minus the effective length";
        return Phi > 0 ? null : "ndep and phin give a surface potential that is not positive";
    }

    private void BodyEffectFromDoping(Model model)
    {
        double surface = Gamma("gamma1", "ndep"), substrate = Gamma("gamma2", "nsub");
        double vbx = Math.Abs(model.Given("vbx") ? this["vbx"] : Phi - 7.7348e-4 * this["ndep"] * this["xt"] * this["xt"]);
        double vbm = Math.Abs(this["vbm"]);
        this["vbm"] = -vbm;
        this["k2"] = (surface - substrate) * (Math.Sqrt(Phi + vbx) - Math.Sqrt(Phi))
            / (2 * (Math.Sqrt(Phi * (Phi + vbm)) - Phi) - vbm);
        this["k1"] = substrate - 2 * this["k2"] * Math.Sqrt(Phi + vbm);

        double Gamma(string name, string doping) =>
            model.Given(name) ? this[name] : 5.753e-12 * Math.Sqrt(this[doping]) / model.OxideCapacitance;
    }
}
