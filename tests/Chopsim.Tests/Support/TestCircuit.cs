using Chopsim.Circuits;
using Chopsim.Netlists;

namespace Chopsim.Tests.Support;

internal static class TestCircuit
{
    /// <summary>Compiles netlist lines, given without a title, so that the first is line 2 of "deck".</summary>
    public static Circuit Compile(string lines) => CircuitCompiler.Compile(Deck.Parse($"title\n{lines}\n").Flat);
}
