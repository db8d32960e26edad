using Chopsim.Netlists.Expressions;

namespace Chopsim.Netlists;

/// <summary>One primitive element of a deck, after its subcircuits are expanded. Names are lower case.</summary>
public sealed class DeckElement
{
    private readonly FlatElement element;

    internal DeckElement(FlatElement element) => this.element = element;

    /// <summary>The path through the subcircuits, such as <c>xin.s1</c>.</summary>
    public string Name => element.Name;

    /// <summary>The element's SPICE letter. A behavioural source that comes out constant is a <c>v</c> or an <c>i</c>.</summary>
    public char Kind => element.Kind;

    /// <summary>Terminals in SPICE order, controlling nodes last. Ground is <c>0</c>.</summary>
    public IReadOnlyList<string> Nodes => element.Nodes;

    /// <summary>
    /// Resistance, capacitance, inductance, gain, coupling or a source's DC value, where the line gives a constant.
    /// </summary>
    public double? Value => element.Value ?? element.Source?.Dc;

    /// <summary>Parallel copies: the line's own <c>m</c> times that of the subcircuits around it.</summary>
    public double Multiplicity => element.Multiplicity;

    /// <summary>The line's other <c>name=value</c> pairs, with lengths in metres.</summary>
    public IReadOnlyDictionary<string, double> Parameters => element.Parameters;

    /// <summary>The model's name, with its bin's number where it has one.</summary>
    public string? ModelName => element.Model?.Name;

    /// <summary>A source's waveform: <c>pulse</c>, <c>sin</c>, <c>pwl</c> or <c>exp</c>; otherwise null.</summary>
    public string? Shape => element.Source?.Shape;

    /// <summary>The numbers of a source's waveform, as written.</summary>
    public IReadOnlyList<double> ShapeArguments => element.Source?.Arguments ?? [];

    /// <summary>Whether it is an ideal voltage source, independent or controlled, between its first two nodes.</summary>
    public bool SetsVoltage => element.Behaviour is { } law ? law.Quantity == 'v' : Kind is 'v' or 'e' or 'h';

    /// <summary>The nodes whose voltage its expression reads.</summary>
    public IReadOnlyList<string> SensedNodes =>
        field ??= [.. Terms().OfType<VoltageProbe>().SelectMany(probe => new[] { probe.Plus, probe.Minus }).Distinct()];

    /// <summary>The elements whose current it reads, or which it couples.</summary>
    public IReadOnlyList<string> SensedElements =>
        field ??= [.. Terms().OfType<CurrentProbe>().Select(probe => probe.Element).Union(element.References)];

    /// <summary>
    /// For a capacitor, the innermost instance that holds it, which is where a PDK gives its size. Otherwise null.
    /// </summary>
    public DeckInstance? Instance => element.Instance;

    /// <summary>The line that made it.</summary>
    public SourceLocation Location => element.Location;

    // Expanded functions share their arguments, so a term may be reached by very many paths.
    private IEnumerable<Expression> Terms()
    {
        var seen = new HashSet<Expression>(ReferenceEqualityComparer.Instance);
        var waiting = new Stack<Expression>(element.Behaviour is { } law ? [law.Expression] : []);
        while (waiting.TryPop(out Expression? term))
        {
            yield return term;
            foreach (Expression operand in ((term as Operation)?.Operands ?? []).Where(seen.Add))
                waiting.Push(operand);
        }
    }
}
