namespace Chopsim.Netlists;

/// <summary>One instance of a subcircuit.</summary>
/// <param name="Name">Its path, such as <c>xin.xc1</c>.</param>
/// <param name="Subcircuit">The subcircuit's name, in lower case.</param>
/// <param name="Multiplicity">Parallel copies: its own <c>m</c> times that of the instances around it.</param>
/// <param name="Parameters">
/// Its parameters that are plain numbers, or that its elements have used, as the deck gives them.
/// </param>
public sealed record DeckInstance(
    string Name, string Subcircuit, double Multiplicity, IReadOnlyDictionary<string, double> Parameters);
