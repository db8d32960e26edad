using Chopsim.Netlists;

namespace Chopsim.Devices;

/// <summary>Reads and checks the parameters of passive elements, sources and switches.</summary>
internal static class ElementParameters
{
    /// <summary>The value on the element's line under the first of these synonyms that it has.</summary>
    public static double? Given(this FlatElement element, params ReadOnlySpan<string> names) => First(element.Parameters, names);

    /// <summary>The value on the element's model card under the first of these synonyms that it has.</summary>
    public static double? Modelled(this FlatElement element, params ReadOnlySpan<string> names) =>
        element.Model is { } model ? First(model.Parameters, names) : null;

    /// <summary>The element's own temperature, °C.</summary>
    public static double Celsius(this FlatElement element, FlatNetlist netlist) =>
        element.Given("temp") ?? netlist.Temperature + (element.Given("dtemp") ?? 0);

    /// <summary>A semiconductor's own temperature, K.</summary>
    public static double Kelvin(this FlatElement element, FlatNetlist netlist) =>
        element.Celsius(netlist) + Physics.ZeroCelsius is > 0 and var kelvin
            ? kelvin
            : throw element.Fault("is not warmer than absolute zero.");

    /// <summary>What temperature and <c>scale</c> multiply a resistance, capacitance or inductance by.</summary>
    public static double ValueFactor(this FlatElement element, FlatNetlist netlist)
    {
        double rise = element.Celsius(netlist) - (element.Modelled("tnom") ?? netlist.NominalTemperature);
        double scale = element.Given("scale") ?? 1;
        if ((element.Given("tce") ?? element.Modelled("tce")) is { } percentPerKelvin)
            return scale * Math.Pow(1.01, percentPerKelvin * rise);
        double linear = element.Given("tc1", "tc") ?? element.Modelled("tc1", "tc1r") ?? 0;
        double quadratic = element.Given("tc2") ?? element.Modelled("tc2", "tc2r") ?? 0;
        return scale * (1 + (linear + quadratic * rise) * rise);
    }

    /// <summary>Refuses a parameter on the element's line that is not among <paramref name="known"/>.</summary>
    public static void CheckParameters(this FlatElement element, params string[] known)
    {
        foreach (string name in element.Parameters.Keys)
        {
            if (name != "m" && !known.Contains(name))
                throw element.Fault($"has no parameter '{name}'.{Spelling.Suggest(name, known)}");
        }
    }

    /// <summary>Refuses a model of another type, and warns of parameters on its card that have no effect.</summary>
    public static void CheckModel(this FlatElement element, CircuitBuilder builder, string[] types, string[] known)
    {
        if (element.Model is not { } model)
            return;
        if (!types.Contains(model.Type))
            throw element.Fault($"needs a model of type '{types[0]}', but '{model.Name}' is of type '{model.Type}'.");
        string[] unknown = [.. model.Parameters.Keys.Where(name => !known.Contains(name))];
        if (unknown.Length > 0)
        {
            string suggestion = unknown.Length == 1 && unknown[0] != "tref" ? Spelling.Suggest(unknown[0], known) : "";
            string names = string.Join(", ", unknown.Select(name => $"'{name}'"));
            builder.Warn(model.Location, $"A '{model.Type}' model has no {names}; ignored, as in ngspice.{suggestion}");
        }
    }

    /// <summary>Refuses a model whose card gives <paramref name="name"/> a value other than those implemented.</summary>
    public static void RequireSelector(this FlatElement element, string name, params double[] implemented)
    {
        if (element.Modelled(name) is { } value && !implemented.Contains(value))
        {
            throw new InputException(element.Model!.Location,
                $"model {element.Model.Name}: {name}={value} is not implemented; it must be {string.Join(" or ", implemented)}");
        }
    }

    /// <summary>Refuses a model whose card gives one of these a value that is not positive.</summary>
    public static void RequirePositive(this FlatElement element, params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (element.Modelled(name) is <= 0 and var value)
            {
                throw new InputException(element.Model!.Location,
                    $"model {element.Model.Name}: {name} must be positive, but is {value:G4}");
            }
        }
    }

    /// <summary>Registers the voltage that a part of a semiconductor's <c>ic=</c> gives, if the line has it.</summary>
    public static void AddInitialVoltage(this FlatElement element, CircuitBuilder builder, string name, int plus, int minus)
    {
        if (element.Given(name) is { } volts)
            builder.Add(new InitialValue(plus, minus, volts));
    }

    public static double Finite(this FlatElement element, double value, string quantity) =>
        double.IsFinite(value) ? value : throw element.Fault($"has a {quantity} that is not a finite number.");

    /// <summary>An error whose sentence has the element as its subject.</summary>
    public static InputException Fault(this FlatElement element, string predicate) =>
        new(element.Location, $"'{element.Name}' {predicate}");

    private static double? First(IReadOnlyDictionary<string, double> parameters, ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (parameters.TryGetValue(name, out double value))
                return value;
        }
        return null;
    }
}
