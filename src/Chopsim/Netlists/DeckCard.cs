using System.ComponentModel;
using Chopsim.Netlists.Flattening;
using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists;

/// <summary>A card such as <c>.amplifier input=a,b band=1,{fmax}</c>, for the program that gives it a meaning.</summary>
public sealed class DeckCard
{
    internal DeckCard(Statement statement, Scope scope) => (Statement, Scope) = (statement, scope);

    /// <summary>The card's name, without its dot.</summary>
    public string Name => Statement.Keyword[1..];

    /// <summary>The card's first line.</summary>
    public SourceLocation Location => Statement.Location;

    /// <summary>The words that are not part of a <c>name=value</c> pair, in lower case.</summary>
    public IReadOnlyList<string> Words =>
        [.. Statement.Fields.Skip(1).Where(word => word.Name is null).Select(word => word.Text)];

    /// <summary>Its <c>name=value</c> pairs as lower-case text. A comma list is one value.</summary>
    /// <exception cref="InputException">A name is given twice.</exception>
    public IReadOnlyDictionary<string, string> Values
    {
        get
        {
            var values = new Dictionary<string, string>();
            foreach (Field pair in Statement.Fields)
            {
                if (pair.Name is not null && !values.TryAdd(pair.Name, pair.Text))
                    throw Statement.Error($"'{pair.Name}' is given twice.");
            }
            return values;
        }
    }

    internal Statement Statement { get; }

    internal Scope Scope { get; }

    /// <summary>Splits a comma list into trimmed items, leaving the commas inside braces, quotes and parentheses.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static IReadOnlyList<string> Split(string list) =>
        [.. new Field(null, list, default).Items().Select(item => item.Written)];

    /// <summary>Evaluates a number or an expression of the deck's parameters.</summary>
    /// <exception cref="InputException">It is not a finite constant; the message names this card's line.</exception>
    public double Evaluate(string text) => Number(new Field(null, text, Location));

    internal double Number(Field field)
    {
        lock (Scope.Context)
            return Scope.Number(field, Name);
    }
}
