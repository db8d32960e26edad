using Chopsim.Netlists;
using Chopsim.Scripting.Language;
using Chopsim.Scripting.Readings;

namespace Chopsim.Scripting.Commands;

/// <summary><c>show devices : quantities</c> and <c>showmod</c>, as tables with a column for each device.</summary>
internal static class ShowCommand
{
    private const int Columns = 3;

    public static void Run(Workspace workspace, string text, bool models)
    {
        foreach (string request in text.ToLowerInvariant().Split(" , "))
        {
            string[] halves = request.Split(':', 2);
            string[] devices = Names(halves[0]), quantities = halves.Length > 1 ? Names(halves[1]) : [];
            IEnumerable<FlatElement> chosen = devices.Length == 0
                ? workspace.Circuit.Deck.Flat.Elements : devices.SelectMany(name => Select(workspace, name));
            chosen = models ? chosen.Where(element => element.Model is not null).DistinctBy(element => element.Model) : chosen;
            foreach (FlatElement[] group in chosen.GroupBy(element => element.Kind).SelectMany(kind => kind.Chunk(Columns)))
                Table(workspace, group, quantities, models);
        }
    }

    private static string[] Names(string text) =>
        [.. text.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries).Except(["all", "+", "++"])];

    private static FlatElement[] Select(Workspace workspace, string name)
    {
        IReadOnlyList<FlatElement> elements = workspace.Circuit.Deck.Flat.Elements;
        string own = ElementName.FromNgspice(name.TrimStart('@')), prefix = name.TrimEnd('*');
        FlatElement[] found = [.. elements.Where(element => element.Name == own || element.Model?.Name == name.TrimStart('#')
            || element.Name.StartsWith($"{own}.", StringComparison.Ordinal)
            || ((name.Length == 1 || prefix != name)
                && ElementName.ToNgspice(element.Name).StartsWith(prefix, StringComparison.Ordinal)))];
        return found.Length > 0 || name.Length == 1 ? found
            : throw new CommandException(
                $"There is no element '{name}'.{Spelling.Suggest(own, elements.Select(element => element.Name))}");
    }

    private static void Table(Workspace workspace, FlatElement[] group, string[] quantities, bool models)
    {
        Dictionary<string, double>[] values = [.. group.Select(element => models ? element.Model!.Parameters.ToDictionary()
            : element.Parameters.Concat(workspace.Circuit.Readings.All(element.Name))
                .DistinctBy(pair => pair.Key).ToDictionary())];
        string[] names = [.. group.Select(element => ElementName.ToNgspice(element.Name))];
        int width = Math.Max(21, names.Concat(group.Select(element => element.Model?.Name ?? "")).Max(name => name.Length));
        if (!models)
            Row("device", names);
        Row("model", group.Select(element => element.Model?.Name ?? "-"));
        foreach (string quantity in quantities.Length > 0 ? quantities.Except(["model"]) : values.SelectMany(
            each => each.Keys).Distinct())
        {
            Row(quantity, group.Zip(values, (element, known) =>
                known.TryGetValue(quantity, out double value) ? NumberText.General(value).ToLowerInvariant()
                : !models && StatedValues.Find(workspace.Circuit.Deck, element.Name, quantity) is { } stated
                ? NumberText.General(stated.Real[0]) : "-"));
        }
        workspace.PrintLine();

        void Row(string label, IEnumerable<string> cells) =>
            workspace.PrintLine($"{label,11} {string.Join(' ', cells.Select(cell => cell.PadLeft(width)))}");
    }
}
