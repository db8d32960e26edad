using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Scripting.Commands;

/// <summary><c>.tf</c>: the small-signal gain and resistances at DC, from two AC solutions at 0 Hz.</summary>
internal static class TransferFunction
{
    private const string Probe = "itf#probe";

    public static AnalysisResult Run(Deck deck, SimulationOptions options, TfCard card, Action<IReadOnlyList<string>> warn)
    {
        FlatElement source = deck.Element(card.Input);
        if (source.Source is null)
            throw new InputException(card.Location, $"'{card.Input}' is not an independent source.");
        AnalysisResult forward = Driven(deck, source.Name);
        double input = source.Kind == 'v'
            ? -1 / At(forward, $"i({source.Name})") : At(forward, $"v({source.Nodes[1]},{source.Nodes[0]})");
        string[] inside = card.Output[2..^1].Split(',');
        double output = card.Output[0] == 'i'
            ? -1 / At(Driven(deck, inside[0]), card.Output)
            : At(Driven(deck.WithLines($"{Probe} {inside.ElementAtOrDefault(1) ?? "0"} {inside[0]} 0"), Probe), card.Output);
        return new AnalysisResult("tf",
        [
            new ResultVector("transfer_function", [At(forward, card.Output)]),
            new ResultVector(
                card.Output[0] == 'i' ? $"{inside[0]}#output_impedance" : $"output_impedance_at_{card.Output}", [output]),
            new ResultVector($"{source.Name}#input_impedance", [input]),
        ]);

        AnalysisResult Driven(Deck circuit, string by)
        {
            var simulator = new Simulator(circuit.WithEach(element => element.Source is not { } values ? element
                : element with { Source = values with { AcMagnitude = element.Name == by ? 1 : 0, AcPhase = 0 } }), options);
            AnalysisResult result = simulator.Ac([0]);
            warn(simulator.Warnings);
            return result;
        }
    }

    private static double At(AnalysisResult result, string signal) => result[signal].Real[0];
}
