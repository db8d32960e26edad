using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Bench.Wiring;

/// <summary>The DC voltages at which a deck held its inputs before the bench took over.</summary>
/// <remarks>It needs the deck of <see cref="StartUpSources"/>, whose DC values agree with its waveforms.</remarks>
internal sealed class InputLevels(Deck deck, Connectivity wiring, SimulationOptions? options)
{
    private const int LongestChain = 16;

    private AnalysisResult? operatingPoint;

    public double At(string node) => FromSources(node, 0) ?? OperatingPoint(node)[$"v({node})"].Real[0];

    /// <summary>
    /// Adds up a chain of V and E sources, which spares the operating point of a whole amplifier with stopped clocks.
    /// </summary>
    private double? FromSources(string node, int depth)
    {
        if (depth > LongestChain || wiring.SourcePath(node, Connectivity.Ground) is not { } path)
            return null;
        double? level = 0;
        foreach (DeckElement source in path)
        {
            double? across = source switch
            {
                { Kind: 'v' } => source.Value ?? (source.Shape is null ? 0 : null),
                { Kind: 'e', Nodes: [_, _, string plus, string minus] } =>
                    source.Value * (FromSources(plus, depth + 1) - FromSources(minus, depth + 1)),
                _ => null,
            };
            level += source.Nodes[0] == node ? across : -across;
            node = Connectivity.FarEnd(source, node);
        }
        return level;
    }

    private AnalysisResult OperatingPoint(string node)
    {
        try
        {
            return operatingPoint ??= new Simulator(deck, options).OperatingPoint();
        }
        catch (ConvergenceException error)
        {
            throw new ConvergenceException($"The level of '{node}' comes from the deck's operating point, which was not found. "
                + $"State it with --common-mode, or common_mode= on the .amplifier card. {error.Message}");
        }
    }
}
