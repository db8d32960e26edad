using System.IO.Hashing;
using System.Text;
using Chopsim.Netlists.Flattening;

namespace Chopsim.Netlists;

/// <summary>Tells decks apart, against accident and not against forgery.</summary>
internal static class DeckFingerprint
{
    public static string Of(Recipe recipe, FlatNetlist flat)
    {
        var hash = new XxHash128();
        foreach (var syntax in recipe.Layers.Select(layer => layer.Syntax))
        {
            foreach (var file in syntax.Sources)
                hash.Append(file.Bytes.Span);
            foreach (DeckLibrary library in syntax.Libraries)
                Add($"{library.Section}");
        }
        Add($"{recipe.Options.Seed} {recipe.CentresDraws} {flat.Temperature}");
        foreach (var (name, field) in recipe.Parameters.OrderBy(pair => pair.Key, StringComparer.Ordinal))
            Add($"{name}={field.Text}");
        // Edits are kept as code, so they show only in the elements.
        foreach (FlatElement element in recipe.Layers.Any(layer => layer.Edits.Length > 0) ? flat.Elements : [])
            Add($"{element.Name} {string.Join(' ', element.Nodes)} {element.Value} {element.Source?.Dc}");
        return Convert.ToHexStringLower(hash.GetCurrentHash());

        void Add(FormattableString text) => hash.Append(Encoding.UTF8.GetBytes(FormattableString.Invariant(text) + "\n"));
    }
}
