using Chopsim.Amplifiers.Bench;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation.Planning;

/// <summary>
/// Scales the supplies, through the parameter that sets one where there is such a parameter, so that clocks follow.
/// </summary>
internal sealed class SupplyScaling
{
    private readonly string[] parameters, sources;

    public SupplyScaling(Deck deck, AmplifierSetup setup)
    {
        if (setup.Supplies.Count == 0)
            throw new InputException("There is no supply to scale. Name one with --supply, or supply= on the .amplifier card.");
        parameters = [.. setup.Supplies.Select(supply => ParameterOf(deck, supply)).OfType<string>().Distinct()];
        sources = [.. setup.Supplies];
        var direct = sources.Where(source => ParameterOf(deck, source) is null);
        Note = $"The supply scale multiplies {string.Join(", ", parameters.Concat(direct))}.";

        Deck raised = Apply(deck, 1.1);
        double[] rails = [.. sources.Select(source => Volts(deck, source)).Where(volts => volts != 0)];
        string[] left = [.. deck.Elements
            .Where(element => element is { Kind: 'v', Shape: "pulse" } && !sources.Contains(element.Name)
                && element.ShapeArguments.Take(2).Any(rails.Contains))
            .Where(clock => raised.Elements
            .Any(same => same.Name == clock.Name && same.ShapeArguments.SequenceEqual(clock.ShapeArguments)))
            .Select(clock => clock.Name)];
        Warning = left.Length == 0
            ? null
            : $"The levels of {string.Join(", ", left)} equal a supply's but do not follow it when it is scaled. "
            + "To move them together, give them one .param.";
    }

    public string Note { get; }

    public string? Warning { get; }

    public Deck Apply(Deck deck, double scale)
    {
        Deck scaled = parameters.Length == 0
            ? deck
            : deck.WithParameters(parameters.ToDictionary(name => name, name => scale * deck.Evaluate(name)));
        // A source that has followed its parameter stays tied to it, in case that is varied next.
        return sources.Where(source => Math.Abs(Volts(scaled, source) - scale * Volts(deck, source)) > 1e-12)
            .Aggregate(scaled, (edited, source) => Set(edited, source, scale * Volts(deck, source)));
    }

    // A supply is never a clock, so any waveform on it is a ramp.
    private static SourceWaveform? Ramp(Deck deck, string source) =>
        SourceWaveform.In(deck).FirstOrDefault(each => each.Source.Name == source);

    private static double Volts(Deck deck, string source) =>
        Ramp(deck, source)?.StartUp[^1].Value ?? deck.Elements.FirstOrDefault(element => element.Name == source)?.Value ?? 0;

    private static Deck Set(Deck deck, string source, double volts) =>
        Ramp(deck, source) is { } ramp ? DeckValues.Scaled(deck, ramp, volts) : deck.WithValue(source, volts);

    // Of a chain of parameters that all equal the supply, the first that is defined is the root.
    private static string? ParameterOf(Deck deck, string source)
    {
        const double Probe = 1 + 1.0 / 1024;
        double volts = Volts(deck, source);
        return volts == 0 ? null : deck.Parameters
            .Where(parameter => Math.Abs(parameter.Value / volts) is 1 or 2).Select(parameter => parameter.Key)
            .FirstOrDefault(Sets);

        bool Sets(string name)
        {
            try
            {
                Deck raised = deck.WithParameters(new Dictionary<string, double> { [name] = Probe * deck.Parameters[name] });
                return Math.Abs(Volts(raised, source) / volts - Probe) < 1e-12;
            }
            catch (InputException)
            {
                return false;
            }
        }
    }
}
