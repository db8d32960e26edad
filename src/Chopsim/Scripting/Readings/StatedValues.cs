using Chopsim.Netlists;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Readings;

/// <summary>The quantities that an element's line or a model's card gives, which need no analysis.</summary>
internal static class StatedValues
{
    /// <summary>Null for a quantity of an element that only an analysis can give.</summary>
    public static Vector? Find(Deck deck, string name, string quantity)
    {
        if (deck.Flat.Elements.FirstOrDefault(element => element.Name == name) is { } element)
            return Of(element, quantity, deck.Temperature);
        ModelCard card = deck.Flat.Elements.Select(each => each.Model).FirstOrDefault(model => model?.Name == name)
            ?? throw new CommandException(
                $"There is no element or model '{name}'.{Spelling.Suggest(name, deck.Flat.Elements.Select(each => each.Name))}");
        return First(card.Parameters, ParameterAliases.OfModel(card.Type, quantity)) is { } given ? Vector.Of(given)
            : throw new CommandException(
                $"Model '{name}' does not give '{quantity}'.{Spelling.Suggest(quantity, card.Parameters.Keys)}");
    }

    private static Vector? Of(FlatElement element, string quantity, double celsius)
    {
        string[] spellings = ParameterAliases.OfElement(element.Kind, quantity);
        SourceValues? source = element.Source;
        if (source is { Arguments.Count: > 0 } && (spellings[0] == source.Shape || quantity == "coeffs"))
            return new Vector(source.Arguments);
        double? value = (spellings[0], element.Kind) switch
        {
            ("m", _) => element.Multiplicity,
            ("dc", _) => source?.Dc,
            ("acmag", _) => source?.AcMagnitude,
            ("acphase", _) => source?.AcPhase,
            ("acreal", _) when source is not null => source.AcMagnitude * double.CosPi(source.AcPhase / 180),
            ("acimag", _) when source is not null => source.AcMagnitude * double.SinPi(source.AcPhase / 180),
            ("resistance", 'r') or ("capacitance", 'c') or ("inductance", 'l') or ("gain", _) or ("k", 'k') => element.Value,
            _ => First(element.Parameters, spellings) ?? (spellings[0], element.Kind) switch
            {
                ("temp", _) => celsius + element.Parameters.GetValueOrDefault("dtemp"),
                ("dtemp", _) or ("tc1" or "tc2", 'r' or 'c' or 'l' or 'b') or ("ic", 'c' or 'l' or 'd') => 0,
                ("scale", 'r' or 'c' or 'l') or ("noisy", 'r') or ("area", 'd' or 'q') => 1,
                _ => null,
            },
        };
        return value is { } number ? Vector.Of(number) : null;
    }

    private static double? First(IReadOnlyDictionary<string, double> parameters, string[] spellings) =>
        Array.Find(spellings, parameters.ContainsKey) is { } name ? parameters[name] : null;
}
