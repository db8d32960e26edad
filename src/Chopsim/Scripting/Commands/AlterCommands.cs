using System.Globalization;
using Chopsim.Netlists;
using Chopsim.Netlists.Syntax;
using Chopsim.Scripting.Language;
using Chopsim.Scripting.Readings;

namespace Chopsim.Scripting.Commands;

/// <summary><c>alter</c>, <c>altermod</c> and <c>alterparam</c>.</summary>
internal static class AlterCommands
{
    public static void Alter(Workspace workspace, string text)
    {
        var (name, changes) = Read(text);
        FlatElement element = workspace.Circuit.Loaded.Element(name);
        foreach (var (given, expression) in changes)
        {
            string quantity = (ParameterAliases.OfElement(element.Kind, given)[0], element.Kind) switch
            {
                ("dc" or "i", 'v' or 'i') or ("resistance", 'r') or ("capacitance", 'c') or ("inductance", 'l')
                    or ("gain", _) or ("k", 'k') => "",
                ("acmag", _) => "ac",
                var (usual, _) => usual,
            };
            string key = $"{element.Name}[{quantity}]";
            Func<Deck, Deck> edit = Edit(workspace, element, quantity, expression);
            // Only the device knows its parameters, and one that it lacks must not fail every later analysis.
            if (quantity.Length > 0 && !element.Parameters.ContainsKey(quantity))
                workspace.Circuit.TryOnce(key, edit);
            workspace.Circuit.Alter(key, edit);
        }
    }

    public static void AlterModel(Workspace workspace, string text)
    {
        var (name, changes) = Read(text);
        IReadOnlyList<FlatElement> elements = workspace.Circuit.Loaded.Flat.Elements;
        string model = elements.FirstOrDefault(element => element.Name == ElementName.FromNgspice(name))?.Model?.Name ?? name;
        string type = elements.FirstOrDefault(element => IsNamed(element.Model))?.Model!.Type
            ?? throw new CommandException(
                $"No element uses a model '{name}'.{Spelling.Suggest(name, elements.Select(each => each.Model?.Name ?? ""))}");
        foreach (var (parameter, expression) in changes)
        {
            double value = parameter.Length > 0
                ? workspace.Scalar(expression) : throw new CommandException("altermod needs a parameter's name.");
            workspace.Circuit.Alter($".model {model}[{ParameterAliases.OfModel(type, parameter)[0]}]", deck =>
            {
                var changed = new Dictionary<ModelCard, ModelCard>();
                return deck.WithEach(element => element.Model is { } card && IsNamed(card) ? element with
                {
                    Model = changed.GetValueOrDefault(card) ?? (changed[card] = With(card, parameter, value)),
                } : element);
            });
        }

        bool IsNamed(ModelCard? card) =>
            card is not null && (card.Name == model || card.Name.StartsWith($"{model}.", StringComparison.Ordinal));
    }

    public static void AlterParameter(Workspace workspace, string text)
    {
        Field[] fields = FieldSplitter.Split($"alterparam {text}", workspace.Location);
        if (fields is not ([_, { Name: not null }] or [_, { Name: null }, { Name: not null }]))
            throw new CommandException("Write alterparam [subcircuit] name=value.");
        Field definition = fields[^1];
        string key = fields.Length == 3 ? $"{fields[1].Text} {definition.Name}" : definition.Name!;
        workspace.Circuit.Loaded.CheckParameter(key);
        workspace.Circuit.AlterParameter(key, definition);
    }

    private static ModelCard With(ModelCard card, string parameter, double value)
    {
        var parameters = card.Parameters.ToDictionary();
        ParameterAliases.Set(parameters, card.Type, parameter, value);
        return new ModelCard(card.Name, card.Type, parameters, card.Location) { LineDefaults = card.LineDefaults };
    }

    private static Func<Deck, Deck> Edit(Workspace workspace, FlatElement element, string quantity, string expression)
    {
        string name = element.Name;
        if (element.Source is not null && quantity is "pulse" or "sin" or "pwl" or "exp" or "ac")
        {
            double[] numbers = expression is ['[' or '(', .. var list, ']' or ')']
                ? [.. FieldSplitter.Split(list, workspace.Location).SelectMany(word => workspace.Evaluate(word.Text).Real)]
                : [.. workspace.Evaluate(expression).Real];
            if (numbers.Length == 0)
                throw new CommandException($"'{quantity}' needs its values.");
            return OfSource(values => quantity != "ac" ? values with { Shape = quantity, Arguments = numbers }
                : values with { AcMagnitude = numbers[0], AcPhase = numbers.Length > 1 ? numbers[1] : values.AcPhase });
        }
        double value = workspace.Scalar(expression);
        if (quantity.Length == 0)
            return deck => deck.WithValue(name, value);
        if (element.Source is not null && quantity == "acphase")
            return OfSource(values => values with { AcPhase = value });
        var field = new Field(quantity, value.ToString("R", CultureInfo.InvariantCulture), workspace.Location);
        return deck => deck.WithAlterations((name, fields => [.. fields, field]));

        Func<Deck, Deck> OfSource(Func<SourceValues, SourceValues> change) =>
            deck => deck.WithEach(each => each.Name == name
                && each.Source is { } values ? each with { Source = change(values) } : each);
    }

    // @name[quantity] = value, name = value, name quantity = value ..., and the last two without their '='.
    private static (string Name, List<(string Quantity, string Expression)> Changes) Read(string written)
    {
        string text = written.ToLowerInvariant();
        if (text.StartsWith('@') && text.IndexOf(']', StringComparison.Ordinal) is > 0 and int close)
        {
            var (element, quantity) = DeviceReadings.Parse(text[..(close + 1)]);
            return (element, [(quantity, text[(close + 1)..].TrimStart(' ', '='))]);
        }
        int end = text.AsSpan().IndexOfAny(' ', '=');
        if (end <= 0)
            throw new CommandException(
                "Write alter name = value, alter name parameter = value, or alter @name[parameter] = value.");
        string name = text[..end].TrimStart('@'), rest = text[end..].Trim();
        if (rest.StartsWith('='))
            return (name, [("", rest[1..].Trim())]);
        Field[] fields = FieldSplitter.Split($"alter {rest}", default)[1..];
        if (fields.Length > 1 && Array.TrueForAll(fields, field => field.Name is not null))
            return (name, [.. fields.Select(field => (field.Name!, field.Text))]);
        if (rest.IndexOf('=', StringComparison.Ordinal) is > 0 and int equals)
            return (name, [(rest[..equals].Trim(), rest[(equals + 1)..].Trim())]);
        var (word, after) = Words.First(rest.Replace("(", " (", StringComparison.Ordinal));
        return (name, [word is "dc" or "ac" or "acmag" or "pulse" or "sin" or "pwl" or "exp"
            && after.Length > 0 ? (word, after) : ("", rest)]);
    }
}
